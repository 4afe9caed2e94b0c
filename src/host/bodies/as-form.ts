import { check } from '../../check.js';
import { isNativeBody, tagOf } from '../../request/body-kinds.js';
import { fieldsOf, toFormData, toUrlEncoded, URL_ENCODED } from '../../request/form.js';
import { mediaTypeOf } from '../../response/media-type.js';
import type { Settings } from '../../settings.js';

/** Turns an object into a form if the content type is a form's, unless the user's codec writes forms itself. */
export function asForm(value: unknown, type: string | undefined, settings: Settings): unknown {
  const { codec, fieldStyle } = settings;
  if (!type || !value || typeof value !== 'object') return value;
  if (isNativeBody(value)) {
    const lacksBoundary = /^multipart\/form-data$/i.test(type) && tagOf(value) !== 'FormData';
    check(
      !lacksBoundary,
      'A multipart body',
      'a FormData or an object, or its type needs a boundary',
    );
    return value;
  }
  const { essence } = mediaTypeOf(type);
  if (essence !== URL_ENCODED && essence !== 'multipart/form-data') return value;
  if (codec.stringify !== JSON.stringify && !/^[[{]/.test(codec.stringify(value))) return value;
  check(!/Promise|Call/.test(tagOf(value)), 'The body', 'a form, not a promise of one');
  return (essence === URL_ENCODED ? toUrlEncoded : toFormData)(fieldsOf(value), fieldStyle);
}
