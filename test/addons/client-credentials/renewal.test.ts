import { inspect } from 'node:util';
import { afterEach, expect, jest, test } from '@jest/globals';
import { hawser } from 'hawser';
import { cache, clientCredentials, limit, log, retry } from 'hawser/addons';
import { fullTest } from '../../support/build.js';
import { client } from '../../support/client.js';
import {
  json,
  rejection,
  reply,
  reset,
  sequence,
  serve,
  stall,
  status,
  until,
} from '../../support/server.js';

const issue = (name, more = { expires_in: 600 }) =>
  json({ access_token: name, token_type: 'Bearer', ...more });
const echo = (request, response) => json(request.headers.authorization ?? null)(request, response);

async function setUp(answers, options = {}, handler = echo) {
  const issuer = await serve(sequence(...answers));
  const server = await serve(handler);
  const addon = clientCredentials({
    tokenUrl: `${issuer.url}/token`,
    clientId: 'id',
    clientSecret: 'hush hush',
    ...options,
  });
  return {
    api: client(server.url).addon(addon),
    asked: issuer.requests,
    sent: server.requests,
    addon,
  };
}

function skip(seconds) {
  const now = Date.now();
  jest.spyOn(Date, 'now').mockReturnValue(now + seconds * 1000);
}
afterEach(() => void jest.restoreAllMocks());

test.each(['BearerToken', 'Application Access Token'])('a %s is a bearer token', async (type) => {
  const { api } = await setUp([issue('a', { token_type: type })]);
  expect(await api.get().json()).toBe('Bearer a');
});

test('a token is renewed ahead of its expiry, once for all calls', async () => {
  const { api, asked } = await setUp([issue('a'), issue('b')], { params: { audience: 'x y' } });
  const many = () =>
    Promise.all(
      [1, 2, 3].map(() =>
        api
          .addon(limit({ concurrency: 1 }))
          .get()
          .json(),
      ),
    );
  expect(await many()).toEqual(Array(3).fill('Bearer a'));
  skip(530);
  expect(await api.get().json()).toBe('Bearer a');
  skip(15);
  expect(await many()).toEqual(Array(3).fill('Bearer b'));
  expect(asked.map(({ body }) => String(body))).toEqual(
    Array(2).fill('grant_type=client_credentials&audience=x+y'),
  );
});

test.each([
  [{}, 1],
  [{ expires_in: '30' }, 1],
  [{ expires_in: 15 }, 2],
  [{ expires_in: 0 }, 2],
])('with %j, two calls 10 s apart ask %i times', async (life, times) => {
  const { api, asked } = await setUp([issue('a', life)]);
  await api.get().json();
  skip(10);
  await api.get().json();
  expect(asked).toHaveLength(times);
});

test('while the issuer is down, the old token serves until it expires', async () => {
  const { api, asked } = await setUp([issue('a'), status(503)]);
  await api.get().json();
  skip(550);
  expect([await api.get().json(), await api.get().json(), asked.length]).toEqual([
    'Bearer a',
    'Bearer a',
    2,
  ]);
  skip(60);
  expect((await rejection(api.get())).tokenStatus).toBe(503);
});

test('a 401 is replayed once, and never with a stream', async () => {
  const { api, sent } = await setUp([issue('a'), issue('b'), issue('c')], {}, status(401));
  expect((await rejection(api.post('x'))).status).toBe(401);
  await rejection(api.post(new Blob(['x']).stream()));
  await rejection(api.get());
  expect(sent.map(({ headers }) => headers.authorization.at(-1)).join('')).toBe('abbcc');
});

test("one call's abort leaves the token request to the others, and the last one's ends it", async () => {
  const { api, asked } = await setUp([stall(), issue('a')]);
  const controllers = [new AbortController(), new AbortController()];
  const errors = controllers.map(({ signal }) => rejection(api.signal(signal).get()));
  await until(() => asked.length);
  controllers[0].abort();
  await errors[0];
  expect(asked[0].closed).toBe(false);
  controllers[1].abort();
  await until(() => asked[0].aborted);
  expect(await api.get().json()).toBe('Bearer a');
});

