import { afterEach, describe, expect, jest, test } from '@jest/globals';
import {
  bearer,
  clientCredentials,
  events,
  forgetTokens,
  hooks,
  paginate,
  retry,
} from 'hawser/addons';
import { client } from '../../support/client.js';
import { json, reply, serve, until } from '../../support/server.js';
import { gate, times } from '../held.js';

/** Takes the token "new" alone, and says which path it has refused. */
async function connect(addon) {
  const server = await serve((request, response) =>
    (request.headers.authorization === 'Bearer new' ? json('in') : json(`out ${request.url}`, 401))(
      request,
      response,
    ),
  );
  const api = client(server.url)
    .addon(addon)
    .unauthorized(({ data }) => data);
  return {
    get: (path = '/') => api.get(path).json(),
    sent: () => server.requests.map(({ headers }) => headers.authorization?.slice(7)),
  };
}

test.each([
  ['the store is then empty', (store) => ({ token: () => store.token })],
  ['user names them', () => ({ token: () => 'old', user: () => 'ada' })],
])(
  "a refresh that gives null sends each call's own 401 to its catchers, if %s",
  async (_, optionsOf) => {
    const store = { token: 'old' };
    let refusals = 0;
    const shouldRefresh = () => void refusals++;
    const refresh = jest.fn(async () => (await until(() => refusals === 3), (store.token = null)));
    const { get, sent } = await connect(bearer({ ...optionsOf(store), refresh, shouldRefresh }));
    expect(await Promise.all(times(3, (n) => get(`/${n}`)))).toEqual([
      'out /0',
      'out /1',
      'out /2',
    ]);
    expect([refresh.mock.calls.length, sent().length]).toEqual([1, 3]);
  },
);

test('an old token never leads to its replacement', async () => {
  const { get, sent } = await connect(bearer({ token: () => 'old', refresh: () => 'new' }));
  await get();
  await get();
  expect(sent()).toEqual(['old', 'new', 'old', 'new']);
});

test('a refresh that outlasts forgetTokens() gives its call nothing', async () => {
  const answer = gate();
  const refresh = jest.fn(() => null).mockImplementationOnce(() => answer.promise);
  const auth = bearer({ token: () => null, refresh });
  const { get, sent } = await connect(auth);
  const waiting = get();
  await until(() => refresh.mock.calls.length);
  forgetTokens(auth);
  answer.open('new');
  expect([await waiting, await get(), sent()]).toEqual(['out /', 'out /', [undefined, undefined]]);
});

test('clientCredentials forgets its token, and other addons are refused', async () => {
  const issuer = await serve(json({ access_token: 'new', expires_in: 600 }));
  const auth = clientCredentials({ tokenUrl: issuer.url, clientId: 'id', clientSecret: 'secret' });
  const { get } = await connect(auth);
  await get();
  forgetTokens(auth);
  await get();
  expect(issuer.requests).toHaveLength(2);
  expect(() => forgetTokens(retry())).toThrow('must be the result of bearer()');
});

/** A server that answers Ada as it is told, and Bo with his own data. `switchUser` signs her out and him in. */
async function twoUsers(answerAda, options = {}) {
  const store = { token: 'ada' };
  const auth = bearer({ token: () => store.token, refresh: () => store.token, ...options });
  const switchUser = () => ((store.token = 'bo'), forgetTokens(auth));
  const { url, requests } = await serve((request, response) => {
    const { authorization } = request.headers;
    const answer =
      authorization === 'Bearer ada' ? answerAda : json(['of bo'], authorization ? 200 : 401);
    answer(request, response);
  });
  const sent = () => requests.map(({ headers }) => headers.authorization?.slice(7));
  return { api: client(url).addon(auth), auth, store, switchUser, sent };
}

test("a retry after a sign-out does not go out with the next user's token", async () => {
  const { api, switchUser, sent } = await twoUsers(json('', 503));
  const call = api.addon(retry({ delay: () => 0, onRetry: switchUser })).put({ name: 'Ada' });
  expect([await call.unauthorized(() => 'out').json(), sent()]).toEqual([
    'out',
    ['ada', undefined],
  ]);
});

test('a retry keeps a token that is the same after forgetTokens()', async () => {
  const { api, auth, sent } = await twoUsers(json('', 503));
  const call = api
    .addon(retry({ limit: 1, delay: () => 0, onRetry: () => forgetTokens(auth) }))
    .get();
  await call.serverError(() => {}).json();
  expect(sent()).toEqual(['ada', 'ada']);
});

test.each([
  [
    'a stream that reconnects',
    reply('data: 1\n\n', 200, { 'content-type': 'text/event-stream' }),
    (api) =>
      api
        .addon(events())
        .get()
        .events({ reconnect: { delay: 0 } }),
  ],
  [
    'the next page',
    reply('[1]', 200, { link: '</2>; rel=next' }),
    (api) => api.addon(paginate()).paginate(),
  ],
])('nor does %s', async (_, answer, read) => {
  const { api, switchUser, sent } = await twoUsers(answer);
  const items = read(api);
  await items.next();
  switchUser();
  await expect(items.next()).rejects.toMatchObject({ status: 401 });
  expect(sent()).toEqual(['ada', undefined]);
});

