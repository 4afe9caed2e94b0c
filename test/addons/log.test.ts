import { afterEach, expect, jest, test } from '@jest/globals';
import { log, retry } from 'hawser/addons';
import { pino } from 'pino';
import { fullTest, withLogin } from '../support/build.js';
import { client } from '../support/client.js';
import { rejection, reply, reset, sequence, serve, stall, status } from '../support/server.js';

const [INFO, WARN, ERROR] = [30, 40, 50];

function logged(url, options = {}) {
  const records = [];
  const destination = { write: (line) => records.push(JSON.parse(line)) };
  const logger = pino({ base: null, timestamp: false }, destination);
  return { api: client(url).addon(log({ logger, ...options })), records };
}

const spyOn = (level) => jest.spyOn(console, level).mockImplementation(() => {});
afterEach(() => void jest.restoreAllMocks());

test('a call is one record, with no header, query value, password or body', async () => {
  const { url } = await serve(reply('secret', 200, { 'x-token': 'secret' }));
  const { api, records } = logged(withLogin(url, 'mate:secret'));
  await api.headers({ cookie: 'secret' }).query({ q: 'secret' }).post({ a: 'secret' }, '/a').text();
  const { duration } = records[0];
  expect(duration).toBeGreaterThanOrEqual(0);
  expect(records).toEqual([
    {
      level: INFO,
      event: 'call',
      method: 'POST',
      origin: url,
      path: '/a',
      status: 200,
      attempts: 1,
      duration,
      msg: `POST ${url}/a 200 (1 attempt, ${duration} ms)`,
    },
  ]);
});

test('each retry is a warning, and the call counts the attempts', async () => {
  const { url } = await serve(sequence(status(503), reset(), status(200)));
  const { api, records } = logged(url);
  await api.addon(retry({ delay: () => 2, jitter: false })).get();
  expect(records).toMatchObject([
    { level: WARN, event: 'retry', status: 503, attempts: 1, delay: 2 },
    { level: WARN, event: 'retry', error: 'NetworkError', code: expect.any(String), attempts: 2 },
    { level: INFO, event: 'call', status: 200, attempts: 3 },
  ]);
  expect(records[1].msg).toMatch(/\(2 attempts, \d+ ms\), retrying in 2 ms$/);
});

test.each([
  [{ error: 'HTTPError', status: 404 }, status(404), false],
  [{ error: 'ParseError', status: 200 }, reply('secret'), false],
  [{ error: 'TimeoutError' }, stall(), 20],
])('a failure is an error, caught or not: %j', async (expected, handler, timeout) => {
  const { api, records } = logged((await serve(handler)).url);
  await api
    .timeout(timeout)
    .get()
    .anyError(() => null)
    .json();
  expect(records).toMatchObject([{ level: ERROR, ...expected }]);
  expect(JSON.stringify(records)).not.toContain('secret');
});

test("a caller's abort is no error, whatever its reason", async () => {
  const controller = new AbortController();
  const { api, records } = logged((await serve(() => controller.abort('secret'))).url);
  await rejection(api.signal(controller.signal).get());
  expect(records).toMatchObject([{ level: INFO, error: 'Error' }]);
});

test('what is named is logged, an empty value too, up to 1000 characters', async () => {
  const { url } = await serve(status(200, { 'x-id': '7', 'x-other': 'no' }));
  const { api, records } = logged(url, {
    headers: ['X-Ship', 'absent'],
    responseHeaders: ['X-Id'],
    query: ['tag', 'empty', 'absent'],
    body: true,
  });
  await api
    .headers({ 'x-ship': 'tug', 'x-other': 'no' })
    .query({ tag: [1, 2], empty: '', other: 'no' })
    .post('x'.repeat(1001));
  await api.post(new Uint8Array(1));
  const [{ headers, responseHeaders, query, body }, binary] = records;
  expect({ headers, responseHeaders, query, body }).toEqual({
    headers: { 'X-Ship': 'tug' },
    responseHeaders: { 'X-Id': '7' },
    query: { tag: '1,2', empty: '' },
    body: 'x'.repeat(1000),
  });
  expect(binary).not.toHaveProperty('body');
});

test('the console gets one argument, so that no URL is a format', async () => {
  const info = spyOn('info');
  const { url } = await serve();
  await client(url).addon(log()).get('/%s%c').text();
  expect(info.mock.calls).toEqual([[expect.stringContaining(`GET ${url}/%s%c 200 (1 attempt`)]]);
});

test('neither a URL, a body nor an error can forge a line', async () => {
  const written = spyOn('error');
  const forged = 'a\r\n\u2028\u2029\u0085\u001b[2Jb';
  const api = client((await serve()).url)
    .addon(log({ query: ['q'], body: true }))
    .use(() => Promise.reject(Object.assign(new Error(forged), { name: forged })));
  await rejection(api.url(forged).query({ q: forged }).post(forged));
  expect(written.mock.calls).toEqual([[expect.stringMatching(/^[ -~]+$/)]]);
  expect(written.mock.calls[0][0]).toContain('a\\u000d\\u000a');
});

test.each([
  ['app://ship/a', { origin: 'app://ship', path: '/a' }],
  ['data:,secret', { origin: 'data://', path: '' }],
])('%s is logged as %j', async (url, expected) => {
  const { api, records } = logged(url);
  await api.transport(async () => new Response()).get();
  expect(records).toMatchObject([expected]);
});

test('a logger that throws is reported, and the call goes on', async () => {
  const reported = spyOn('error');
  const fault = new Error('Disk full');
  const fail = () => {
    throw fault;
  };
  const logger = { info: fail, warn: fail, error: fail };
  expect(
    await client((await serve()).url)
      .addon(log({ logger }))
      .get()
      .json(),
  ).toEqual({ ok: true });
  expect(reported.mock.calls).toEqual([[fault]]);
});

fullTest.each([{ logger: {} }, { headers: 'a' }, { query: [1] }, { body: 1 }, { level: 'info' }])(
  '%j is refused',
  (options) => expect(() => log(options)).toThrow(TypeError),
);

fullTest.each(['headers', 'responseHeaders'])(
  '%s refuses what cannot be a header name',
  (option) => {
    expect(() => log({ [option]: ['x-request-id:'] })).toThrow('a header name');
  },
);
