import { encodeBody, isNativeBody, type Payload, tagOf } from '../../body/encode.js';
import { fieldsOf, toFormData, toUrlEncoded, URL_ENCODED } from '../../body/form.js';
import { checkNothingLost } from '../../body/json-loss.js';
import { mediaTypeOf } from '../../body/media-type.js';
import { ignore } from '../../call/abort.js';
import { check } from '../../check.js';
import { adopt } from './foreign.js';

/** An object as the form that its content type announces, unless the user's codec writes that itself. */
function asForm(value: unknown, type: string | undefined, payload: Payload): unknown {
  const { bodyIsJson, codec } = payload;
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
  if (codec !== JSON && !/^[[{]/.test(codec.stringify(value))) return value;
  check(!/Promise|Call/.test(tagOf(value)), 'The body', 'a form, not a promise of one');
  return (essence === URL_ENCODED ? toUrlEncoded : toFormData)(
    fieldsOf(value),
    payload.stack.style,
  );
}

/** Sends a body as what it plainly is, or refuses one that would be lost without a word. */
export const encodeWholeBody: typeof encodeBody = (given, headers, payload) => {
  const value = asForm(given, headers['content-type'], payload);
  const adopted = payload.bodyIsJson ? undefined : adopt(value, headers);
  if (adopted !== undefined) return adopted;
  const body: unknown = encodeBody(value, headers, payload);
  if (body === value) return body as string;
  if (body instanceof Promise) {
    body.catch(ignore);
    return () => body as Promise<string>;
  }
  checkNothingLost(value, body, 'The body', payload.codec === JSON);
  return body;
};
