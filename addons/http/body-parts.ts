import { randomId } from './random-id.js';

/** A piece of a body. Text is sent as UTF-8. */
export type Part = string | Uint8Array | Blob;

/** The pieces that `fetch` would send for any body but a stream, and the content type that it would set. */
export function toParts(body: unknown): { parts: Part[]; type: string } {
  if (typeof body === 'string') return { parts: [body], type: 'text/plain;charset=UTF-8' };
  if (ArrayBuffer.isView(body)) {
    return { parts: [new Uint8Array(body.buffer, body.byteOffset, body.byteLength)], type: '' };
  }
  switch (Object.prototype.toString.call(body).slice(8, -1)) {
    case 'ArrayBuffer':
      return { parts: [new Uint8Array(body as ArrayBuffer)], type: '' };
    case 'URLSearchParams':
      return { parts: [String(body)], type: 'application/x-www-form-urlencoded;charset=UTF-8' };
    case 'Blob':
    case 'File':
      return { parts: [body as Blob], type: (body as Blob).type };
    case 'FormData': {
      const boundary = `----hawser-${randomId()}`;
      return {
        parts: multipart(body as FormData, boundary),
        type: `multipart/form-data; boundary=${boundary}`,
      };
    }
    default:
      throw new TypeError('The body must be text, bytes, a Blob, a form or a stream');
  }
}

const normalizeLines = (text: string): string => text.replace(/\r\n?|\n/g, '\r\n');
const quote = (text: string): string => `"${text.replace(/["\r\n]/g, encodeURIComponent)}"`;

// HTML's multipart encoding. `new Response(form)` does the same, but keeps the length to itself,
// and many servers refuse an upload without one.
function multipart(form: FormData, boundary: string): Part[] {
  const parts = [...form].flatMap(([name, value]): Part[] => {
    const head = `--${boundary}\r\nContent-Disposition: form-data; name=${quote(normalizeLines(name))}`;
    if (typeof value === 'string') return [`${head}\r\n\r\n${normalizeLines(value)}\r\n`];
    const filename = value.name ? `; filename=${quote(value.name)}` : '';
    const type = `Content-Type: ${value.type || 'application/octet-stream'}`;
    return [`${head}${filename}\r\n${type}\r\n\r\n`, value, '\r\n'];
  });
  return [...parts, `--${boundary}--\r\n`];
}
