import { check } from '../../check.js';

/** A form takes a file that it does not know for the text "[object Object]". */
export function checkKnownToForms(file: Blob, name: string): void {
  const trial = new FormData();
  trial.append(name, file);
  check(
    typeof trial.get?.(name) !== 'string',
    `"${name}"`,
    'a Blob that the global FormData knows',
  );
}
