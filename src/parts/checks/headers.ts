import { TOKEN } from '../../check.js';
import { entriesOf } from '../../http/fields.js';
import { PSEUDO_HEADER } from '../../http/framing.js';

const isLatin1Line = (value: unknown): boolean =>
  Object(value) !== value &&
  typeof value !== 'symbol' &&
  !/[^\t -~\x80-\xff]/.test(value as string);

function checkHeader(name: string, value: unknown): void {
  if (value == null || (TOKEN.test(name) && isLatin1Line(value))) return;
  // The name is shown up to a colon only, in case a whole header line was passed as the name.
  throw new TypeError(
    `The header "${name.replace(/(.):.+/s, '$1:')}" must have a valid name and one line of Latin-1 text`,
  );
}

/** Checks the headers that middleware has added or changed. The client's own were checked by `.headers()`. */
export function checkChangedHeaders(
  headers: Record<string, unknown>,
  own: Record<string, unknown>,
): void {
  for (const name in headers) {
    const value = headers[name];
    if (value !== own[name]) checkHeader(name, value);
  }
}

/**
 * Checks what `.headers()` was given, and returns the headers to use in its place, since checking uses up an
 * iterator.
 */
export function checkHeaders(values: object): object {
  const entries = entriesOf(values, 'headers');
  for (const [name, value] of entries)
    if (!PSEUDO_HEADER.test(name)) for (const line of [value].flat()) checkHeader(name, line);
  return Symbol.iterator in values && !Array.isArray(values) ? new Map(entries) : values;
}
