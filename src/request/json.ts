import { check } from '../check.js';
import { FULL } from '../host/build.js';
import { isNativeBody, tagOf } from './body-kinds.js';

/** JSON writes each of these as "{}", most often after a forgotten `await`. */
const LOST_IN_JSON =
  /^(Promise|Call|Map|Set|Generator|.*Iterator.*|Request|Response|Headers|RegExp|HTML\w*Element)$/;

/**
 * What JSON text holds where a value may have been lost: an empty object, or the inner fields of another
 * library's file or form.
 */
const SIGNS_OF_LOSS = FULL ? /\{\}|"(lastModified|_overheadLength)":/ : /\{\}/;

/**
 * Throws if the JSON `text` of a value has lost it, or a part of it.
 * @param isPlain Whether `JSON.stringify` wrote it. What a codec of the user's makes of a member is not known.
 */
export function checkNothingLost(
  value: unknown,
  text: unknown,
  subject: string,
  isPlain: boolean,
): asserts text is string {
  const checkKept = (isLost: unknown, name: string, member: unknown): void =>
    check(
      !isLost,
      name ? `"${name}"` : subject,
      `a value that JSON can hold, not ${FULL && /^[AEI]/.test(tagOf(member)) ? 'an' : 'a'} ${tagOf(member)}`,
    );
  checkKept(typeof text !== 'string' || (text === '{}' && tagOf(value) === 'Error'), '', value);
  if (text !== '{}' && !(isPlain && SIGNS_OF_LOSS.test(text as string))) return;
  JSON.stringify(value, (name, member: unknown) => {
    // Text and bytes have a length, and are written. An empty map or set inside the body loses nothing.
    const isLost =
      LOST_IN_JSON.test(tagOf(member)) || (isNativeBody(member) && !('length' in Object(member)));
    checkKept(isLost && !(name && (member as Set<unknown>).size === 0), name, member);
    return isPlain ? member : null;
  });
}
