import { check } from './check.js';

/** How JSON is read and written. */
export interface Codec {
  parse(text: string): unknown;
  stringify(value: unknown): string;
}

/** A body that a transport can send. */
export type SendableBody = NonNullable<RequestInit['body']> | AsyncIterable<Uint8Array>;

/** Makes a fresh body. It gets the attempt's headers, so that it can set the content type. */
export type BodyFactory = (headers: Record<string, string>) => Promise<SendableBody | undefined>;

/** Whether a body can be read only once: a web stream, a Node stream or an async iterable. */
export const isStream = (body: unknown): body is ReadableStream | AsyncIterable<Uint8Array> =>
  !!body && typeof body === 'object' && ('getReader' in body || Symbol.asyncIterator in body);

// Tags, unlike `instanceof`, hold across realms. React Native's FormData has none.
const tagOf = (value: unknown): string =>
  value instanceof FormData ? 'FormData' : Object.prototype.toString.call(value).slice(8, -1);

/** Whether a transport can send a value as it is. */
export const isNativeBody = (value: unknown): boolean =>
  typeof value === 'string' ||
  /^(Blob|File|FormData|URLSearchParams|ArrayBuffer)$/.test(tagOf(value)) ||
  ArrayBuffer.isView(value) ||
  isStream(value);

/** Turns the user's value into a body, and sets or drops the content type in `headers` to match. */
export function encodeBody(
  value: unknown,
  asJson: boolean,
  codec: Codec,
  headers: Record<string, string>,
): SendableBody | undefined {
  if (value === undefined) return;
  const tag = tagOf(value);
  if (!asJson && isNativeBody(value)) {
    // Only the transport knows the boundary that it will choose.
    if (tag === 'FormData') delete headers['content-type'];
    return value as SendableBody;
  }
  const text = codec.stringify(value);
  // These turn into "{}" without a word, most often after a forgotten `await`.
  const isLost = text === '{}' && /^(Promise|Call|Map|Set)$/.test(tag);
  check(
    typeof text === 'string' && !isLost,
    'The body',
    `a value that JSON can hold, not a ${tag}`,
  );
  headers['content-type'] ??= 'application/json';
  return text;
}
