import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, jest, test } from '@jest/globals';
import { bearer, dedupe, limit, redirects } from 'hawser/addons';
import { fullTest } from '../../support/build.js';
import { printedBy } from '../../support/child.js';
import { client } from '../../support/client.js';
import { endless, rejection, reply, sequence, serve, status, until } from '../../support/server.js';
import { gate, held, times } from '../held.js';
import { quickRetry } from '../script.js';
import { accepting, storing, tokensSeen } from './token-server.js';

const connect = (server, refresh, options = {}) =>
  client(server.url).addon(bearer({ ...storing(refresh), ...options }));

test('many calls from derived clients share one refresh, and each is replayed with its body', async () => {
  const server = await accepting('new');
  const refresh = jest.fn(() => until(() => server.requests.length === 10).then(() => 'new'));
  const api = connect(server, refresh);
  const answers = await Promise.all(times(10, (n) => api.url(`/${n}`).post({ n }).json()));
  expect(answers).toEqual(times(10, (n) => ({ n })));
  expect(refresh.mock.calls).toMatchObject([[{ token: 'old' }]]);
  await api.get().text();
  expect(tokensSeen(server)).toEqual([...times(10, () => 'old'), ...times(11, () => 'new')]);
});

test.each(['GET', 'POST'])(
  'a 401 to a %s that arrives after the refresh starts no other',
  async (method) => {
    const server = await held();
    const refresh = jest.fn(() => 'new');
    const api = connect(server, refresh);
    const late = api.send(method).text();
    await server.arrived(1);
    const early = api.get().text();
    await server.answer(1, status(401));
    await server.answer(2);
    await early;
    await server.answer(0, status(401));
    await server.answer(3);
    expect(await late).toBe('ok');
    expect(tokensSeen(server)).toEqual(['old', 'old', 'new', 'new']);
    expect(refresh).toHaveBeenCalledTimes(1);
  },
);

test('a call is replayed once, and the next rejected token gets its own refresh', async () => {
  const server = await accepting('third');
  const api = connect(server, ({ token }) => (token === 'old' ? 'second' : 'third'));
  expect(await rejection(api.get())).toMatchObject({ status: 401 });
  await api.get().text();
  expect(tokensSeen(server)).toEqual(['old', 'second', 'second', 'third']);
});

test('a 403 starts no refresh', async () => {
  const refresh = jest.fn(() => 'new');
  expect(await rejection(connect(await serve(status(403)), refresh).get())).toMatchObject({
    status: 403,
  });
  expect(refresh).not.toHaveBeenCalled();
});

test.each([
  ['bytes', () => Buffer.from('rope')],
  ['a Blob', () => new Blob(['rope'])],
  ['a stream from a factory', () => () => new Blob(['rope']).stream()],
])('%s is replayed', async (_, make) => {
  expect(
    await connect(await accepting('new'), () => 'new')
      .post(make())
      .text(),
  ).toBe('rope');
});

test('a stream is not replayed, but the next call has the new token', async () => {
  const server = await accepting('new');
  const api = connect(server, () => 'new');
  expect(await rejection(api.post(new Blob(['rope']).stream()))).toMatchObject({ status: 401 });
  await api.get().text();
  expect(tokensSeen(server)).toEqual(['old', 'new']);
});

test("the 401's body is cancelled", async () => {
  const server = await serve(sequence(endless(401), reply('ok')));
  expect(
    await connect(server, () => 'new')
      .get()
      .text(),
  ).toBe('ok');
  await until(() => server.requests[0].aborted);
});

test('the abort of the call that began the refresh leaves it running for the others', async () => {
  const server = await accepting('new');
  const fresh = gate();
  const refresh = jest.fn((_) => fresh.promise);
  const api = connect(server, refresh);
  const controller = new AbortController();
  const first = rejection(api.signal(controller.signal).get());
  await until(() => refresh.mock.calls.length);
  const second = api.post('rope').text();
  await until(() => server.requests.length === 2);
  controller.abort('gone');
  expect(await first).toBe('gone');
  expect(refresh.mock.calls[0][0].request.signal?.aborted).toBeFalsy();
  fresh.open('new');
  expect(await second).toBe('rope');
  expect(tokensSeen(server)).toEqual(['old', 'old', 'new']);
  expect(refresh).toHaveBeenCalledTimes(1);
});

test("a failed refresh fails all its user's waiting calls with its cause, and a later call tries again", async () => {
  const server = await accepting('new');
  const cause = new Error('Signed out');
  let refusals = 0;
  const shouldRefresh = () => void refusals++;
  const refresh = jest
    .fn(async () => 'new')
    .mockImplementationOnce(async () => {
      await until(() => refusals === 3);
      throw cause;
    });
  const api = connect(server, refresh, { user: () => 'ada', shouldRefresh }).addon(quickRetry());
  for (const error of await Promise.all(times(3, () => rejection(api.get()))))
    expect(error).toBe(cause);
  expect(await api.post('rope').text()).toBe('rope');
  expect(refresh).toHaveBeenCalledTimes(2);
});

