import { describe, expect, test } from '@jest/globals';
import { breaker, cache, dedupe, retry } from 'hawser/addons';
import { client } from '../../support/client.js';
import { cut, rejection, reply, sequence, serve, status } from '../../support/server.js';
import { ask, FRESH, pass, twice, versions } from './setup.js';

describe.each([
  ['first', (addons) => addons],
  ['last', (addons) => addons.reverse()],
])('with the cache added %s', (_, order) => {
  async function combined(handler, ...addons) {
    const server = await serve(handler);
    return { server, api: client(server.url).addon(...order([cache(), ...addons])) };
  }
  const burst = (api) => Promise.all([1, 2, 3].map(() => api.get().text()));

  test('dedupe makes one request of many misses, and one of many validations', async () => {
    const { api, server } = await combined(
      versions({ ...FRESH, etag: '"a"' }, { validates: {} }),
      dedupe(),
    );
    for (const sent of [1, 2]) {
      expect([...(await burst(api)), ...(await burst(api))]).toEqual(Array(6).fill('v1'));
      expect(await ask(api)).toBe('hit v1');
      expect(server.requests).toHaveLength(sent);
      pass(61);
    }
  });

  test('dedupe keeps users apart', async () => {
    const { api } = await combined(
      (request, response) => reply(request.headers.authorization, 200, FRESH)(request, response),
      dedupe(),
    );
    const both = () => Promise.all([ask(api.auth('a')), ask(api.auth('b'))]);
    expect([...(await both()), ...(await both())]).toEqual(['miss a', 'miss b', 'hit a', 'hit b']);
  });

  test.each([
    ['a 503', status(503)],
    ['a cut body', cut('v', 200, FRESH)],
  ])('retry gets past %s, and its success is stored', async (_, failure) => {
    const { api, server } = await combined(
      sequence(failure, versions()),
      retry({ delay: () => 1 }),
      dedupe(),
      breaker(),
    );
    expect([await api.get().text(), await ask(api)]).toEqual(['v1', 'hit v1']);
    expect(server.requests).toHaveLength(2);
  });

  test('hits go on while the circuit is open, and do not close it', async () => {
    const { api } = await combined(
      sequence(versions(), status(500)),
      breaker({ minimumRequests: 2, threshold: 0.5 }),
    );
    await ask(api);
    await rejection(api.get('/other'));
    expect(await twice(api)).toEqual(['hit v1', 'hit v1']);
    expect((await rejection(api.get('/other'))).name).toBe('CircuitOpenError');
  });
});
