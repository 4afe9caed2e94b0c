import { check } from '../check.js';
import { isNativeBody, tagOf } from './bodies.js';

/** JSON writes each of these as "{}", most often after a forgotten `await`. */
const LOST_IN_JSON =
  /^(Promise|Call|Map|Set|Generator|.+ Iterator|Iterator Helper|Request|Response|Headers|RegExp)$/;

/**
 * What JSON text holds where a value may have been lost: an empty object, or the inner fields of another
 * library's file or form.
 */
const SIGNS_OF_LOSS = ['{}', '"lastModified":', '"_overheadLength":'];

function checkKept(subject: string, value: unknown): void {
  if (Object(value) !== value) return;
  const tag = tagOf(value);
  const isLost = LOST_IN_JSON.test(tag) || (isNativeBody(value) && !ArrayBuffer.isView(value));
  check(!isLost, subject, `a value that JSON can hold, not a ${tag}`);
}

/**
 * Throws if the JSON `text` of a value has lost it, or a part of it.
 * @param isPlain Whether `JSON.stringify` wrote it. What a codec of the user's makes of a member is not known.
 */
export function checkNothingLost(
  value: unknown,
  text: unknown,
  subject: string,
  isPlain = true,
): asserts text is string {
  check(typeof text === 'string', subject, `a value that JSON can hold, not a ${tagOf(value)}`);
  if (text === '{}') {
    check(tagOf(value) !== 'Error', subject, 'a value that JSON can hold, not an Error');
    checkKept(subject, value);
  } else if (isPlain && SIGNS_OF_LOSS.some((sign) => text.includes(sign))) {
    JSON.stringify(value, (key, member: unknown) => {
      // An empty map or set loses nothing.
      if (key && (member as Set<unknown> | null)?.size !== 0) checkKept(`"${key}"`, member);
      return member;
    });
  }
}
