import { headerOf } from '../hosts/headers.js';
import { dateNow } from '../hosts/next.js';
import { parseHttpDate } from './http-date.js';

/** The headers in which servers name a wait, the most precise first. */
export const WAIT_HEADERS: readonly string[] = [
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

// As a delay this would be 31 years, so a larger number is a time since the epoch.
const EPOCH_SECONDS = 1e9;
const UNITS = { h: 3_600_000, m: 60_000, s: 1000, ms: 1, us: 1e-3, µs: 1e-3, ns: 1e-6 };
const DURATION_PART = /(\d+(?:\.\d+)?)(h|ms|m|s|us|µs|ns)/gy;
const ISO_TIME = /^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)$/;

/** A duration as Go writes it, such as `6m0s`, or `NaN`. */
function parseDuration(text: string): number {
  const parts = [...text.matchAll(DURATION_PART)];
  if (!text || parts.map(([part]) => part).join('') !== text) return NaN;
  return parts.reduce((ms, [, count, unit]) => ms + +count! * UNITS[unit as keyof typeof UNITS], 0);
}

/**
 * The smallest difference between clocks that the `Date` header can show, in milliseconds. It has whole
 * seconds, and takes time to arrive.
 */
const DATE_ERROR = 2000;

/** The time by the server's clock, on which its reset times are. */
function serverTime(response: Response): number {
  const date = parseHttpDate(headerOf(response, 'date'));
  const now = dateNow();
  return Math.abs(date - now) > DATE_ERROR ? date : now;
}

/** The milliseconds that a header's value stands for, or `NaN`. */
function parseWait(response: Response, name: string): number {
  const value = headerOf(response, name) ?? '';
  // RFC 9110 allows this one a date or seconds, and no more.
  const isStandard = name === 'retry-after';
  if (/^\d+(\.\d+)?$/.test(value)) {
    const number = Number(value);
    if (name.endsWith('-ms')) return number;
    if (number < EPOCH_SECONDS || isStandard) return number * 1000;
    return (number < EPOCH_SECONDS * 1000 ? number * 1000 : number) - serverTime(response);
  }
  const time = !isStandard && ISO_TIME.test(value) ? Date.parse(value) : parseHttpDate(value);
  return Number.isNaN(time) && !isStandard ? parseDuration(value) : time - serverTime(response);
}

/** One quota, as a response describes it. A member that is not known is `NaN`. */
interface Quota {
  remaining: number;
  reset: number;
}

/** The IETF field: a list such as `"hour";r=0;t=30`, or the drafts' earlier `remaining=0, reset=30`. */
function parseRateLimit(field: string): Quota[] {
  const text = field.replace(/"(?:\\.|[^"\\])*"?/g, '');
  const numberOf = (item: string, key: string): number =>
    Number(new RegExp(`(?:^|[;,])\\s*(?:${key})=(\\d+(?:\\.\\d+)?)\\s*(?:[;,]|$)`).exec(item)?.[1]);
  return (/\breset=/.test(text) ? [text] : text.split(',')).map((item) => ({
    remaining: numberOf(item, 'r|remaining'),
    reset: numberOf(item, 't|reset') * 1000,
  }));
}

/** The quotas that a header is about, or nothing if it names a wait outright. */
function quotasOf(response: Response, name: string): Quota[] | undefined {
  if (name === 'ratelimit') return parseRateLimit(headerOf(response, name) ?? '');
  if (!/rate-?limit.*reset/.test(name)) return undefined;
  const remaining = parseFloat(
    headerOf(response, name.replace(/reset(-after|-ms)?/, 'remaining')) ?? '',
  );
  const reset = parseWait(response, name);
  // Azure's way to say that it does not know.
  return remaining < 0 && reset <= 0 ? [] : [{ remaining, reset }];
}

/**
 * How long the server asks us to wait, in milliseconds, if it names a wait that makes sense. A reset
 * time is one only for a quota that is spent, and of several spent quotas the latest counts.
 */
export function serverWait(response: Response, names = WAIT_HEADERS): number | undefined {
  const { status } = response;
  const isSpent = ({ remaining, reset }: Quota): boolean =>
    !Number.isNaN(reset) && (Number.isNaN(remaining) ? status === 429 : remaining <= 0);
  const resets: number[] = [];
  for (const name of names.map((spelt) => spelt.toLowerCase())) {
    const quotas = quotasOf(response, name);
    if (quotas) resets.push(...quotas.filter(isSpent).map(({ reset }) => reset));
    else if (!resets.length) {
      const wait = parseWait(response, name);
      if (!Number.isNaN(wait)) return Math.max(0, wait);
    }
  }
  return resets.length ? Math.max(0, ...resets) : undefined;
}
