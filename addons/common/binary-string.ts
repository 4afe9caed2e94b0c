import type { Bytes } from '../../src/response/bytes.js';

export const utf8 = (text: string): Bytes => new TextEncoder().encode(text);

/** How many bytes are passed to `String.fromCharCode` at a time. Many more would overflow the stack. */
const STEP = 8192;

/** A string with one character for each byte, as `btoa` and headers take them. */
export function toBinaryString(bytes: Uint8Array): string {
  let text = '';
  for (let start = 0; start < bytes.length; start += STEP) {
    text += Reflect.apply(
      String.fromCharCode,
      undefined,
      bytes.subarray(start, start + STEP),
    ) as string;
  }
  return text;
}
