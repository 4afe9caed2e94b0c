import { check } from '../../check.js';
import { isNativeBody, tagOf } from '../../http/bodies.js';
import { fieldsOf, toFormData, toUrlEncoded, URL_ENCODED } from '../../http/form.js';
import { checkNothingLost } from '../../http/json-loss.js';
import { mediaTypeOf } from '../../http/media-type.js';
import type { Settings } from '../../kernel/settings.js';
import { ignore } from '../../kernel/signals.js';
import { styleOf } from '../query.js';
import { type Encode, encode } from './encode.js';
import { adopt } from './foreign.js';

const writesPlainJson = ({ codec }: Settings): boolean => codec.stringify === JSON.stringify;

/** Turns an object into a form if the content type is a form's, unless the user's codec writes forms itself. */
function asForm(value: unknown, type: string | undefined, settings: Settings): unknown {
  const { bodyIsJson, codec } = settings;
  if (!type || bodyIsJson || !value || typeof value !== 'object') return value;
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
  if (!writesPlainJson(settings) && !/^[[{]/.test(codec.stringify(value))) return value;
  check(!/Promise|Call/.test(tagOf(value)), 'The body', 'a form, not a promise of one');
  return (essence === URL_ENCODED ? toUrlEncoded : toFormData)(fieldsOf(value), styleOf(settings));
}

/** Sends a body as what it plainly is, or refuses one that would be lost without a word. */
export const encodeChecked: Encode = (given, headers, settings) => {
  // A DOM element would be sent as JSON, without any of its values.
  check(
    !/^HTML\w*Element$/.test(tagOf(given)),
    'The body',
    'data, not an element; for a <form>, pass new FormData(form)',
  );
  const value = asForm(given, headers['content-type'], settings);
  const adopted = settings.bodyIsJson ? undefined : adopt(value, headers);
  if (adopted !== undefined) return adopted;
  const body: unknown = encode(value, headers, settings);
  if (body === value) return body as string;
  if (body instanceof Promise) {
    body.catch(ignore);
    return () => body as Promise<string>;
  }
  checkNothingLost(value, body, 'The body', writesPlainJson(settings));
  return body;
};
