import type { Addon } from '../src/index.js';
import { encodeFields, joinFields } from '../src/request/fields.js';
import {
  fieldsOf,
  inStyle,
  type Stylable,
  toFormData,
  toUrlEncoded,
  URL_ENCODED,
} from '../src/request/form.js';
import { checkNothingLost } from '../src/request/json.js';

/** The methods that `form()` adds. Both name their fields as `.query()` does. */
export interface FormMethods {
  /**
   * Sets a multipart body. Files keep their name and type.
   * @example api.formData({ title: 'Me', photo: file }).post()
   */
  formData(values: object): this;
  /** Sets a URL-encoded body. Text is sent as it is. */
  formUrl(values: object | string): this;
}

/** What `form()` adds to the type of a client. */
export interface WithForm {
  methods?: FormMethods;
}

/** The type of `form()`. */
export type FormAddon = Addon<WithForm>;

/** A style may be added to the client after its form, so the verb asks the form to make itself again. */
const stylable = (body: object, value: Stylable[typeof inStyle]): object =>
  Object.defineProperty(body, inStyle, { value });

/**
 * A value as one part of a multipart form, of the type `application/json` and without a file name. No codec applies.
 * @example api.formData({ metadata: jsonPart({ tags: ['a', 'b'] }), file })
 */
export function jsonPart(value: unknown): Blob {
  const text = JSON.stringify(value);
  checkNothingLost(value, text, 'The argument of jsonPart', true);
  return new File([text], '', { type: 'application/json' });
}

/** Adds `.formData()` and `.formUrl()`, which build a form from an object. */
export const form = (): FormAddon => ({
  name: 'form',
  methods: {
    formData(values) {
      const fields = fieldsOf(values);
      return this.body(stylable(toFormData(fields), (style) => toFormData(fields, style)));
    },
    formUrl(values) {
      if (typeof values === 'string') return this.content(URL_ENCODED).body(values);
      const fields = fieldsOf(values);
      const body = stylable(
        new URLSearchParams(joinFields(encodeFields(fields), undefined)),
        (style, headers) => {
          headers['content-type'] ??= `${URL_ENCODED};charset=UTF-8`;
          return toUrlEncoded(fields, style);
        },
      );
      // The transport sets the type, so that a later `.json()` does not inherit it.
      return this.content(undefined).body(body);
    },
  },
});
