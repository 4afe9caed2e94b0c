import { multipart } from '../../src/host/bodies/multipart.js';
import { tagOf } from '../../src/request/body-kinds.js';

/** A piece of a body. Text is sent as UTF-8. */
export type Part = string | Uint8Array | Blob;

/** The pieces that `fetch` would send for any body but a stream, and the content type that it would set. */
export function toParts(body: unknown): { parts: Part[]; type: string } {
  if (typeof body === 'string') return { parts: [body], type: 'text/plain;charset=UTF-8' };
  if (ArrayBuffer.isView(body)) {
    return { parts: [new Uint8Array(body.buffer, body.byteOffset, body.byteLength)], type: '' };
  }
  switch (tagOf(body)) {
    case 'ArrayBuffer':
      return { parts: [new Uint8Array(body as ArrayBuffer)], type: '' };
    case 'URLSearchParams':
      return { parts: [String(body)], type: 'application/x-www-form-urlencoded;charset=UTF-8' };
    case 'Blob':
    case 'File':
      return { parts: [body as Blob], type: (body as Blob).type };
    case 'FormData':
      return multipart(body as FormData);
    default:
      throw new TypeError('The body must be text, bytes, a Blob, a form or a stream');
  }
}
