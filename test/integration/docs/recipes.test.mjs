// Runs the code of the guide and of the manual's recipes, as it stands there, against a server.
import assert from 'node:assert/strict';
import { createHash, randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { hawser, isHawserError } from 'hawser';
import { cache, hooks, stop } from 'hawser/addons';
import { temporaryFolder } from '../package/run.mjs';
import { load } from './load.mjs';
import { inTurn, serve } from './serve.mjs';

async function recipe(context, name, answer, page = 'docs/recipes.md') {
  const { url, requests } = await serve(context, answer);
  const sent = () => requests.map((request) => `${request.method} ${request.url}`);
  return { ...(await load(page, name, url)), url, requests, sent };
}

async function guide(context, answer) {
  const layer = await recipe(context, 'api.ts', answer, 'docs/guide.md');
  const calls = await load('docs/guide.md', 'users.ts', layer.url);
  await layer.signIn('ada', 'secret');
  return { ...layer, ...calls };
}
const tokens = (token) => ({ json: { token, refreshToken: `for-${token}` } });

test("the guide's API layer", async (context) => {
  const ada = { id: 7, name: 'Ada' };
  const replies = inTurn(
    tokens('old'),
    { status: 401 },
    tokens('new'),
    { status: 503, headers: { 'retry-after': 0 } },
    { json: ada },
    { status: 404 },
    { json: [ada], headers: { 'x-total-count': 31 } },
    { status: 422, json: { title: 'Taken' } },
  );
  const layer = await guide(context, replies);
  assert.deepEqual([await layer.findUser(7), await layer.findUser(8)], [ada, null]);
  assert.deepEqual(await layer.searchUsers('A&a'), { users: [ada], total: 31 });
  assert.deepEqual(await layer.createUser('Ada'), { problem: 'Taken' });
  assert.deepEqual(layer.sent().slice(-2), ['GET /users?name=A%26a', 'POST /users']);
  assert.equal(layer.requests.at(-1).headers.authorization, 'Bearer new');
});

test('the guide goes to the login when the refresh is refused', async (context) => {
  const { session, findUser, requests } = await guide(
    context,
    inTurn(tokens('old'), { status: 401 }),
  );
  session.onEnd = context.mock.fn();
  await Promise.all([1, 2].map((id) => assert.rejects(findUser(id), { status: 401 })));
  assert.deepEqual([session.onEnd.mock.callCount(), session.tokens], [2, undefined]);
  assert.equal(requests.filter(({ url }) => url === '/session/refresh').length, 1);
});

test('the guide stays signed out when a refresh ends afterwards', async (context) => {
  const layer = await guide(context, ({ url }) => {
    if (url === '/session/refresh') layer.signOut();
    return url.startsWith('/session') ? tokens(url) : { status: 401 };
  });
  await assert.rejects(layer.findUser(1), { status: 401 });
  assert.deepEqual([layer.session.tokens, layer.requests.length], [undefined, 3]);
});

test('a typed replay', async (context) => {
  const replies = inTurn({ status: 401 }, { json: { name: 'Ada' } });
  const { loadProfile, requests } = await recipe(context, 'replay.ts', replies, 'docs/errors.md');
  assert.deepEqual(await loadProfile(async () => 'Bearer new'), { name: 'Ada' });
  assert.equal(requests[1].headers.authorization, 'Bearer new');
});

test('an addon that cancels the previous search', async (context) => {
  let second;
  const answer = (_, count) => {
    if (count > 1) return { json: ['rope'] };
    second = search('rop');
  };
  const { search } = await recipe(context, 'latest.ts', answer, 'docs/writing-addons.md');
  assert.deepEqual([await search('r'), await second], [undefined, ['rope']]);
});

test('an addon that resends', async (context) => {
  const { whenUnlocked } = await load('docs/writing-addons.md', 'unlock.ts');
  const { url, requests } = await serve(context, inTurn({ status: 423 }));
  const api = hawser(url).addon(whenUnlocked(2, 1));
  await assert.rejects(api.post({ a: 1 }).json(), { status: 423, attempts: 3 });
  assert.deepEqual(
    requests.map(({ body }) => String(body)),
    Array(3).fill('{"a":1}'),
  );
  await assert.rejects(api.post(new Blob(['a']).stream()).json(), { status: 423, attempts: 1 });
});

test('the addons that resend do not repeat a write that was redirected', async (context) => {
  const { whenUnlocked } = await load('docs/writing-addons.md', 'unlock.ts');
  const { again } = await load('docs/addon-reference.md', 'again.ts');
  for (const [status, addon] of [
    [423, whenUnlocked()],
    [425, { middleware: { retry: again } }],
  ]) {
    const { url, requests } = await serve(
      context,
      inTurn({ status: 303, headers: { location: '/done' } }, { status }),
    );
    await assert.rejects(hawser(url).addon(addon).post({}).json(), { status });
    assert.equal(requests.length, 2);
  }
});

test('middleware that follows the retry protocol', async (context) => {
  const { again } = await load('docs/addon-reference.md', 'again.ts');
  const { url, requests } = await serve(context, ({ headers }) =>
    headers.a ? { json: 1 } : { status: 425 },
  );
  const ask = (beforeRetry) =>
    hawser(url).use(again, 'retry').addon(hooks({ beforeRetry })).get().json();
  assert.equal(await ask(({ request }) => (request.headers.a = '1')), 1);
  await assert.rejects(
    ask(() => stop),
    { status: 425 },
  );
  assert.equal(requests.length, 3);
});

test('saving a file on Node', async () => {
  const { save } = await load('docs/files.md', 'save-on-node.ts');
  const folder = temporaryFolder();
  const path = await save(new File(['first'], 'a.txt'), folder);
  await assert.rejects(save(new File(['second'], 'a.txt'), folder), { code: 'EEXIST' });
  assert.equal(readFileSync(path, 'utf8'), 'first');
});

test("your app's own error", async (context) => {
  const { api, AppError } = await recipe(context, 'app-error.ts', inTurn({ status: 404 }));
  assert.equal(
    await api
      .get()
      .notFound(() => null)
      .json(),
    null,
  );
  await assert.rejects(
    api.get().json(),
    (error) => error instanceof AppError && error.cause.status === 404,
  );
});

test('typed error bodies', async (context) => {
  const replies = inTurn(
    { status: 409, json: { version: 3 } },
    { status: 500, json: { title: 'Down' } },
    { status: 502, text: '<p>' },
  );
  const { api } = await recipe(context, 'problems.ts', replies);
  assert.deepEqual([await api.get(), await api.get(), await api.get()], [3, 'Down', 'Unknown']);
});

test('uploading and downloading a file', async (context) => {
  const bytes = randomBytes(300_000);
  const { upload, download, requests } = await recipe(
    context,
    'files.ts',
    ({ url, headers }, count, response) => {
      if (count <= 2) return { status: count === 1 ? 503 : 201 };
      const from = Number(/\d+/.exec(headers.range)?.[0] ?? 0);
      const range = `bytes ${from}-${bytes.length - 1}/${bytes.length}`;
      if (from)
        return {
          status: 206,
          headers: { etag: '"1"', 'content-range': range },
          text: bytes.subarray(from),
        };
      response.writeHead(200, {
        'content-length': bytes.length,
        ...(url === '/good' && { etag: '"1"' }),
      });
      response.write(bytes.subarray(0, 1000), () => response.socket.end());
    },
  );
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'a'), bytes);
  await upload('a', join(folder, 'a'));
  assert.deepEqual(requests[1].body, bytes);
  await Promise.all([1, 2].map(() => download('good', join(folder, 'b'))));
  assert.equal(requests.at(-1).headers['accept-encoding'], 'identity');
  assert.deepEqual(readFileSync(join(folder, 'b')), bytes);
  await assert.rejects(download('cut', join(folder, 'c')), { code: 'RESUME_NO_VALIDATOR' });
  assert.deepEqual(readdirSync(folder).sort(), ['a', 'b']);
});

