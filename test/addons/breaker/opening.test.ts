import { afterEach, describe, expect, jest, test } from '@jest/globals';
import { breaker, dedupe, isCircuitOpenError, limit, retry } from 'hawser/addons';
import { fullTest } from '../../support/build.js';
import { client } from '../../support/client.js';
import {
  cut,
  rejection,
  reply,
  reset,
  sequence,
  serve,
  stall,
  stallBody,
  status,
  until,
} from '../../support/server.js';
import { lull, times } from '../held.js';
import { quickRetry } from '../script.js';

const touchy = (options = {}) => breaker({ threshold: 1, minimumRequests: 1, ...options });
const outcome = (api) =>
  api
    .get()
    .text()
    .then(
      () => 'ok',
      (error) => error.status ?? error.name,
    );

/** The outcomes of calls made one after another. */
async function outcomes(api, count) {
  const seen = [];
  while (seen.length < count) seen.push(await outcome(api));
  return seen;
}

afterEach(() => void jest.restoreAllMocks());

test('by default, it takes 10 requests to open, and 30 s to close', async () => {
  const server = await serve(status(500));
  const api = client(server.url).addon(breaker());
  const start = Date.now();
  expect(await outcomes(api, 10)).toEqual(times(10, () => 500));
  const error = await rejection(api.url('/derived').get());
  expect(isCircuitOpenError(error)).toBe(true);
  expect(error.retryAt).toBeGreaterThanOrEqual(start + 30_000);
  expect(error.retryAt).toBeLessThanOrEqual(Date.now() + 30_000);
  expect(error.message).toContain(new Date(error.retryAt).toISOString());
  expect(server.requests).toHaveLength(10);
});

test('by default, the fifth failure opens it', async () => {
  const server = await serve(sequence(...times(10, () => reply()), status(500)));
  expect((await outcomes(client(server.url).addon(breaker()), 16)).slice(10)).toEqual([
    ...times(5, () => 500),
    'CircuitOpenError',
  ]);
});

test('a threshold below 1 is a share', async () => {
  const server = await serve(sequence(reply(), reply(), status(500)));
  expect(await outcomes(client(server.url).addon(touchy({ threshold: 0.5 })), 5)).toEqual([
    'ok',
    'ok',
    500,
    500,
    'CircuitOpenError',
  ]);
});

test.each([
  ...[500, 502, 503, 504].map((code) => [code, status(code)]),
  ['a reset', reset()],
  ['a cut body', cut()],
])('%s counts', async (_, handler) => {
  const api = client((await serve(handler)).url).addon(touchy());
  expect((await outcomes(api, 2))[1]).toBe('CircuitOpenError');
});

test.each([400, 401, 404, 429, 501])('%i does not count', async (code) => {
  expect(await outcomes(client((await serve(status(code))).url).addon(touchy()), 2)).toEqual([
    code,
    code,
  ]);
});

describe.each([
  ['the headers', stall()],
  ['the body', stallBody()],
])('while waiting for %s', (_, handler) => {
  test.each([
    // A request counts only if it had half of its timeout, which a busy machine can take from a short one.
    ['the timeout', (api) => api.timeout(400)],
    ['attemptTimeout', (api) => api.addon(retry({ limit: 0, attemptTimeout: 400 }))],
    ['the timeout of a shared request', (api) => api.timeout(400).addon(dedupe(), limit())],
  ])('%s counts', async (_, hurry) => {
    const api = client((await serve(handler)).url).addon(touchy());
    expect(await outcome(hurry(api))).toBe('TimeoutError');
    await lull();
    expect(await outcome(api.timeout(5000))).toBe('CircuitOpenError');
  });

  test("a caller's abort does not count", async () => {
    const server = await serve(sequence(handler, reply()));
    const api = client(server.url).addon(touchy());
    const controller = new AbortController();
    const first = outcome(api.signal(controller.signal));
    await until(() => server.requests.length);
    await lull();
    controller.abort(new DOMException('Too slow', 'TimeoutError'));
    await first;
    await until(() => server.requests[0].aborted);
    expect(await outcome(api)).toBe('ok');
  });
});

test('failures leave the window', async () => {
  const clock = jest.spyOn(performance, 'now').mockReturnValue(0);
  const api = client((await serve(status(500))).url).addon(touchy({ threshold: 2 }));
  await outcome(api);
  clock.mockReturnValue(60_001);
  expect(await outcomes(api, 3)).toEqual([500, 500, 'CircuitOpenError']);
});

test('isFailure decides', async () => {
  const server = await serve(sequence(status(500), status(429)));
  const api = client(server.url).addon(
    touchy({ isFailure: ({ response }) => response?.status === 429 }),
  );
  expect(await outcomes(api, 3)).toEqual([500, 429, 'CircuitOpenError']);
});

test('each origin has its own circuit', async () => {
  const api = client((await serve(status(500))).url).addon(touchy());
  expect(await outcomes(api, 2)).toEqual([500, 'CircuitOpenError']);
  expect(await outcome(api.base((await serve()).url))).toBe('ok');
});

test('the error can be caught by name, and is not retried', async () => {
  const server = await serve(status(500));
  const api = client(server.url).addon(touchy(), quickRetry({ limit: 5 }));
  expect(
    await api
      .get()
      .catcher('CircuitOpenError', (error) => error.attempts)
      .text(),
  ).toBe(2);
  expect(server.requests).toHaveLength(1);
});

test('queued calls are not sent once it has opened', async () => {
  const server = await serve(status(500));
  const api = client(server.url).addon(touchy(), limit({ concurrency: 1 }));
  expect(await Promise.all(times(3, () => outcome(api)))).toEqual([
    500,
    'CircuitOpenError',
    'CircuitOpenError',
  ]);
  expect(server.requests).toHaveLength(1);
});

fullTest.each([{ threshold: 0 }, { window: 0 }, { cooldown: -1 }, { onChange: 1 }])(
  '%j is refused at once',
  (options) => {
    expect(() => breaker(options)).toThrow(/breaker/);
  },
);

test('a success never opens the circuit, though it completes the minimum of requests', async () => {
  const { url } = await serve(
    sequence(...times(5, () => status(503)), ...times(6, () => reply()), status(503)),
  );
  const api = client(url).addon(breaker());
  const outcomes = [];
  for (let call = 0; call < 13; call++) outcomes.push(await outcome(api));
  expect(outcomes.slice(9)).toEqual(['ok', 'ok', 503, 'CircuitOpenError']);
});
