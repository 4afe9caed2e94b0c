import { describe, expect, test } from '@jest/globals';
import { fullTest } from '../support/build.js';
import { client } from '../support/client.js';
import { endless, json, rejection, serve, status, until } from '../support/server.js';

describe.each(['post', 'put', 'patch'])('.%s()', (verb) => {
  test.each([[['/7/cancel']], [['/login', 'text']], [['/']], [['/a?b=c', { d: 1 }]]])(
    'refuses %j, and shows the way',
    (given) => {
      expect(() => client('http://127.0.0.1')[verb](...given)).toThrow(`.url(path).${verb}()`);
    },
  );

  test('sends other text, and a path that is set as the body', async () => {
    const server = await serve();
    const api = client(server.url);
    await api[verb]('/* a comment */').text();
    await api.body('/etc/hosts')[verb]().text();
    expect(server.requests.map(({ body }) => String(body))).toEqual([
      '/* a comment */',
      '/etc/hosts',
    ]);
  });
});

describe.each(['get', 'head', 'delete'])('.%s(path, values)', (verb) => {
  test('fills the placeholders', async () => {
    const server = await serve();
    await client(server.url)[verb]('/users/{id}/{+file}', { id: 'a/b', file: 'c/d e' }).text();
    expect(server.requests[0].url).toBe('/users/a%2Fb/c/d%20e');
  });

  test.each([
    ['/users/{id}', {}, '{id}'],
    ['/users/{id}', { id: '..' }, '{id}'],
    ['/users/{id}/:tab', { id: 1, tab: 2 }, '{tab}'],
    ['/users', { params: { id: 7 } }, 'a path alone'],
  ])('refuses %s with %j', (path, values, message) => {
    expect(() => client('http://127.0.0.1')[verb](path, values)).toThrow(message);
  });
});

describe('.discard()', () => {
  test('gives undefined, and frees the connection of a body without end', async () => {
    const server = await serve(endless());
    expect(await client(server.url).post({}).discard()).toBeUndefined();
    await until(() => server.requests[0].aborted);
  });

  test('still fails for a refused status, and runs the catchers', async () => {
    const api = client((await serve(json({ why: 'gone' }, 404))).url);
    expect((await rejection(api.get().discard())).data).toEqual({ why: 'gone' });
    expect(
      await api
        .get()
        .notFound(() => 'caught')
        .discard(),
    ).toBe('caught');
  });

  test('ends the call once, also without a body', async () => {
    const outcomes = [];
    const api = client((await serve(status(204))).url).addon({
      onOutcome: ({ failed }) => outcomes.push(failed),
    });
    await api.delete().discard();
    expect(outcomes).toEqual([false]);
  });
});

test('a promise or a function in the place of a query or of headers is refused', () => {
  for (const method of ['query', 'headers'])
    for (const value of [Promise.resolve({ a: 1 }), () => ({ a: 1 })])
      expect(() => client('http://127.0.0.1')[method](value)).toThrow(/must be an object/);
});

test('a URL is refused as the body', () => {
  expect(() => client('http://127.0.0.1').post(new URL('http://127.0.0.1/7'))).toThrow(
    '.url(path)',
  );
});

fullTest('NaN fills no placeholder', () => {
  expect(() => client('http://127.0.0.1').delete('/{id}', { id: NaN })).toThrow('{id} must be');
});
