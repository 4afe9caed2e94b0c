import { setTimeout as sleep } from 'node:timers/promises';
import { expect, jest, test } from '@jest/globals';
import { hawser } from 'hawser';

const transport = jest.fn(async () => new Response());

const api = hawser('https://api.test').transport(transport);

const circular = {};
circular.self = circular;

test.each(
  [
    () => hawser(5),
    () => hawser(null),
    () => hawser('https://'),
    () => api.base(undefined),
    () => api.url(undefined),
    () => api.query(5),
    () => api.query({ at: new Date(NaN) }),
    () => api.headers('a: b'),
    () => api.auth({}),
    () => api.timeout('5'),
    () => api.timeout(-1),
    () => api.timeout(NaN),
    () => api.timeout(2 ** 31),
    () => api.signal(new AbortController()),
    () => api.maxBytes(-1),
    () => api.acceptStatus(200),
    () => api.codec({}),
    () => api.codec({ parse: 1 }),
    () => api.options(null),
    () => api.options({ method: 'POST' }),
    () => api.context('a'),
    () => api.transport({}),
    () => api.use({}),
    () => api.use(() => {}, 'later'),
    () => api.addon(() => ({})),
    () => api.without(),
    () => api.notFound(null),
    () => api.catcher('404', () => {}),
    () => api.send('GET /'),
    () => api.get('/users/{id}'),
    () => api.post(Symbol()),
    () => api.base('').get(),
    () => api.base('api.test:3000/x').get(),
    () => api.body('a').get(),
    () => api.json({}).head(),
  ].map((act) => [String(act), act]),
)('%s throws at once and says what was expected', async (_, act) => {
  expect(act).toThrow(
    expect.objectContaining({
      name: expect.stringMatching(/^(Type|Range)Error$/),
      message: expect.stringContaining('must'),
    }),
  );
  await sleep(0);
  expect(transport).not.toHaveBeenCalled();
});

test('a body that JSON cannot hold throws at once', () => {
  expect(() => api.post(circular)).toThrow(/circular/);
});

test.each(['post', 'put', 'patch'])('%s(path, object) gives the right order', (verb) => {
  expect(() => api[verb]('/users', { a: 1 })).toThrow(`.${verb}(body, path)`);
});

test.each([
  ['a promise as the body', (api) => api.post(Promise.resolve({ a: 1 })), /not a Promise/],
  ['a Map as the body', (api) => api.post(new Map([['a', 1]])), /not a Map/],
  ['a promise in a query', (api) => api.query({ a: Promise.resolve(1) }), /"a"/],
  ['a swapped body with an href', (api) => api.post('/marks', { href: '/x' }), /body, path/],
  ['a swapped URL', (api) => api.post(new URL('http://127.0.0.1/a'), { a: 1 }), /body, path/],
  ['a mistyped scheme', (api) => api.base('htp://127.0.0.1').get(), /https:/],
])('%s is refused at once', (_, use, message) => {
  expect(() => use(hawser('http://127.0.0.1'))).toThrow(message);
});

test.each([
  '/users/:id',
  ':id/posts',
  '/users?id=:id',
  '/users/<id>',
  '/users/[id]',
  '/$id',
  '/{{id}}',
])('a value for %s points to {id}', (path) => {
  expect(() => hawser('http://127.0.0.1').url(path, { id: 7 })).toThrow(/written as \{id\}/);
});

test('a colon that is no placeholder stays', () => {
  const api = hawser('http://127.0.0.1');
  expect(api.url('/{id}:id/:idle', { id: 7 }).toUrl()).toBe('http://127.0.0.1/7:id/:idle');
  expect(api.url('/:idle', { id: 7 }).toUrl()).toBe('http://127.0.0.1/:idle');
});

test('an argument that would be ignored is refused', () => {
  const api = hawser('http://127.0.0.1');
  expect(() => api.get('/users', { params: { id: 7 } })).toThrow(/path alone/);
  expect(() => api.url('/users', true)).toThrow(/second argument/);
});
