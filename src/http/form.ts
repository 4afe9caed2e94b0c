import { check } from '../check.js';
import { isBlob, isFileByUri } from './bodies.js';
import { entriesOf, type Field, type FieldStyle, flatten } from './fields.js';

export const URL_ENCODED = 'application/x-www-form-urlencoded';

export function fieldsOf(values: object): Field[] {
  check(!isBlob(values), 'A form', 'an object of fields, as in { file }');
  const fields: Field[] = [];
  for (const [key, given] of entriesOf(values, 'A form'))
    flatten(key, given, (name, value, path) => fields.push({ name, value, path }));
  return fields;
}

function toPart(name: string, leaf: unknown): string | Blob {
  if (typeof leaf === 'string') return leaf;
  if (isFileByUri(leaf)) return leaf as Blob;
  if ('byteLength' in (leaf as object)) return new Blob([leaf as BufferSource]);
  check(isBlob(leaf), `"${name}"`, 'text, bytes or a Blob (see fs.openAsBlob)');
  // A form takes a file that it does not know for the text "[object Object]".
  const trial = new FormData();
  trial.append(name, leaf);
  check(
    typeof trial.get?.(name) !== 'string',
    `"${name}"`,
    'a Blob that the global FormData knows',
  );
  return leaf;
}

export function toFormData(fields: readonly Field[], style?: FieldStyle): FormData {
  const form = new FormData();
  for (const { name, value } of style?.(fields, true) ?? fields)
    form.append(name, toPart(name, value));
  return form;
}

export function toSearchParams(fields: readonly Field[]): URLSearchParams {
  const form = new URLSearchParams();
  for (const { name, value } of fields) {
    check(typeof value === 'string', `"${name}"`, 'text; use .formData() for files');
    form.append(name, value);
  }
  return form;
}

/** As text, since `URLSearchParams` would escape a style's separators. */
export const toUrlEncoded = (fields: readonly Field[], style: FieldStyle | undefined): string =>
  (style?.(fields) ?? fields)
    .map((field) => field.text ?? String(toSearchParams([field])))
    .join('&');