test('polling a 202', async (context) => {
  const soon = { 'retry-after': '0.01' };
  const replies = inTurn(
    { status: 202, headers: { ...soon, location: 'jobs/1' } },
    { status: 202, headers: soon, text: 'Accepted' },
    { status: 303, headers: { location: '/results/1' } },
    { json: 'done' },
    { status: 202, headers: { ...soon, location: 'other://elsewhere/' } },
    { status: 202 },
  );
  const { runJob, sent } = await recipe(context, 'poll.ts', replies);
  assert.equal(await runJob({}), 'done');
  assert.deepEqual(sent(), ['POST /jobs', 'GET /jobs/1', 'GET /jobs/1', 'GET /results/1']);
  await assert.rejects(runJob({}), /base's origin/);
  await assert.rejects(runJob({}), /without a Location/);
});

test('GraphQL errors', async (context) => {
  const errors = [{ message: 'No such field' }];
  const { graphql } = await recipe(
    context,
    'graphql.ts',
    inTurn({ json: { data: { a: 1 } } }, { json: { errors } }, {}),
  );
  assert.deepEqual(await graphql('{ a }'), { a: 1 });
  const error = await graphql('{ b }').catch((caught) => caught);
  assert.deepEqual([isHawserError(error, 'GraphQLError'), error.errors], [true, errors]);
  await assert.rejects(graphql('{ c }'), { name: 'ParseError' });
});

test('the login by cookie renews the session, and notices a sign-out', async (context) => {
  const replies = inTurn({ status: 401 }, { status: 204 }, { json: 'mine' }, { status: 401 });
  const { api, sent } = await recipe(context, 'cookie-api.ts', replies, 'docs/guide.md');
  assert.equal(await api.get('/me').json(), 'mine');
  await assert.rejects(api.get('/me'), { status: 401 });
  assert.deepEqual(sent(), [
    'GET /me',
    'POST /session/refresh',
    'GET /me',
    'GET /me',
    'POST /session/refresh',
  ]);
});

test("a JWT's expiry is read, and any other token has none", async () => {
  const { expiresAt } = await load('docs/auth.md', 'jwt.ts');
  const claims = Buffer.from(JSON.stringify({ name: 'Zoë ???>>>', exp: 7 })).toString('base64url');
  assert.deepEqual([`a.${claims}.b`, 'opaque', 'a.e30.b'].map(expiresAt), [
    7000,
    undefined,
    undefined,
  ]);
});

test("the app's own error also stands for a failure inside refresh", async (context) => {
  const { api, AppError } = await recipe(
    context,
    'app-error.ts',
    inTurn({ status: 401 }, { status: 503 }),
  );
  await assert.rejects(
    api.get('/me'),
    (error) => error instanceof AppError && error.message === 'Refused: 503',
  );
});

test('the Digest addon answers each redirect, stays on its origin, and lets the cache hit', async (context) => {
  const hash = (...parts) => createHash('sha256').update(parts.join(':')).digest('hex');
  const challenge = {
    'www-authenticate':
      'Digest realm="a, b", qop="auth,auth-int", algorithm=SHA-256, nonce="n", opaque="o"',
  };
  const other = await serve(context, inTurn({ status: 401, headers: challenge }));
  const moves = { '/old': '/new?a=1', '/away': other.url };
  const { digest, url, requests } = await recipe(
    context,
    'digest.ts',
    ({ method, url, headers, body }) => {
      const field = (name) => new RegExp(`\\b${name}="?([^",]*)`).exec(headers.authorization)?.[1];
      const expected = hash(
        hash('ada', 'a, b', 'secret'),
        'n',
        field('nc'),
        field('cnonce'),
        'auth',
        hash(method, url),
      );
      if (field('response') !== expected || field('opaque') !== 'o')
        return { status: 401, headers: challenge };
      if (moves[url]) return { status: 307, headers: { location: moves[url] } };
      return { text: `${url} ${body}`, headers: { 'cache-control': 'max-age=60' } };
    },
    'docs/writing-addons.md',
  );
  const base = hawser(url).addon(cache());
  const api = base.addon(digest('ada', 'secret'));
  assert.equal(await api.url('/old').post('cargo').text(), '/new?a=1 cargo');
  await api.get('/ships').text();
  const { length } = requests;
  assert.deepEqual([await api.get('/ships').text(), requests.length], ['/ships ', length]);
  for (const stranger of [base, base.addon(digest('ada', 'wrong'))])
    await assert.rejects(stranger.get('/ships'), { status: 401 });
  await assert.rejects(api.get('/away'), { status: 401 });
  assert.deepEqual(
    other.requests.map(({ headers }) => headers.authorization),
    [undefined],
  );
});
