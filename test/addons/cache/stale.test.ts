import { describe, expect, test } from '@jest/globals';
import { breaker } from 'hawser/addons';
import { rejection, reply, reset, sequence, status, until } from '../../support/server.js';
import { ask, httpDate, pass, setup, twice, versions } from './setup.js';

describe('stale-while-revalidate', () => {
  const headers = { 'cache-control': 'max-age=60, stale-while-revalidate=60' };
  async function stale(...later) {
    const context = await setup(sequence(versions(headers), ...later));
    await ask(context.api);
    pass(70);
    return context;
  }

  test('answers at once, and refreshes once in the background', async () => {
    const held = [];
    const { api, server } = await stale((_, response) => held.push(response));
    expect(await Promise.all([ask(api), ask(api), ask(api)])).toEqual(Array(3).fill('stale v1'));
    await until(() => held.length);
    expect(await ask(api)).toBe('stale v1');
    held[0].writeHead(200, { ...headers, date: httpDate() }).end('new');
    await until(async () => (await ask(api)) === 'hit new');
    expect(server.requests).toHaveLength(2);
  });

  test("the refresh outlives the caller's signal", async () => {
    const { api } = await stale(reply('new', 200, { 'cache-control': 'max-age=600' }));
    const controller = new AbortController();
    expect(await api.signal(controller.signal).get().text()).toBe('v1');
    controller.abort();
    await until(async () => (await ask(api.options({ cache: 'only-if-cached' }))) === 'hit new');
  });

  test.each([
    ['a reset', reset(), 'NetworkError'],
    ['a 503', status(503, { 'cache-control': 'max-age=600' }), 'Error'],
  ])('%s is reported, and the entry stays', async (_, failure, name) => {
    const { api, errors } = await stale(failure);
    await ask(api);
    await until(() => errors.length, 3000);
    expect(errors[0].name).toBe(name);
    expect(await ask(api.options({ cache: 'only-if-cached' }))).toBe('stale v1');
  });

  test('a range is served as one, and the refresh asks for the whole', async () => {
    const { api, server } = await stale(versions(headers));
    expect(await ask(api.headers({ range: 'bytes=1-' }))).toBe('stale 1');
    await until(() => server.requests[1]?.closed);
    expect(server.requests[1].headers.range).toBeUndefined();
  });

  test('past the window the call waits for the origin', async () => {
    const { api } = await stale(reply('new'));
    pass(60);
    expect(await ask(api)).toBe('miss new');
  });
});

describe('stale-if-error', () => {
  async function failing(failure, directives = 'max-age=60, stale-if-error=60') {
    const context = await setup(sequence(versions({ 'cache-control': directives }), failure));
    await ask(context.api);
    pass(70);
    return context;
  }

  test.each([
    ...[500, 502, 503, 504].map((code) => [code, status(code)]),
    ['a reset', reset()],
    ['an error that could be stored', status(503, { 'cache-control': 'max-age=600' })],
    [
      'a bodiless error that could be stored',
      status(503, { 'cache-control': 'max-age=600', 'content-length': '0' }),
    ],
  ])('covers %s', async (_, failure) => {
    expect(await twice((await failing(failure)).api)).toEqual(['stale v1', 'stale v1']);
  });

  test('covers an open circuit', async () => {
    const { api, server } = await failing(status(500));
    const guarded = api.addon(breaker({ threshold: 2, minimumRequests: 2 }));
    await twice(guarded, '/other');
    expect((await rejection(guarded.get('/other'))).name).toBe('CircuitOpenError');
    expect(await ask(guarded)).toBe('stale v1');
    expect(server.requests).toHaveLength(3);
  });

  test('may come from the request', async () => {
    const { api } = await failing(status(500), 'max-age=60');
    expect(await ask(api.headers({ 'cache-control': 'stale-if-error=60' }))).toBe('stale v1');
  });

  test.each([
    [500, 'max-age=60'],
    [500, 'max-age=60, stale-if-error=5'],
    [500, 'max-age=60, stale-if-error=60, must-revalidate'],
    [404, undefined],
  ])('does not cover a %i under %s', async (code, directives) => {
    const { api } = await failing(status(code), directives);
    expect((await rejection(api.get())).status).toBe(code);
  });

  test("does not hide the caller's abort", async () => {
    const controller = new AbortController();
    const { api } = await failing(() => controller.abort('enough'));
    expect(await rejection(api.signal(controller.signal).get())).toBe('enough');
  });
});
