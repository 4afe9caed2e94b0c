import { unwatched } from '../hosts/next.js';

/** A version 4 UUID. Not by `crypto.randomUUID`: pages served over plain HTTP and React Native have none. */
export function randomId(): string {
  const { crypto } = globalThis as Partial<typeof globalThis>;
  const bytes = unwatched(() => crypto?.getRandomValues(new Uint8Array(36)));
  return 'xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx'.replace(/x/g, (_, index: number) =>
    ((bytes?.[index] ?? Math.random() * 256) & 15).toString(16),
  );
}
