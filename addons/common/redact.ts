import { hrefOf, toFullUrl } from '../../src/host/redirects/links.js';
import type { SendableBody } from '../../src/index.js';
import { nameOfPair } from '../../src/request/url.js';
import type { Bytes } from '../../src/response/bytes.js';
import { toBinaryString } from './binary-string.js';

/** What stands in for a secret. */
export const REDACTED = 'REDACTED';

/** A URL without its credentials, fragment and query values, any of which may be secret. */
export function redactUrl(text: string): string {
  const url = toFullUrl(text);
  url.username = url.password = url.hash = '';
  // A piece with no "=" may be a bare token.
  url.search = url.search
    .slice(1)
    .replace(/[^&]+/g, (pair) => pair.slice(0, pair.indexOf('=') + 1) + REDACTED);
  return hrefOf(url);
}

const SECRET_FIELD =
  /pass|pwd|secret|token|key|auth|credential|session|signature|assertion|^(code|pin|otp)$|verifier|jwt|bearer|cookie|cvv|cvc|card/i;

/** A string (perhaps cut short), a bracket, a colon, or a number or other bare word. */
const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?|[{}[\]:]|[^\s"{}[\]:,]+/gs;

/** Hides the whole value of each secret member. By tokens, since parsing would round large numbers. */
function redactJson(text: string): string {
  let result = '';
  let copiedTo = 0;
  let previous = '';
  let isHiding = false;
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(JSON_TOKEN)) {
    if (isHiding) {
      if (token === '{' || token === '[') depth++;
      if (token === '}' || token === ']') depth--;
      isHiding = depth > 0;
      copiedTo = index + token.length;
    } else if (token === ':' && previous[0] === '"' && SECRET_FIELD.test(previous.slice(1, -1))) {
      result += `${text.slice(copiedTo, index)}:"${REDACTED}"`;
      copiedTo = index + 1;
      isHiding = true;
      depth = 0;
    }
    previous = token;
  }
  return result + text.slice(copiedTo);
}

/** Pair by pair, so that the others keep their encoding. */
const redactPairs = (text: string): string =>
  text.replace(/[^&]+/g, (pair) => {
    const name = nameOfPair(pair);
    return pair.includes('=') && SECRET_FIELD.test(name)
      ? `${pair.split('=')[0]}=${REDACTED}`
      : pair;
  });

/** A form that has been encoded already, as one of the `form-data` package has. */
function redactMultipart(bytes: Uint8Array, boundary: string): Bytes {
  const parts = toBinaryString(bytes)
    .split(`\r\n--${boundary}`)
    .map((part) => {
      const [, head = '', value = ''] = /^(.*?\r\n\r\n)(.*)$/s.exec(part) ?? [];
      const name = /; name="([^"]*)"/.exec(head)?.[1];
      if (name === undefined) return part;
      if (SECRET_FIELD.test(name)) return head + REDACTED;
      return head.includes('; filename=') ? part : head + redactJson(value);
    });
  return Uint8Array.from(parts.join(`\r\n--${boundary}`), (character) => character.charCodeAt(0));
}

/** A body without the JSON members and form fields that are named like secrets. */
export function redactBody(body: SendableBody, type = ''): SendableBody {
  if (typeof body === 'string') {
    // JSON under the wrong content type has secrets all the same.
    return /urlencoded/i.test(type) ? redactPairs(redactJson(body)) : redactJson(body);
  }
  const boundary = /^multipart\/.*boundary="?([^";]+)/i.exec(type)?.[1];
  if (boundary && ArrayBuffer.isView(body))
    return redactMultipart(new Uint8Array(body.buffer, body.byteOffset, body.byteLength), boundary);
  if (!('getAll' in body)) return body;
  const copy = 'sort' in body ? new URLSearchParams() : new FormData();
  for (const [name, value] of body) {
    // A field may hold JSON, as the metadata beside an upload does.
    const shown = typeof value === 'string' ? redactJson(value) : value;
    copy.append(name, SECRET_FIELD.test(name) ? REDACTED : (shown as string));
  }
  return copy;
}
