import {
  bearer,
  breaker,
  cache,
  cacheStatus,
  dedupe,
  delay,
  limit,
  retry,
  retryBudget,
} from 'hawser/addons';
import { equal, ok, rejection, sleep, test } from '../harness.mjs';
import { client, host, isWhole, plan } from '../host.mjs';

const quickRetry = (options) => retry({ delay: () => 1, ...options });

test('retry repeats a 503 and a cut body, under one idempotency key', async () => {
  const { api, requests } = await plan({ status: 503 }, { size: 9000, end: 'cut' }, { json: 1 });
  const retrying = api.addon(quickRetry({ idempotencyKey: true, budget: retryBudget() }));
  equal(await retrying.post({ a: 1 }).json(), 1);
  const sent = (await requests()).map(({ headers, body }) => [headers['idempotency-key'], body]);
  ok(sent[0][0], 'No key');
  equal(sent, Array(3).fill([sent[0][0], '{"a":1}']));
});

test('retry gives up on attempts that time out', async () => {
  const { api } = await plan({ end: 'silence' });
  const call = api.addon(quickRetry({ attemptTimeout: 50 })).get();
  equal((await rejection(call.text(), 'TimeoutError')).attempts, 3);
});

test('a timeout ends a delay', async () => {
  const { api, requests } = await plan({});
  await rejection(api.addon(delay(60_000)).timeout(20).get().text(), 'TimeoutError');
  equal(await requests(), []);
});

test('bearer refreshes once for many calls, through the same client', async () => {
  const data = await plan({ token: 'new', json: 'in' });
  const tokens = await plan({ json: 'new' });
  let stored = 'old';
  const refresh = async () => (stored = await api.post({}, tokens.path).json());
  const api = client(host.origin).addon(bearer({ token: () => stored, refresh }));
  equal(await Promise.all([1, 2, 3].map(() => api.get(data.path).json())), ['in', 'in', 'in']);
  equal((await tokens.requests()).length, 1);
});

for (const when of ['at once', 'after an await']) {
  test(`bearer fails on a 401 to a call that refresh makes ${when}`, async () => {
    const { api: base } = await plan({ status: 401 });
    async function refresh() {
      if (when !== 'at once') await sleep(1);
      return api.post({}).json();
    }
    const api = base.addon(bearer({ token: () => 'old', refresh, refreshTimeout: 3000 }));
    await rejection(api.get().json(), 'HTTPError');
  });
}

test('breaker opens after failures', async () => {
  const { api: base, requests } = await plan({ status: 500 });
  const api = base.addon(breaker({ threshold: 2, minimumRequests: 2 }));
  for (const name of ['HTTPError', 'HTTPError', 'CircuitOpenError']) {
    await rejection(api.get().text(), name);
  }
  equal((await requests()).length, 2);
});

test('limit sends in order, and refuses past its queue', async () => {
  const { api: base, requests } = await plan({});
  const api = base.addon(limit({ concurrency: 1, maxQueue: 2, rate: { limit: 1, per: 20 } }));
  const calls = ['a', 'b', 'c', 'd'].map((body) => api.post(body).text());
  await rejection(calls.pop(), 'QueueFullError');
  await Promise.all(calls);
  equal((await requests()).map(({ body }) => body).join(''), 'abc');
});

test('dedupe shares one request, which outlives a caller who aborts', async () => {
  const { api: base, requests } = await plan({ size: 300_000 });
  const api = base.addon(dedupe());
  const controller = new AbortController();
  const leaving = rejection(api.signal(controller.signal).get().bytes());
  const raw = api.get().then(async (response) => new Uint8Array(await response.arrayBuffer()));
  const staying = Promise.all([api.get().bytes(), raw]);
  for (let turns = 0; turns < 20; turns++) await null;
  controller.abort('left');
  equal(await leaving, 'left');
  for (const bytes of await staying) ok(isWhole(bytes, 300_000), 'The bytes differ');
  equal((await requests()).length, 1);
});

async function statusesOf(...clients) {
  const statuses = [];
  for (const api of clients) {
    const response = await api.get();
    equal(await response.json(), 'é');
    statuses.push(cacheStatus(response));
  }
  return statuses;
}

test('cache keeps an entry in a Map, for the same credentials only', async () => {
  const { api } = await plan({
    json: 'é',
    gzip: true,
    headers: { 'cache-control': 'max-age=600' },
  });
  const store = new Map();
  const first = api.addon(cache({ store })).auth('a');
  equal(await statusesOf(first, first), ['miss', 'hit']);
  while (!store.size) await sleep(10);
  const second = api.addon(cache({ store }));
  equal(await statusesOf(second.auth('a'), second.auth('b')), ['hit', 'miss']);
});

test('cache revalidates by ETag', async () => {
  const headers = { 'cache-control': 'no-cache', etag: '"1"' };
  const { api: base, requests } = await plan({ json: 'é', headers }, { status: 304, headers });
  const api = base.addon(cache());
  equal(await statusesOf(api, api), ['miss', 'revalidated']);
  equal((await requests())[1].headers['if-none-match'], '"1"');
});

test('cache takes each of the cache modes', async () => {
  const { api } = await plan({ json: 'é', headers: { 'cache-control': 'max-age=600' } });
  const cached = api.addon(cache());
  const modes = ['force-cache', 'default', 'reload', 'no-cache', 'no-store', 'only-if-cached'];
  const statuses = await statusesOf(...modes.map((mode) => cached.options({ cache: mode })));
  equal(statuses, ['miss', 'hit', 'miss', 'miss', 'miss', 'hit']);
});