test.each([
  ['throws at once', () => JSON.parse('{'), { name: 'SyntaxError' }],
  ['gives no token', () => undefined, { name: 'TypeError' }],
  ['never ends', () => gate().promise, { name: 'TimeoutError', limit: 'refreshTimeout' }],
])('a refresh that %s fails its call alone', async (_, broken, expected) => {
  const refresh = jest.fn(() => 'new').mockImplementationOnce(broken);
  const api = connect(await accepting('new'), refresh, { refreshTimeout: 20 });
  expect(await rejection(api.get())).toMatchObject(expected);
  expect(await api.post('rope').text()).toBe('rope');
});

describe.each([
  ['at once', false],
  ['after an await', true],
])('a refresh that uses the same client %s', (_, waits) => {
  function through(server) {
    const api = connect(server, async () => {
      if (waits) await sleep(1);
      return api.post('new', '/token').text();
    }).addon(limit({ concurrency: 1 }), dedupe(), quickRetry());
    return api;
  }

  test('gives its token', async () => {
    const server = await serve(sequence(status(401), reply('new'), reply('ok')));
    expect(await through(server).get().text()).toBe('ok');
    expect(tokensSeen(server).at(-1)).toBe('new');
  });

  fullTest('fails if it gets a 401 itself, and does not wait for itself', async () => {
    const server = await accepting();
    const error = await rejection(through(server).get().text());
    expect([error.status, error.request.url]).toEqual([401, `${server.url}/token`]);
    expect(server.requests).toHaveLength(2);
  });
});

describe('with a token for each user', () => {
  function users(server, tokens) {
    const api = connect(
      server,
      ({ request: { context } }) => (tokens[context.user] = `${context.user}-new`),
      {
        token: ({ context }) => tokens[context.user],
      },
    );
    return (user) => api.context({ user }).get().text();
  }

  test('each rejected token has its own refresh', async () => {
    const server = await accepting('a-new', 'b-new');
    await Promise.all(['a', 'b'].map(users(server, { a: 'a-old', b: 'b-old' })));
    expect(tokensSeen(server).sort()).toEqual(['a-new', 'a-old', 'b-new', 'b-old']);
  });

  test('users who began with no token keep their own', async () => {
    const server = await accepting('a-new', 'b-new');
    const getAs = users(server, {});
    for (const user of ['a', 'b', 'a']) await getAs(user);
    expect(tokensSeen(server)).toEqual([undefined, 'a-new', undefined, 'b-new', 'a-new']);
  });
});

fullTest.each([
  [303, []],
  [302, []],
  [303, [redirects()]],
])('a write that a %i has answered is not sent again (%#)', async (code, addons) => {
  const server = await serve(
    sequence(status(code, { location: '/done' }), status(401), reply('ok')),
  );
  const api = connect(server, () => 'new').addon(...addons);
  expect((await rejection(api.post('rope'))).status).toBe(401);
  await api.get().text();
  expect(server.requests.map(({ method }) => method)).toEqual(['POST', 'GET', 'GET']);
  expect(tokensSeen(server).at(-1)).toBe('new');
});

fullTest('a write that is known to have gone on as itself is replayed', async () => {
  const server = await serve(sequence(status(307, { location: '/b' }), status(401), reply('ok')));
  expect(
    await connect(server, () => 'new')
      .addon(redirects())
      .post('rope')
      .text(),
  ).toBe('ok');
});

fullTest('a refresh that nobody waits for does not keep the process alive', async () => {
  const { url } = await accepting();
  const name = await printedBy(`
    import { bearer } from 'hawser/addons';
    const controller = new AbortController();
    const refresh = () => new Promise(() => setTimeout(() => controller.abort('gone'), 10));
    print(await client('${url}').addon(bearer({ token: () => null, refresh })).signal(controller.signal).get().catch(String));
  `);
  expect(name).toBe('gone');
});

test('without user, one waiter tries again after a failed refresh, and the others wait for that', async () => {
  let refusals = 0;
  const server = await accepting('new');
  const refresh = jest
    .fn(() => sleep(20, 'new'))
    .mockImplementationOnce(async () => {
      await until(() => refusals === 4);
      throw new Error('Offline');
    });
  const api = connect(server, refresh, { shouldRefresh: () => void refusals++ });
  const answers = await Promise.all(times(4, () => api.post('rope').text().catch(String)));
  expect(answers.sort()).toEqual(['Error: Offline', 'rope', 'rope', 'rope']);
  expect(refresh).toHaveBeenCalledTimes(2);
});

test.each([{ refresh: () => 'new' }, { token: 'old', refresh: () => 'new' }])(
  'refresh needs a token function (%#)',
  (options) => expect(() => bearer(options)).toThrow('a token function'),
);

test('without user, refreshes that fail in turn never run together', async () => {
  let [running, most, runs] = [0, 0, 0];
  const api = connect(await accepting('new'), async () => {
    most = Math.max(most, ++running);
    await sleep(20);
    running--;
    if (++runs < 3) throw new Error('Offline');
    return 'new';
  });
  await Promise.allSettled(times(5, () => api.get().text()));
  expect([most, runs]).toEqual([1, 3]);
});
