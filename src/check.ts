import { FULL } from './host/build.js';
import { isThenable } from './signals.js';

/** The longest delay that `setTimeout` can hold; past it a timer fires at once. */
export const MAX_DELAY = 2 ** 31 - 1;

/** RFC 9110 section 5.6.2: what a header name or a method may consist of. */
export const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

/** Throws a `TypeError` that says what was expected. It never shows the value, which may be secret. */
export function check(condition: unknown, subject: string, expected: string): asserts condition {
  if (!condition) throw new TypeError(`${subject} must be ${expected}`);
}

/** Returns `value` if it is a function, and throws a `TypeError` if not. */
export function checkFunction<T>(value: T, subject: string): T {
  check(typeof value === 'function', subject, 'a function');
  return value;
}

/** Returns `value` if it is an object, and throws a `TypeError` if not. */
export function checkObject<T>(value: T, subject: string): T {
  // A promise has no members, so all that it holds would be left out.
  const isObject = value && typeof value === 'object' && !isThenable(value);
  check(isObject, subject, FULL && isThenable(value) ? 'an object, not a promise' : 'an object');
  return value;
}

/** Returns `value` if it is a number in range, and throws a `TypeError` or `RangeError` if not. */
export function checkNumber(value: unknown, subject: string, min = 0, max = Infinity): number {
  if (FULL) check(typeof value === 'number', subject, 'a number');
  const number = value as number;
  if (number >= min && number <= max) return number;
  throw new RangeError(`${subject} must be from ${min} to ${max}`);
}
