import type { Addon } from '../src/index.js';
import { toFormData, toSearchParams, URL_ENCODED } from './kit/core.js';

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

/** The type of `form()`. */
export type FormAddon = Addon<{ methods: FormMethods }>;

/** Adds `.formData()` and `.formUrl()`, which build a form from an object. */
export const form = (): FormAddon => ({
  name: 'form',
  methods: {
    formData(values) {
      return this.body(toFormData(values));
    },
    formUrl(values) {
      if (typeof values === 'string') return this.content(URL_ENCODED).body(values);
      // The transport sets the type, so that a later `.json()` does not inherit it.
      return this.content(undefined).body(toSearchParams(values));
    },
  },
});
