import { Readable } from 'node:stream';
import { describe, expect, test } from '@jest/globals';
import * as full from 'hawser';
import { events, lines, log, queryStyle } from 'hawser/addons';
import * as core from 'hawser/core';
import { all } from '../addons/streams/reading.js';
import { json, rejection, reply, reset, sequence, serve, status } from '../support/server.js';

const { hawser, hooks, retry } = core;
const api = hawser('http://127.0.0.1:1');
const quick = (options = {}) => retry({ delay: () => 0, ...options });

test('it has the error classes of hawser', () => {
  const names = Object.keys(core).filter((name) => name.endsWith('Error') && name in full);
  expect(names).toHaveLength(12);
  for (const name of names) expect(core[name]).toBe(full[name]);
});

test.each([
  ['a nested query', () => api.query({ a: { b: 1 } })],
  ['a list of lists', () => api.query({ a: [[1]] })],
  ['{+name}', () => api.url('/{+path}', { path: 'a/b' })],
  ['a password', () => hawser('https://ada:SECRET@a.test')],
  ['a mistyped password', () => hawser('ada:SECRET@a.test')],
  ['a Node stream', () => api.post(Readable.from(['a']))],
  ['a Content-Length', () => api.headers({ 'content-length': 2 }).post(new Blob(['ab', 'cd']))],
  ['a body factory', () => api.post(() => 'a')],
  ['an object as a form', () => api.content('application/x-www-form-urlencoded').post({ a: 1 })],
  [
    'an encoding',
    () =>
      api
        .use(() => new Response())
        .get()
        .text({ encoding: 'gbk' }),
  ],
  ['a query style', () => api.addon(queryStyle()).get()],
  ["an option of hawser's retry", () => retry({ attemptTimeout: 1 })],
  ["a hook of hawser's", () => hooks({ init() {} })],
])('it refuses %s, and names hawser', async (_, act) => {
  const error = await rejection((async () => act())());
  expect(error.name).toBe('TypeError');
  expect(error.message).toMatch(/must be used with hawser, not hawser\/core$/);
  expect(error.stack).not.toContain('SECRET');
});

test('an address in a path or a query is no password', () => {
  expect(api.url('/@me?to=a@b.test').toUrl()).toBe('http://127.0.0.1:1/@me?to=a@b.test');
  expect(hawser('https://a.test/users/@me').toUrl()).toBe('https://a.test/users/@me');
});

test('a query that was cut inside an emoji is sent as by hawser', () => {
  const query = { q: 'hi 😀'.slice(0, 4) };
  for (const entry of [core, full])
    expect(entry.hawser('https://a.test/').query(query).toUrl()).toMatch(/\?q=hi%20%EF%BF%BD$/);
});

test.each([Infinity, 2 ** 31])('a timeout of %d does not end the call at once', async (ms) => {
  const slow = () => new Promise((resolve) => setTimeout(resolve, 20, new Response('late')));
  expect(await api.timeout(ms).transport(slow).get().text()).toBe('late');
});

test('openapi gives the client itself', () => {
  expect(core.openapi(api)).toBe(api);
  expect(() => core.openapi('https://a.test')).toThrow('must be a client');
});

test('events() and lines() each add their own readers', async () => {
  const { url } = await serve(reply('data: a\n\n', 200, { 'content-type': 'text/event-stream' }));
  const withEvents = hawser(url).addon(events()).get();
  const withLines = hawser(url).addon(lines()).get();
  expect([withEvents.lines, withLines.events]).toEqual([undefined, undefined]);
  expect(await Promise.all([all(withEvents.events()), all(withLines.lines())])).toEqual([
    [{ event: 'message', data: 'a', id: undefined }],
    ['data: a', ''],
  ]);
});

describe('its retry', () => {
  test('repeats a GET after a reset and a 503, and tells the other addons', async () => {
    const { url } = await serve(sequence(reset(), status(503), json('ok')));
    const events = [];
    const note = (record) => events.push(record.event);
    const logger = { info: note, warn: note, error: note };
    expect(await hawser(url).addon(quick(), log({ logger })).get().json()).toBe('ok');
    expect(events).toEqual(['retry', 'retry', 'call']);
  });

  test.each([
    ['a POST', (client) => client.post('a'), {}, 1],
    ['a POST that is marked safe', (client) => client.context({ idempotent: true }).post(), {}, 3],
    ['a listed POST', (client) => client.post(), { methods: ['POST'], limit: 1 }, 2],
    ['a stream', (client) => client.put(new Blob(['a']).stream()), {}, 1],
    ['a GET under a limit of NaN', (client) => client.get(), { limit: NaN }, 1],
    ['an unlisted status', (client) => client.get(), { statusCodes: [500] }, 1],
    ['what shouldRetry refuses', (client) => client.get(), { shouldRetry: async () => false }, 1],
    [
      'what is marked unsafe',
      (client) => client.context({ idempotent: false }).get(),
      { shouldRetry: () => true },
      1,
    ],
  ])('sends %s as often as it may', async (_, send, options, count) => {
    const { url, requests } = await serve(status(503));
    const error = await rejection(send(hawser(url).addon(quick(options))));
    expect([error.status, error.attempts, requests.length]).toEqual([503, count, count]);
  });

  test.each([
    ['0.02', 20],
    ['61', undefined],
    ['30', undefined],
    [new Date(Date.now() + 3_600_000).toUTCString(), undefined],
  ])(
    'takes Retry-After: %s for a wait of %s, within 60 s and the timeout',
    async (value, delay) => {
      const { url } = await serve(reply('', 429, { 'retry-after': value }));
      let planned;
      const watcher = { onRetry: (state) => (planned = state.delay) };
      await rejection(hawser(url).timeout(20_000).addon(retry(1), watcher).get());
      expect(planned).toBe(delay);
    },
  );
});

describe('its hooks', () => {
  test('may answer, replace a response and replace an error', async () => {
    const answering = hooks({ beforeRequest: () => Response.json('answered') });
    expect(await api.addon(answering).get().json()).toBe('answered');

    const { url } = await serve(status(500));
    const replacing = hooks({ afterResponse: () => Response.json('replaced') });
    expect(await hawser(url).addon(replacing).get().json()).toBe('replaced');

    const own = new Error('own');
    expect(
      await rejection(
        hawser(url)
          .addon(hooks({ beforeError: () => own }))
          .get(),
      ),
    ).toBe(own);
  });
});
