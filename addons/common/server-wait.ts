import { FULL } from '../../src/host/build.js';
import { dateNow } from '../../src/host/frameworks/next.js';
import { headerOf } from '../../src/response/response.js';
import { parseHttpDate } from './http-date.js';

/** The headers in which servers name a wait, the most precise first. */
const WAIT_HEADERS: readonly string[] = [
  'retry-after-ms',
  'retry-after',
  'ratelimit',
  'ratelimit-reset',
  'x-ratelimit-retry-after',
  'x-ratelimit-reset-after',
  'x-ratelimit-reset',
  'x-rate-limit-reset',
  'x-ratelimit-reset-requests',
  'x-ratelimit-reset-tokens',
];

/** The longest wait that is worth it, unless the user says otherwise. */
export const MAX_SERVER_WAIT = 60_000;

const UNITS: Record<string, number> = {
  h: 3_600_000,
  m: 60_000,
  s: 1000,
  ms: 1,
};

/** A duration as Go writes it, such as `6m0s`, or `NaN`. */
function parseDuration(text: string): number {
  let total = 0;
  const rest = text.replace(/(\d+(?:\.\d+)?)([muµn]?s|h|m)/gy, (_, count: string, unit: string) => {
    // A timer knows nothing below a millisecond.
    total += +count * (UNITS[unit] ?? 0);
    return '';
  });
  return rest || !text ? NaN : total;
}

/** Every browser reads the three forms of an HTTP date, once they name their zone. */
const parseDate = FULL
  ? parseHttpDate
  : (text: string): number =>
      /^[a-z]{3}.* \d\d:\d\d:\d\d (GMT|\d{4})$/i.test(text)
        ? Date.parse(text.replace(/( GMT)?$/i, ' GMT'))
        : NaN;

/**
 * The milliseconds that a header's value stands for, or `NaN`.
 * @param now The time by the server's clock.
 */
function parseWait(name: string, value: string, now: number): number {
  const number = /^\d+(\.\d+)?$/.test(value) ? +value : NaN;
  if (name.endsWith('-ms') && number >= 0) return number;
  // RFC 9110 allows Retry-After a date or seconds, and no more.
  if (name !== 'retry-after') {
    // As a delay this would be 31 years, so it is a time since the epoch.
    if (number >= 1e9) return (number < 1e12 ? number * 1000 : number) - now;
    if (/^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)$/.test(value)) return Date.parse(value) - now;
    if (parseDuration(value) >= 0) return parseDuration(value);
  }
  return number >= 0 ? number * 1000 : parseDate(value) - now;
}

/**
 * How long the server asks us to wait, in milliseconds, if it names a wait that makes sense. A reset
 * time is one only for a quota that is spent, and of several spent quotas the latest counts.
 */
export function serverWait(response: Response, names = WAIT_HEADERS): number | undefined {
  const header = (name: string): string => headerOf(response, name) ?? '';
  // The `Date` header has whole seconds, and takes time to arrive. So a smaller difference between clocks does not show.
  const date = parseDate(header('date'));
  const now = Math.abs(date - dateNow()) > 2000 ? date : dateNow();

  const waits: number[] = [];
  const addQuota = (remaining: number, reset: number): void => {
    // Azure says that it does not know by a negative count and no wait.
    const isSpent = isNaN(remaining)
      ? response.status === 429
      : !remaining || (remaining < 0 && reset > 0);
    if (isSpent && !isNaN(reset)) waits.push(reset);
  };
  for (const spelt of names) {
    const name = spelt.toLowerCase();
    const wait = parseWait(name, header(name), now);
    if (name === 'ratelimit') {
      // The IETF field: a list such as `"hour";r=0;t=30`, or the drafts' earlier `remaining=0, reset=30`.
      const text = header(name).replace(/"(?:\\.|[^"\\])*"?/g, '');
      for (const quota of /\breset=/.test(text) ? [text] : text.split(',')) {
        const numberOf = (key: string): number =>
          Number(new RegExp(`(?:^|[;, ])(?:${key})=([\\d.]+) *([;,]|$)`).exec(quota)?.[1]);
        addQuota(numberOf('r|remaining'), numberOf('t|reset') * 1000);
      }
    } else if (/rate-?limit.*reset/.test(name)) {
      addQuota(parseFloat(header(name.replace(/reset(-after|-ms)?/, 'remaining'))), wait);
    } else if (!waits.length && !isNaN(wait)) return Math.max(0, wait);
  }
  return waits.length ? Math.max(0, ...waits) : undefined;
}
