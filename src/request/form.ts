import { check } from '../check.js';
import { checkKnownToForms } from '../host/bodies/known-files.js';
import { isFileByUri } from '../host/bodies/untagged.js';
import { FULL } from '../host/build.js';
import { isBlob } from './body-kinds.js';
import {
  encodeFields,
  entriesOf,
  type Field,
  type FieldStyle,
  flatten,
  joinFields,
} from './fields.js';

export const URL_ENCODED = 'application/x-www-form-urlencoded';

export function fieldsOf(values: object): Field[] {
  check(!isBlob(values), 'A form', 'an object of fields, as in { file }');
  return flatten(entriesOf(values, 'A form'));
}

export function toFormData(fields: readonly Field[], style?: FieldStyle): FormData {
  const form = new FormData();
  for (const { name, value } of style?.(fields, true) ?? fields) {
    const part = 'byteLength' in Object(value) ? new Blob([value as BufferSource]) : value;
    const isPart = typeof part === 'string' || isBlob(part) || (FULL && isFileByUri(part));
    check(isPart, `"${name}"`, 'text, bytes or a Blob (see fs.openAsBlob)');
    if (FULL && isBlob(part)) checkKnownToForms(part, name);
    form.append(name, part as Blob);
  }
  return form;
}

/** As text, since `URLSearchParams` would escape a style's separators. */
export const toUrlEncoded = (fields: Field[], style: FieldStyle | undefined): string =>
  joinFields(encodeFields(fields), style).replaceAll('%20', '+');

/** The key of a function by which a form that was built from an object gives itself in a `FieldStyle`. */
export const inStyle: unique symbol = /* @__PURE__ */ Symbol.for('hawser.inStyle');

/** A body that the verb asks to make itself again, if the client has a `fieldStyle`. */
export interface Stylable {
  [inStyle]?: (style: FieldStyle, headers: Record<string, string>) => unknown;
}
