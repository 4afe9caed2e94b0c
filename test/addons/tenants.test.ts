// What a service needs that calls for many tenants, and what its operator sees.
import { expect, test } from '@jest/globals';
import {
  breaker,
  breakerStats,
  dedupe,
  limit,
  limitStats,
  log,
  redirects,
  sign,
  timing,
} from 'hawser/addons';
import { fullTest } from '../support/build.js';
import { client } from '../support/client.js';
import {
  rejection,
  reply,
  reset,
  sequence,
  serve,
  stall,
  status,
  until,
} from '../support/server.js';
import { held, times } from './held.js';

const key = ({ context }) => context.tenant;

function logged(options = {}) {
  const lines = [];
  const at = (level) => [level, (record, message) => lines.push({ level, ...record, message })];
  return {
    lines,
    addon: log({
      ...options,
      logger: Object.fromEntries(['debug', 'info', 'warn', 'error'].map(at)),
    }),
  };
}

test("one tenant's 429 pauses that tenant alone", async () => {
  const { url } = await serve(sequence(status(429, { 'retry-after': '30' }), reply('ok')));
  const limiting = limit({ key });
  const as = (tenant) => client(url).addon(limiting).context({ tenant });
  await rejection(as('a').get());
  const leave = new AbortController();
  const waiting = rejection(as('a').signal(leave.signal).get());
  expect(await as('b').get().text()).toBe('ok');
  const [a, b] = limitStats(limiting);
  expect([a, b]).toMatchObject([
    { key: 'a', running: 0, waiting: 1 },
    { key: 'b', waiting: 0, pausedFor: 0 },
  ]);
  expect(a.pausedFor).toBeGreaterThan(10_000);
  leave.abort();
  await waiting;
});

test("one tenant's failures open that tenant's circuit alone", async () => {
  const { url } = await serve(sequence(status(500), reply('ok')));
  const changes = [];
  const breaking = breaker({
    key,
    threshold: 1,
    minimumRequests: 1,
    onChange: (change) => changes.push(change),
  });
  const as = (tenant) => client(url).addon(breaking).context({ tenant }).get().text();
  await rejection(as('a'));
  expect([(await rejection(as('a'))).name, await as('b')]).toEqual(['CircuitOpenError', 'ok']);
  expect(changes).toEqual([{ origin: url, key: 'a', state: 'open', previous: 'closed' }]);
  expect(breakerStats(breaking)).toEqual([
    { key: 'a', state: 'open', retryAt: expect.any(Number) },
    { key: 'b', state: 'closed', requests: 1, failures: 0 },
  ]);
});

test.each([limit, breaker])(
  'a key that is no text is refused, and so are the stats of another addon',
  async (addon) => {
    const { url } = await serve();
    expect((await rejection(client(url).addon(addon({ key })).get())).message).toMatch(
      /result of key/,
    );
    for (const statsOf of [limitStats, breakerStats])
      expect(() => statsOf(dedupe())).toThrow('must be the result of');
  },
);

test.each([
  ['a request ID', 'X-Request-Id', {}, 1],
  ['one that the response varies by', 'X-Request-Id', { vary: 'x-request-id' }, 3],
  ['a credential', 'Authorization', {}, 3],
])('dedupe() that ignores %s', async (_, name, headers, count) => {
  const { url, requests } = await serve(reply('ok', 200, headers));
  const api = client(url).addon(dedupe({ ignoreHeaders: [name] }));
  await Promise.all(
    times(3, (n) =>
      api
        .headers({ [name]: n })
        .get()
        .text(),
    ),
  );
  expect(requests).toHaveLength(count);
});

test('a POST that timed out in the queue was not sent, and its log says so', async () => {
  const { url } = await serve(stall());
  const { lines, addon } = logged();
  const api = client(url).addon(limit({ concurrency: 1 }), addon);
  const errors = await Promise.all(
    [600, 300].map((ms) => rejection(api.timeout(ms).post('cargo'))),
  );
  expect(errors.map(({ wasSent }) => wasSent)).toEqual([true, false]);
  expect(JSON.parse(JSON.stringify(errors[1]))).toMatchObject({ wasSent: false });
  expect(lines.map(({ wasSent, message }) => [wasSent, /never sent/.test(message)])).toEqual([
    [false, true],
    [undefined, false],
  ]);
});

