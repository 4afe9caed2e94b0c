import { check } from '../check.js';

/** `Uint8Array<ArrayBuffer>`, in words that TypeScript also knew before 5.7. */
export type Bytes = ReturnType<Uint8Array['slice']>;

/** A body that a transport can send. */
export type SendableBody = NonNullable<RequestInit['body']> | AsyncIterable<Uint8Array>;

/** Makes a fresh body. It gets the attempt's headers, so that it can set the content type. */
export type BodyFactory = (headers: Record<string, string>) => Promise<SendableBody | undefined>;

/** The members by which a Node stream differs from other bodies. */
export interface NodeStream {
  on?(event: string, listener: (error: unknown) => void): Required<NodeStream>;
  off?(event: string, listener: (error: unknown) => void): Required<NodeStream>;
  destroy?(error?: Error): unknown;
}

/** Whether a body can be read only once: a web stream, a Node stream or an async iterable. */
export const isStream = (body: unknown): body is ReadableStream | AsyncIterable<Uint8Array> =>
  !!body && typeof body === 'object' && ('getReader' in body || Symbol.asyncIterator in body);

/** Whether a value is a `Blob`, judged by its shape: happy-dom's has no type tag, and jsdom's has no `arrayBuffer`. */
export const isBlob = (value: unknown): value is Blob =>
  typeof (value as Blob | undefined)?.slice === 'function' && (value as Blob).size >= 0;

const isNamedForm = (value: Partial<FormData> | undefined): boolean =>
  !!value?.append && value.constructor?.name === 'FormData';

/**
 * A value's type tag, such as `Blob`. Unlike `instanceof`, it holds across realms. The forms of React Native
 * and happy-dom have none.
 */
export function tagOf(value: unknown): string {
  if (value instanceof URLSearchParams) return 'URLSearchParams';
  if (value instanceof FormData || isNamedForm(value as Partial<FormData> | undefined))
    return 'FormData';
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** React Native's `FormData` takes a file as an object with its `uri` and `type`. */
export const isFileByUri = (value: unknown): boolean =>
  'getParts' in FormData.prototype &&
  ['uri', 'type'].every((key) => typeof Reflect.get(Object(value) as object, key) === 'string');

/** Whether a transport can send a value as it is. */
export const isNativeBody = (value: unknown): boolean =>
  typeof value === 'string' ||
  /^(Blob|File|FormData|URLSearchParams|ArrayBuffer)$/.test(tagOf(value)) ||
  isBlob(value) ||
  ArrayBuffer.isView(value) ||
  isStream(value);

// A stream that is sent again would go out empty or partial, and the server would accept it.
const sentStreams = new WeakSet<object>();

/** Throws a `TypeError` if a stream body is being read, or has been taken for a request before. */
export function checkUnsent(stream: object): void {
  const isFresh = !sentStreams.has(stream) && !(stream as ReadableStream).locked;
  check(isFresh, 'A stream body', 'unread; pass a function that makes one to send it again');
}

/** Like `checkUnsent`, and notes that the stream now belongs to a request. */
export function takeStream(stream: object): void {
  checkUnsent(stream);
  sentStreams.add(stream);
}

/** Cancels a response that nobody will read, which frees its connection. */
export function discard(response: Response | undefined): void {
  // Not awaited: cancelling one branch of a cloned body settles only when the other branch ends.
  // Async, since SvelteKit's response throws if it is asked for a body that has been read.
  (async () => response?.body?.cancel())().catch(() => {});
}

/** The result may be a view of memory that others share: copy it before handing it to a user. */
export function joinChunks(chunks: readonly Uint8Array[]): Bytes {
  if (chunks.length === 1) return chunks[0] as Bytes;
  const bytes = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}
