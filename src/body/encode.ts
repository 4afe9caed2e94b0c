import { ignore } from '../call/abort.js';
import type { FieldStyle } from '../client/values.js';

/** How JSON is read and written. */
export interface Codec {
  /** May give a promise. */
  parse(text: string): unknown;
  stringify(value: unknown): string;
}

/** The body as the user gave it, and how to write it. */
export interface Payload {
  readonly body?: unknown;
  readonly bodyIsJson?: boolean;
  readonly codec: Codec;
  readonly stack: { readonly style: FieldStyle | undefined };
}

/** The key of a function by which a form that was built from an object gives itself in a style. */
export const inStyle: unique symbol = Symbol.for('hawser.inStyle');

export interface Stylable {
  [inStyle]?: (style: FieldStyle, headers: Record<string, string>) => unknown;
}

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

/** By shape: happy-dom's has no tag, and jsdom's no way to read it. */
export const isBlob = (value: unknown): value is Blob =>
  typeof (value as Blob | undefined)?.slice === 'function' && (value as Blob).size >= 0;

const isNamedForm = (value: Partial<FormData> | undefined): boolean =>
  !!value?.append && value.constructor?.name === 'FormData';

// Tags, unlike `instanceof`, hold across realms. The forms of React Native and happy-dom have none.
export const tagOf = (value: unknown): string =>
  value instanceof FormData || isNamedForm(value as Partial<FormData> | undefined)
    ? 'FormData'
    : Object.prototype.toString.call(value).slice(8, -1);

/** Whether a transport can send a value as it is. */
export const isNativeBody = (value: unknown): boolean =>
  typeof value === 'string' ||
  /^(Blob|File|FormData|URLSearchParams|ArrayBuffer)$/.test(tagOf(value)) ||
  isBlob(value) ||
  ArrayBuffer.isView(value) ||
  isStream(value);

/** Turns the user's value into a body, and sets or drops the content type in `headers` to match. */
export function encodeBody(
  value: unknown,
  headers: Record<string, string>,
  { bodyIsJson, codec }: Payload,
): SendableBody | BodyFactory | undefined {
  if (value === undefined) return;
  if (!bodyIsJson && isNativeBody(value)) {
    // Only the transport knows the boundary that it will choose.
    if (tagOf(value) === 'FormData') delete headers['content-type'];
    // A Node stream that fails with no listener ends the process. The transport will meet the failure.
    (value as NodeStream).off?.('error', ignore).on('error', ignore);
    return value as SendableBody;
  }
  headers['content-type'] ??= 'application/json';
  return codec.stringify(value);
}