test("nor does a catcher's replay", async () => {
  const { api, switchUser, sent } = await twoUsers(json('', 409));
  const call = api
    .post({ by: 'Ada' })
    .conflict((_, request) => (switchUser(), request.send().json()));
  await expect(call.json()).rejects.toMatchObject({ status: 401 });
  expect(sent()).toEqual(['ada', undefined]);
});

test('nor does a call that had yet to ask for its token', async () => {
  const { api, switchUser, sent } = await twoUsers(json(''));
  const call = api.post({ by: 'Ada' }).json();
  switchUser();
  await expect(call).rejects.toMatchObject({ status: 401 });
  expect(sent()).toEqual([undefined]);
});

test("a catcher's replay of a 401 after a new sign-in has the new token", async () => {
  const { api, switchUser } = await twoUsers(json('', 401), { refresh: () => null });
  const call = api.get().unauthorized((_, request) => (switchUser(), request.send().json()));
  expect(await call.json()).toEqual(['of bo']);
});

test('under a lock, a write is not replayed as the user whom another tab has signed in', async () => {
  const refuse = (request, response) => ((store.token = 'bo'), json('', 401)(request, response));
  const { api, store, sent } = await twoUsers(refuse, { lock: 'auth', user: () => store.token });
  await expect(api.post({ by: 'Ada' }).json()).rejects.toMatchObject({ status: 401 });
  expect(sent()).toEqual(['ada']);
});

describe.each([401, 503])('a write that gets a %i once another user has signed in', (code) => {
  test.each([
    ['with user', (store) => ({ user: () => store().token })],
    ['without user', () => ({})],
  ])('is not sent as them, %s', async (_, optionsOf) => {
    const refuse = (request, response) => ((store.token = 'bo'), json('', code)(request, response));
    const { api, store, sent } = await twoUsers(
      refuse,
      optionsOf(() => store),
    );
    await expect(
      api
        .addon(retry({ delay: () => 0 }))
        .put({ by: 'Ada' })
        .json(),
    ).rejects.toThrow('status');
    expect(sent()).not.toContain('bo');
  });
});

test('nor is a write whose user changes straight after the verb', async () => {
  const { api, store, sent } = await twoUsers(json(''), { user: () => store.token });
  const call = api.put({}).json();
  store.token = 'bo';
  await expect(call).rejects.toMatchObject({ status: 401 });
  expect(sent()).toEqual([undefined]);
});

test('nor is a write that a hook has held up meanwhile', async () => {
  const { api, store, sent } = await twoUsers(json(''), { user: () => store.token });
  const call = api.addon(hooks({ beforeRequest: () => void (store.token = 'bo') })).put({});
  await expect(call.json()).rejects.toMatchObject({ status: 401 });
  expect(sent()).toEqual([undefined]);
});

test("a write's retry takes the token that another call's refresh gave in its place", async () => {
  const { api, store, sent } = await twoUsers(
    (request, response) => json('', request.method === 'PUT' ? 503 : 401)(request, response),
    { refresh: () => (store.token = 'renewed') },
  );
  await api
    .addon(retry({ delay: () => 0, onRetry: () => api.get().json() }))
    .put({})
    .json();
  expect(sent()).toEqual(['ada', 'ada', 'renewed', 'renewed']);
});

test("with user, forgetTokens() leaves another user's call alone", async () => {
  const refuse = (request, response) => (forgetTokens(auth), json('', 401)(request, response));
  const { api, auth } = await twoUsers(refuse, { user: () => 'ada', refresh: () => 'renewed' });
  expect(await api.put({}).json()).toEqual(['of bo']);
});

afterEach(() => void (delete globalThis.navigator, delete globalThis.location));

test.each([
  ['a page takes a lock by default', true, undefined, 1],
  ['a page takes none under lock: false', true, false, 0],
  ['a server takes none, even by name', false, 'auth', 0],
])('%s', async (_, isPage, lock, count) => {
  const request = jest.fn(async (_name, _options, hold) => hold());
  Object.defineProperty(globalThis, 'navigator', {
    value: { locks: { request } },
    configurable: true,
  });
  if (isPage) globalThis.location = new URL('http://127.0.0.1');
  const { get } = await connect(bearer({ token: () => 'old', refresh: () => 'new', lock }));
  expect([await get(), request.mock.calls.length]).toEqual(['in', count]);
});

test.each([
  ['no Web Locks', {}],
  [
    'Web Locks that are refused',
    { locks: { request: () => Promise.reject(new Error('SecurityError')) } },
  ],
])('with %s, lock changes nothing', async (_, value) => {
  Object.defineProperty(globalThis, 'navigator', { value, configurable: true });
  globalThis.location = new URL('http://127.0.0.1');
  const { get } = await connect(bearer({ token: () => 'old', refresh: () => 'new', lock: 'auth' }));
  expect(await get()).toBe('in');
});
