import { expect, test } from '@jest/globals';
import { retry } from 'hawser/addons';
import { client } from '../../support/client.js';
import { failure, scripted } from '../script.js';
import { plannedWait } from './planned-wait.js';

const BACKOFF = 123;
const fixed = { delay: () => BACKOFF, jitter: false };
const waitFor = (headers, options = {}, status = 429) =>
  plannedWait({ status, headers }, { ...fixed, ...options });

test.each([413, 429, 503])("on a %i the server's wait wins, without jitter", async (status) => {
  expect(await plannedWait({ status, headers: { 'retry-after': '45' } })).toBe(45_000);
});

test('the wait is obeyed on every status that is retried', async () => {
  expect(await waitFor({ 'retry-after': '5' }, {}, 500)).toBe(5000);
  expect(await waitFor({ 'retry-after': '5' }, { shouldRetry: () => true }, 423)).toBe(5000);
});

test('afterStatusCodes replaces the statuses', async () => {
  const options = { afterStatusCodes: [500] };
  expect(await waitFor({ 'retry-after': '5' }, options, 500)).toBe(5000);
  expect(await waitFor({ 'retry-after': '5' }, options, 429)).toBe(BACKOFF);
});

test.each([
  [{ 'Retry-After': '0' }, 0],
  [{ 'Retry-After': '1.5' }, 1500],
  [{ 'Retry-After': '60' }, 60_000],
  [{ 'Retry-After': 'Sun, 06 Nov 1994 08:49:37 GMT' }, 0],
  [{ 'Retry-After-Ms': '250' }, 250],
  [{ 'RateLimit-Reset': '7' }, 7000],
  [{ 'X-RateLimit-Reset': '7' }, 7000],
  [{ 'X-RateLimit-Reset': '1500000000' }, 0],
  [{ 'Retry-After': '1', 'Retry-After-Ms': '250' }, 250],
  [{ 'Retry-After': '2', 'X-RateLimit-Reset': '3600' }, 2000],
  [{ 'Retry-After': 'soon', 'RateLimit-Reset': '3' }, 3000],
])('%j waits %i ms', async (headers, wait) => {
  expect(await waitFor(headers)).toBe(wait);
});

function dateForms(date) {
  const [weekday, day, month, year, time] = date.toUTCString().split(/,? /);
  const longDay = date.toLocaleString('en-US', { weekday: 'long', timeZone: 'UTC' });
  return {
    'IMF-fixdate': date.toUTCString(),
    'RFC 850': `${longDay}, ${day}-${month}-${year.slice(2)} ${time} GMT`,
    asctime: `${weekday} ${month} ${day.replace(/^0/, ' ')} ${time} ${year}`,
    'epoch seconds': String(date.getTime() / 1000),
  };
}

test.each([
  ['Retry-After', 'IMF-fixdate'],
  ['Retry-After', 'RFC 850'],
  ['Retry-After', 'asctime'],
  ['RateLimit-Reset', 'epoch seconds'],
  ['X-RateLimit-Reset', 'epoch seconds'],
])('%s as %s waits until that time', async (name, form) => {
  const start = Date.now();
  const until = Math.ceil(start / 1000) * 1000 + 50_000;
  const wait = await waitFor({ [name]: dateForms(new Date(until))[form] });
  expect(wait).toBeLessThanOrEqual(until - start);
  expect(wait).toBeGreaterThanOrEqual(until - Date.now());
});

test('asctime with a one-digit day is a date', async () => {
  expect(await waitFor({ 'retry-after': 'Sun Nov  6 08:49:37 1994' })).toBe(0);
});

test.each(['-1', 'soon', '', 'soon 5', '5s', '0x10', 'Infinity', 'Sun, 06 Foo 1994 08:49:37 GMT'])(
  'Retry-After: %j falls back to the backoff',
  async (value) => {
    expect(await waitFor({ 'retry-after': value })).toBe(BACKOFF);
  },
);

test('afterHeaders replaces the list', async () => {
  const options = { afterHeaders: ['X-Wait'] };
  expect(await waitFor({ 'x-wait': '4', 'retry-after': '9' }, options)).toBe(4000);
  expect(await waitFor({ 'retry-after': '9' }, options)).toBe(BACKOFF);
});

test('maxRetryAfter is 60 s, and can be moved either way', async () => {
  expect(await waitFor({ 'retry-after': '61' })).toBeUndefined();
  expect(await waitFor({ 'retry-after': '61' }, { maxRetryAfter: 90_000 })).toBe(61_000);
  expect(await waitFor({ 'retry-after': '2' }, { maxRetryAfter: 1000 })).toBeUndefined();
});

test.each([
  ['maxRetryAfter', '3600', false],
  ["the call's deadline", '50', 15_000],
])('a wait past %s gives the response to the catchers at once', async (_, wait, timeout) => {
  const { url } = await scripted({ status: 429, headers: { 'retry-after': wait }, json: 'slow' });
  const error = await failure(client(url).timeout(timeout).addon(retry()).get());
  expect(error).toMatchObject({ status: 429, data: 'slow', attempts: 1 });
});

test('a named wait does not make a POST retryable', async () => {
  const { url, seen } = await scripted({ status: 429, headers: { 'retry-after': '0' } });
  await failure(client(url).addon(retry()).post({}));
  expect(seen).toHaveLength(1);
});