test.each([
  ['a reset', reset(), /failed with a NetworkError \(\w+\)/],
  ['silence', stall(), /did not answer within 100 ms/],
  ['a page', reply('<html>hush hush', 502), /answered 502/],
  ['a redirect', status(307, { location: '/elsewhere' }), /answered 307/],
  [
    'an error with 200',
    json({ error: 'invalid_scope' }),
    /without a bearer token \(invalid_scope\)/,
  ],
  ['another kind of token', issue('a', { token_type: 'DPoP' }), /without a bearer token/],
  [
    'an echo',
    json({ error: 'no hush hush', error_description: 'hush+hush, hush hush' }, 400),
    /answered 400$/,
  ],
])('%s from the issuer is a TokenError without the secret', async (_, answer, message) => {
  const { api, asked, sent } = await setUp([answer], {
    timeout: 100,
    authMethod: 'client_secret_post',
  });
  const error = await api.catcher('TokenError', (caught) => caught).get();
  expect(error.message).toMatch(message);
  expect(inspect(error, { showHidden: true, getters: true, depth: null })).not.toContain('hush');
  expect([asked.length, sent.length]).toEqual([1, 0]);
});

test("retry() asks again after the issuer's outage, but not after its refusal", async () => {
  const { api, asked } = await setUp([
    status(503),
    reset(),
    json({ error: 'invalid_client' }, 400),
  ]);
  const error = await rejection(api.addon(retry({ limit: 5, delay: () => 1 })).get());
  expect([error.code, asked.length]).toEqual(['invalid_client', 3]);
});

test('the log of its own client leaves the secret out', async () => {
  const info = jest.fn();
  const own = hawser().addon(log({ body: true, logger: { info, warn: info, error: info } }));
  const { api } = await setUp([issue('a')], { authMethod: 'client_secret_post', client: own });
  await api.get().json();
  expect(info).toHaveBeenCalledTimes(1);
  expect(JSON.stringify(info.mock.calls)).not.toContain('hush');
});

test('a client of its own can retry the token request', async () => {
  const { api } = await setUp([status(503), issue('a')], {
    client: hawser().addon(retry({ delay: () => 1 })),
  });
  expect(await api.get().json()).toBe('Bearer a');
});

test("the token stays on the call's origin, gives way to a header, and keeps cached answers apart", async () => {
  const cached = (request, response) =>
    json(request.headers.authorization, 200, { 'cache-control': 'max-age=60' })(request, response);
  const other = await serve(echo);
  const shared = cache();
  const { api } = await setUp([issue('a')], {}, cached);
  const { addon } = await setUp([issue('b')]);
  const answers = [api, api.addon(addon), api.auth('Own')].map(
    (one) => () => one.addon(shared).get().json(),
  );
  expect([await answers[0](), await answers[1](), await answers[2]()]).toEqual([
    'Bearer a',
    'Bearer b',
    'Own',
  ]);
  expect(
    await api
      .use((request, next) => next({ ...request, url: other.url }))
      .get()
      .json(),
  ).toBeNull();
});

fullTest.each([
  { clientSecret: undefined },
  { clientId: '' },
  { tokenUrl: 'a.test' },
  { authMethod: 'jwt' },
])('%p is refused', (wrong) => {
  const options = { tokenUrl: 'https://a.test', clientId: 'a', clientSecret: 'b', ...wrong };
  expect(() => clientCredentials(options)).toThrow(
    `clientCredentials ${Object.keys(wrong)} must be`,
  );
});

test("an issuer's 429 is retried after its Retry-After, for a POST too", async () => {
  const { api, asked, sent } = await setUp([status(429, { 'retry-after-ms': '80' }), issue('a')]);
  const waits = [];
  const onRetry = ({ delay }) => void waits.push(delay);
  expect(await api.addon(retry({ onRetry })).post({}).json()).toBe('Bearer a');
  expect([waits, asked.length, sent.length]).toEqual([[80], 2, 1]);
});

test('an issuer that has named a wait is not asked until it is over', async () => {
  const { api, asked } = await setUp([status(429, { 'retry-after': '30' }), issue('a')]);
  for (let call = 0; call < 3; call++)
    expect(await rejection(api.get())).toMatchObject({ tokenStatus: 429, wasSent: false });
  expect(asked).toHaveLength(1);
  skip(31);
  expect(await api.get().json()).toBe('Bearer a');
});