fullTest('a refused connection was not sent, unless a redirect led to it', async () => {
  const dead = await serve();
  await dead.close();
  const [moved, resetting] = [
    await serve(status(303, { location: dead.url })),
    await serve(reset()),
  ];
  const errors = await Promise.all(
    [dead, moved, resetting].map(({ url }) => rejection(client(url).post('cargo'))),
  );
  expect(errors.map(({ wasSent }) => wasSent)).toEqual([false, true, true]);
});

test('a call that joined another counts as sent', async () => {
  const { url } = await serve(stall());
  const api = client(url).timeout(300).addon(limit(), dedupe());
  expect(
    (await Promise.all(times(2, () => rejection(api.get())))).map(({ wasSent }) => wasSent),
  ).toEqual([true, true]);
});

test('a log takes fields and levels of your own', async () => {
  const { url } = await serve(sequence(status(404), status(500), reply()));
  const level = ({ status }) => ({ 404: 'debug', 200: 'silent' })[status];
  const { lines, addon } = logged({
    level,
    fields: ({ context }) => ({ tenant: context.tenant, method: 'mine' }),
  });
  const api = client(url)
    .context({ tenant: 'a\nb' })
    .addon(addon)
    .anyError(() => {});
  for (let call = 0; call < 3; call++) await api.get().text();
  expect(lines).toMatchObject([
    { level: 'debug', tenant: 'a\\u000ab', method: 'GET' },
    { level: 'error' },
  ]);
});

test('a timing has the template', async () => {
  const { url } = await serve();
  const timings = [];
  await client(`${url}/v1`)
    .addon(timing((one) => timings.push(one)))
    .url('/ships/{id}', { id: 7 })
    .get()
    .text();
  expect(timings[0].template).toBe('/v1/ships/{id}');
});

test('sign() without the body leaves a stream to flow', async () => {
  const server = await held();
  let finish, signed;
  const body = new ReadableStream({
    start: (to) => (to.enqueue(Buffer.from('cargo')), (finish = () => to.close())),
  });
  const signer = (request) => ((signed = request), { 'x-signature': 's' });
  const sent = client(server.url)
    .addon(sign(signer, { body: false, maxBytes: 1 }))
    .put(body)
    .text();
  await until(() => signed);
  finish();
  await server.answer(0);
  await sent;
  expect([
    signed.body.length,
    String(server.requests[0].body),
    server.requests[0].headers['x-signature'],
  ]).toEqual([0, 'cargo', 's']);
});

fullTest(
  'keepMethod keeps a POST through a 301 or 302 on its own origin, and no further',
  async () => {
    const other = await serve();
    const hops = sequence(
      status(301, { location: '/b' }),
      status(302, { location: '/c' }),
      status(302, { location: other.url }),
    );
    const own = await serve(hops);
    await client(own.url)
      .addon(redirects({ keepMethod: true }))
      .post('cargo')
      .text();
    expect(
      [...own.requests, ...other.requests].map(({ method, body }) => `${method} ${body}`),
    ).toEqual([...Array(3).fill('POST cargo'), 'GET ']);
  },
);

test("a tenant who has joined another's request does not get that one's open circuit", async () => {
  const { url } = await serve(sequence(status(500), reply('ok')));
  const api = client(url).addon(dedupe(), breaker({ key, threshold: 1, minimumRequests: 1 }));
  const as = (tenant) =>
    api
      .context({ tenant })
      .get()
      .anyError(({ name }) => name)
      .text();
  await as('a');
  expect(await Promise.all([as('a'), as('b')])).toEqual(['CircuitOpenError', 'ok']);
});

test('the refused call of a hook does not deny that the outer one was sent', async () => {
  const [{ url }, dead] = [await serve(), await serve()];
  await dead.close();
  const api = client(url).use((request, next) => next(request).then(() => client(dead.url).get()));
  expect(await rejection(api.post('cargo'))).toMatchObject({ code: 'ECONNREFUSED', wasSent: true });
});
