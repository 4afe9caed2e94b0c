import { check } from '../check.js';
import { entriesOf, flatten } from '../client/values.js';
import { isBlob } from './encode.js';

export const URL_ENCODED = 'application/x-www-form-urlencoded';

function forEachField(values: object, add: (name: string, leaf: unknown) => void): void {
  check(!isBlob(values), 'A form', 'an object of fields, as in { file }');
  for (const [name, value] of entriesOf(values, 'A form')) flatten(name, value, add);
}

function toPart(name: string, leaf: unknown): string | Blob {
  if (typeof leaf === 'string') return leaf;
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

export function toFormData(values: object): FormData {
  const form = new FormData();
  forEachField(values, (name, leaf) => form.append(name, toPart(name, leaf)));
  return form;
}

export function toSearchParams(values: object): URLSearchParams {
  const form = new URLSearchParams();
  forEachField(values, (name, leaf) => {
    check(typeof leaf === 'string', `"${name}"`, 'text; use .formData() for files');
    form.append(name, leaf);
  });
  return form;
}
