import { hasPlainResponse } from '../src/hosts/plain-response.js';
import {
  fieldsOf,
  toFormData,
  toSearchParams,
  toUrlEncoded,
  URL_ENCODED,
} from '../src/http/form.js';
import { checkNothingLost } from '../src/http/json-loss.js';
import type { Addon, Middleware } from '../src/index.js';
import { inStyle, type Stylable } from './kit/index.js';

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
  checkNothingLost(value, text, 'The argument of jsonPart');
  return new File([text], '', { type: 'application/json' });
}

/** The `fetch` of React Native cannot send a `URLSearchParams`, and Expo's gives it no content type. */
const asText: Middleware = (request, next) => {
  if (request.body instanceof URLSearchParams) {
    request.headers['content-type'] ??= `${URL_ENCODED};charset=UTF-8`;
    request.body = String(request.body);
  }
  return next(request);
};

/** Adds `.formData()` and `.formUrl()`, which build a form from an object. */
export const form = (): FormAddon => ({
  name: 'form',
  ...(hasPlainResponse() && { middleware: { call: asText } }),
  methods: {
    formData(values) {
      const fields = fieldsOf(values);
      return this.body(stylable(toFormData(fields), (style) => toFormData(fields, style)));
    },
    formUrl(values) {
      if (typeof values === 'string') return this.content(URL_ENCODED).body(values);
      const fields = fieldsOf(values);
      const body = stylable(toSearchParams(fields), (style, headers) => {
        headers['content-type'] ??= `${URL_ENCODED};charset=UTF-8`;
        return toUrlEncoded(fields, style);
      });
      // The transport sets the type, so that a later `.json()` does not inherit it.
      return this.content(undefined).body(body);
    },
  },
});
