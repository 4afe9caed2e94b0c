import { FULL } from '../../src/host/build.js';
import { outsideRender } from '../../src/host/frameworks/next.js';

/** A version 4 UUID. Pages served over plain HTTP have no `randomUUID`, and React Native has no `crypto`. */
export function randomId(): string {
  const draw = (): number =>
    (FULL && !globalThis.crypto
      ? Math.random() * 16
      : crypto.getRandomValues(new Uint8Array(1))[0]!) & 15;
  const fill = (): string =>
    'xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx'.replace(/x/g, () => draw().toString(16));
  return FULL ? outsideRender(() => globalThis.crypto?.randomUUID?.() ?? fill()) : fill();
}
