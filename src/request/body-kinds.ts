import { untaggedForm } from '../host/bodies/untagged.js';
import { FULL } from '../host/build.js';

/** A body that a transport can send. */
export type SendableBody = NonNullable<RequestInit['body']> | AsyncIterable<Uint8Array>;

/** Makes a fresh body. It gets the attempt's headers, so that it can set the content type. */
export type BodyFactory = (headers: Record<string, string>) => Promise<SendableBody | undefined>;

/** Whether a body can be read only once: a web stream, a Node stream or an async iterable. */
export const isStream = (body: unknown): body is ReadableStream | AsyncIterable<Uint8Array> =>
  !!body && typeof body === 'object' && ('getReader' in body || Symbol.asyncIterator in body);

/** Whether a value is a `Blob`, judged by its shape: happy-dom's has no type tag, and jsdom's has no `arrayBuffer`. */
export const isBlob = (value: unknown): value is Blob =>
  typeof (value as Blob | undefined)?.slice === 'function' && (value as Blob).size >= 0;

/** A value's type tag, such as `Blob`. Unlike `instanceof`, it holds across realms. */
export const tagOf = (value: unknown): string =>
  (FULL && untaggedForm(value)) || Object.prototype.toString.call(value).slice(8, -1);

export const isFormData = (body: unknown): body is FormData => tagOf(body) === 'FormData';

/** Only the transport knows the boundary that it will choose for a form. */
export function dropTypeOfForm(body: unknown, headers: Record<string, string>): void {
  if (body && isFormData(body)) delete headers['content-type'];
}

/** Whether a transport can send a value as it is. */
export const isNativeBody = (value: unknown): boolean =>
  typeof value === 'string' ||
  /^(FormData|URLSearchParams|ArrayBuffer)$/.test(tagOf(value)) ||
  isBlob(value) ||
  ArrayBuffer.isView(value) ||
  isStream(value);
