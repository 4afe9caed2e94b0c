import { dateNow } from '../../src/host/frameworks/next.js';

/** The three forms of RFC 9110 section 5.6.7. A mix of two, such as a cookie's date, is none of them. */
const HTTP_DATE =
  /^([a-z]{3}, \d\d [a-z]{3} \d{4}|[a-z]+day, \d\d-[a-z]{3}-\d\d) \d\d:\d\d:\d\d GMT$|^[a-z]{3} [a-z]{3} +\d\d? \d\d:\d\d:\d\d \d{4}$/i;

/** A two-digit year is the latest one that is at most 50 years ahead. */
const fullYear = (digits: string): number =>
  +digits + (+digits + 1950 > new Date(dateNow()).getFullYear() ? 1900 : 2000);

/**
 * Parses an HTTP date to a timestamp, or `NaN`. `Date.parse` alone will not do: it reads asctime as
 * local time, and finds a date in "-1" or "soon 5".
 */
export function parseHttpDate(text: string | null | undefined): number {
  if (!HTTP_DATE.test(text!)) return NaN;
  const date = text!.replace(
    /-(\w+)-(\d\d)/,
    (_, month: string, year: string) => ` ${month} ${fullYear(year)}`,
  );
  return Date.parse(date.replace(/( GMT)?$/i, ' GMT'));
}
