// A body keeps its shape and its names, and loses every value.

import type { SendableBody } from '../../src/index.js';
import { toBinaryString } from '../common/binary-string.js';
import { REDACTED, redactPairs } from '../common/redact.js';

/** A string, with the colon that makes it a name; or a number or a boolean. */
const JSON_SCALAR = /"[^"\\]*(?:\\.[^"\\]*)*"(\s*:)?|-?\d[\d.eE+-]*|true|false/g;

/** By tokens, so that the layout stays. Gives nothing for text that is not JSON. */
function redactJson(text: string): string | undefined {
  try {
    JSON.parse(text);
  } catch {
    return undefined;
  }
  return text.replace(JSON_SCALAR, (token, colon) => (colon ? token : `"${REDACTED}"`));
}

const XML_SECTION = /<!\[CDATA\[.*?(?:\]\]>|$)|<!--.*?(?:-->|$)/gs;
const XML_TAG = /(<[/?]?[\w:.-]+(?:\s+[\w:.-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'))*\s*[/?]?>)/;

/** The declaration and the namespaces are a part of the names. */
const redactTag = (tag: string): string =>
  tag.startsWith('<?xml ')
    ? tag
    : tag.replace(/(\s[\w:.-]+)\s*=\s*(?:"[^"]*"|'[^']*')/g, (attribute, name: string) =>
        /^\sxmlns(:|$)/.test(name) ? attribute : `${name}="${REDACTED}"`,
      );

function redactXml(text: string): string | undefined {
  if (!/^\s*</.test(text) || !/<\/|\/>/.test(text)) return undefined;
  return text
    .replace(XML_SECTION, REDACTED)
    .split(XML_TAG)
    .map((piece, index) => (index % 2 ? redactTag(piece) : piece.trim() ? REDACTED : piece))
    .join('');
}

const redactText = (text: string): string => redactJson(text) ?? redactXml(text) ?? REDACTED;

/** A form that has been encoded already, as one of the `form-data` package has. */
function redactMultipart(bytes: Uint8Array, boundary: string): SendableBody {
  const parts = toBinaryString(bytes)
    .split(`--${boundary}`)
    .flatMap((part) => {
      const [, head = '', value = ''] = /^(.*?)\r\n\r\n(.*)\r\n$/s.exec(part) ?? [];
      const name = /; name="[^"]*"/.exec(head)?.[0];
      if (!name) return [];
      const file = head.includes('; filename') ? `; filename="${REDACTED}"` : '';
      const shown = file ? REDACTED : redactText(value);
      return `--${boundary}\r\nContent-Disposition: form-data${name}${file}\r\n\r\n${shown}\r\n`;
    });
  return Uint8Array.from(`${parts.join('')}--${boundary}--\r\n`, (byte) => byte.charCodeAt(0));
}

/** A file's content is never read for a command, so it stays. */
export function redactBody(body: SendableBody, type = ''): SendableBody {
  const boundary = /^multipart\/.*boundary="?([^";]+)/i.exec(type)?.[1];
  if (typeof body === 'string')
    return /urlencoded/i.test(type) ? (redactJson(body) ?? redactPairs(body)) : redactText(body);
  if (boundary && ArrayBuffer.isView(body))
    return redactMultipart(new Uint8Array(body.buffer, body.byteOffset, body.byteLength), boundary);
  if ('byteLength' in body) return Uint8Array.from(REDACTED, (letter) => letter.charCodeAt(0));
  if (!('getAll' in body)) return body;
  if ('sort' in body) return new URLSearchParams(redactPairs(String(body)));
  const copy = new FormData();
  for (const [name, value] of body) {
    // A field may hold JSON, as the metadata beside an upload does.
    if (typeof value === 'string')
      copy.append(name, /^\s*[{[]/.test(value) ? redactText(value) : REDACTED);
    else copy.append(name, value, REDACTED);
  }
  return copy;
}
