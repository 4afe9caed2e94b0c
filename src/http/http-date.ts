import { dateNow } from '../hosts/next.js';

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec';

// RFC 9110 section 5.6.7. A mix of two forms, such as a cookie's date, is none of them.
const IMF_FIXDATE = /^[a-z]{3}, (\d\d) ([a-z]{3}) (\d{4}) (\d\d:\d\d:\d\d) GMT$/i;
const RFC_850 = /^[a-z]+day, (\d\d)-([a-z]{3})-(\d\d) (\d\d:\d\d:\d\d) GMT$/i;
const ASCTIME = /^[a-z]{3} ([a-z]{3}) +(\d\d?) (\d\d:\d\d:\d\d) (\d{4})$/i;

/**
 * Parses an HTTP date to a timestamp, or `NaN`. `Date.parse` alone will not do: it reads asctime as
 * local time, and finds a date in "-1" or "soon 5".
 */
export function parseHttpDate(text: string | null | undefined): number {
  const standard = (text ?? '').replace(
    ASCTIME,
    (_, month, day: string, time, year) =>
      `Day, ${day.padStart(2, '0')} ${month} ${year} ${time} GMT`,
  );
  const [, day, name = '', digits = '', time] =
    IMF_FIXDATE.exec(standard) ?? RFC_850.exec(standard) ?? [];
  const month = MONTHS.split(' ').indexOf(name.toLowerCase()) + 1;
  let year = Number(digits);
  // A two-digit year is the latest one that is at most 50 years ahead.
  if (digits.length === 2)
    year += year + 2000 > new Date(dateNow()).getUTCFullYear() + 50 ? 1900 : 2000;
  return month ? Date.parse(`${year}-${String(month).padStart(2, '0')}-${day}T${time}Z`) : NaN;
}
