import { describe, expect, test } from '@jest/globals';
import { sequence, serve, status, until } from '../../support/server.js';
import { ask, FRESH, setup, versions } from './setup.js';

function resource(write = status(204), read = versions()) {
  return (request, response) => (request.method === 'GET' ? read : write)(request, response);
}

describe.each([
  ['the default store', () => ({})],
  ['a Map', () => ({ store: new Map() })],
])('in %s', (_, options) => {
  test.each(['POST', 'PUT', 'PATCH', 'DELETE', 'PURGE'])(
    '%s outdates its URL alone',
    async (method) => {
      const { api } = await setup(resource(), options());
      await ask(api, '/a');
      await ask(api, '/b');
      await api.url('/a').send(method);
      expect([await ask(api, '/a'), await ask(api, '/b')]).toEqual(['miss v3', 'hit v2']);
    },
  );

  test("one user's write outdates everyone's entry", async () => {
    const { api } = await setup(resource(), options());
    const [first, second] = [api.auth('Bearer a'), api.auth('Bearer b')];
    for (const each of [first, second, api]) await ask(each);
    await first.put('x');
    expect([await ask(first), await ask(second), await ask(api)]).toEqual([
      'miss v4',
      'miss v5',
      'miss v6',
    ]);
  });

  test('a read that a write overtook is not stored', async () => {
    let held;
    const read = sequence((_, response) => (held = response), versions());
    const { api } = await setup(resource(status(204), read), options());
    const slow = ask(api);
    await until(() => held);
    await api.put('x');
    held.writeHead(200, FRESH).end('old');
    expect([await slow, await ask(api)]).toEqual(['miss old', 'miss v1']);
  });
});

test.each([
  ['POST', 400],
  ['POST', 500],
  ['OPTIONS', 200],
])('%s with a %i outdates nothing', async (method, code) => {
  const { api } = await setup(resource(status(code)));
  await ask(api);
  await api
    .acceptStatus(() => true)
    .send(method)
    .text();
  expect(await ask(api)).toBe('hit v1');
});

test.each(['location', 'content-location'])(
  '%s is outdated too, on the same origin only',
  async (name) => {
    const { api, server } = await setup(resource(status(201, { [name]: '/a#top' })));
    const other = await serve(status(201, { [name]: `${server.url}/a` }));
    await ask(api, '/a');
    await api.base(other.url).post('x').text();
    expect(await ask(api, '/a')).toBe('hit v1');
    await api.post('x', '/b').text();
    expect(await ask(api, '/a')).toBe('miss v2');
  },
);
