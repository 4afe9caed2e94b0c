import { encodeBody, isNativeBody, type Payload, tagOf } from '../../body/encode.js';
import { fieldsOf, toFormData, toUrlEncoded, URL_ENCODED } from '../../body/form.js';
import { mediaTypeOf } from '../../body/media-type.js';
import { ignore } from '../../call/abort.js';
import { check } from '../../check.js';
import { adopt } from './foreign.js';

/** JSON writes each of these as "{}", most often after a forgotten `await`. */
const LOST_IN_JSON =
  /^(Promise|Call|Map|Set|Generator|.+ Iterator|Iterator Helper|Request|Response|Headers|RegExp)$/;

/** In JSON text, the marks of something lost: nothing, or the fields of a foreign file or form. */
const SIGNS_OF_LOSS = ['{}', '"lastModified":', '"_overheadLength":'];

function checkKept(subject: string, value: unknown): void {
  if (Object(value) !== value) return;
  const tag = tagOf(value);
  const isLost = LOST_IN_JSON.test(tag) || (isNativeBody(value) && !ArrayBuffer.isView(value));
  check(!isLost, subject, `a value that JSON can hold, not a ${tag}`);
}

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
  check(typeof body === 'string', 'The body', `a value that JSON can hold, not a ${tagOf(value)}`);
  if (body === '{}') {
    check(tagOf(value) !== 'Error', 'The body', 'a value that JSON can hold, not an Error');
    checkKept('The body', value);
  }
  // What a codec of the user's makes of a member is not known.
  else if (SIGNS_OF_LOSS.some((sign) => body.includes(sign)) && payload.codec === JSON) {
    JSON.stringify(value, (key, member: unknown) => {
      // An empty map or set loses nothing.
      if (key && (member as Set<unknown> | null)?.size !== 0) checkKept(`"${key}"`, member);
      return member;
    });
  }
  return body;
};
