import { type Addon, check, entriesOf, flatten } from '../src/index.js';

/**
 * The methods that `form()` adds. In both, lists repeat the key, nested objects use `a[b]`, dates
 * are ISO, and `null` and `undefined` are skipped.
 */
export interface FormMethods {
  /**
   * Sets a multipart body. Files keep their name and type.
   * @example api.formData({ title: 'Me', photo: file }).post()
   */
  formData(values: object): this;
  /** Sets a URL-encoded body. */
  formUrl(values: object): this;
}

/** The type of `form()`. */
export type FormAddon = Addon<{ methods: FormMethods }>;

function forEachField(values: object, add: (name: string, leaf: unknown) => void): void {
  for (const [name, value] of entriesOf(values, 'A form')) flatten(name, value, add);
}

function toPart(name: string, leaf: unknown): string | Blob {
  if (typeof leaf === 'string') return leaf;
  if ('byteLength' in (leaf as object)) return new Blob([leaf as BufferSource]);
  check(
    'arrayBuffer' in (leaf as object),
    `"${name}"`,
    'text, bytes or a Blob (see fs.openAsBlob)',
  );
  return leaf as Blob;
}

/** Adds `.formData()` and `.formUrl()`, which build a form from an object. */
export const form = (): FormAddon => ({
  name: 'form',
  methods: {
    formData(values) {
      const body = new FormData();
      forEachField(values, (name, leaf) => body.append(name, toPart(name, leaf)));
      return this.body(body);
    },
    formUrl(values) {
      const body = new URLSearchParams();
      forEachField(values, (name, leaf) => {
        check(typeof leaf === 'string', `"${name}"`, 'text; use .formData() for files');
        body.append(name, leaf);
      });
      // The transport sets the type, so that a later `.json()` does not inherit it.
      return this.content(undefined).body(body);
    },
  },
});
