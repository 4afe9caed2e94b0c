import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-node';
import { expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import { breaker, cache, dedupe, hedge, limit, log, redirects } from 'hawser/addons';
import { telemetry } from 'hawser/addons/telemetry';
import { fullTest } from '../../support/build.js';
import { client } from '../../support/client.js';
import {
  freezeTimeouts,
  json,
  rejection,
  reset,
  sequence,
  serve,
  stall,
  stallBody,
  status,
  until,
} from '../../support/server.js';

const soon = () => hedge({ delay: 20 });

/** A server whose first request gets `first` only once the second has had `second`. */
function overtaken(first, second) {
  let answerFirst;
  return serve(
    sequence(
      (...all) => (answerFirst = () => first(...all)),
      (...all) => (second(...all), setTimeout(answerFirst, 20)),
    ),
  );
}

test('the second answers for a slow first, which is cancelled', async () => {
  const { url, requests } = await serve(sequence(stall(), json(2)));
  expect(await client(url).addon(soon()).get().json()).toBe(2);
  await until(() => requests[0].aborted);
});

test.each([
  ['a 503', status(503)],
  ['a reset', reset()],
  ['silence', stall()],
])('the first still wins after %s for the second', async (_, second) => {
  const { url, requests } = await overtaken(json(1), second);
  expect(await client(url).addon(soon()).get().json()).toBe(1);
  await until(() => requests[1].closed);
});

test('if neither is good, a response counts before an error, and the first before the second', async () => {
  const failure = async (...handlers) =>
    rejection(
      client((await overtaken(...handlers)).url)
        .addon(soon())
        .get(),
    );
  expect((await failure(json('first', 502), status(503))).data).toBe('first');
  expect((await failure(reset(), json('second', 503))).data).toBe('second');
});

fullTest('an error names the request that was answered', async () => {
  let answer;
  const { url } = await serve(
    sequence(
      status(302, { location: '/first' }),
      (...all) => (answer = () => status(404)(...all)),
      status(302, { location: '/second' }),
      () => answer(),
    ),
  );
  const error = await rejection(
    client(url)
      .addon(hedge({ delay: 300 }), redirects())
      .get(),
  );
  expect(error.request.url).toBe(`${url}/first`);
});

test('an answer or a failure in time is final', async () => {
  const { url, requests } = await serve(sequence(status(404), status(503), reset()));
  const api = client(url).addon(hedge({ delay: 5000 }));
  const names = [
    await rejection(api.get()),
    await rejection(api.get()),
    await rejection(api.get()),
  ];
  expect([...names.map((error) => error.status), requests.length]).toEqual([
    404,
    503,
    undefined,
    3,
  ]);
});

test.each([
  ['a POST', (api) => api.post({}), 1],
  ['a PUT', (api) => api.put({}), 1],
  ['a GET that is not idempotent', (api) => api.context({ idempotent: false }).get(), 1],
  ['a stream', (api) => api.context({ idempotent: true }).post(() => new Blob(['a']).stream()), 1],
  ['an idempotent POST', (api) => api.context({ idempotent: true }).post({}), 2],
])('%s is sent as often as is safe, and a timeout cancels all', async (_, send, times) => {
  const { url, requests } = await serve(stall());
  expect(
    (
      await rejection(
        send(
          client(url)
            .addon(hedge({ delay: 1 }))
            .timeout(150),
        ),
      )
    ).name,
  ).toBe('TimeoutError');
  await until(() => requests.length === times && requests.every(({ aborted }) => aborted));
});

test("the caller's signal still cancels the winner's raw body", async () => {
  const { url } = await serve(sequence(stall(), stallBody()));
  const controller = new AbortController();
  const response = await client(url).addon(soon()).signal(controller.signal).get();
  const reading = rejection(response.text());
  controller.abort();
  expect((await reading).name).toBe('AbortError');
});

function mock(addon, slowness) {
  const sent = [];
  const transport = async (url) => (
    sent.push(url),
    await new Promise((resolve) => setTimeout(resolve, slowness(sent.length))),
    new Response('a')
  );
  return { api: hawser('https://a.test').transport(transport).addon(addon), sent };
}

test.each([
  [{}, 200, 20],
  [{}, 30, 10],
  [{ ratio: 0.5, minimum: 0 }, 30, 15],
])('with %j, an outage of %i calls adds %i requests', async (options, calls, extra) => {
  const clock = freezeTimeouts();
  const { api, sent } = mock(hedge({ delay: 1, ...options }), () => 50);
  const answers = Array.from({ length: calls }, () => api.get().text());
  await Promise.all([...answers, clock.advanceTimersByTimeAsync(100)]);
  expect(sent).toHaveLength(calls + extra);
});

test("by default it waits for 20 answers from an origin, and then goes by that origin's times", async () => {
  let slow = 1;
  const { api, sent } = mock(hedge(), (count) => (count === slow ? 300 : 1));
  await Promise.all(Array.from({ length: 20 }, () => api.get().text()));
  expect(sent).toHaveLength(20);
  slow = 21;
  await api.get().text();
  slow = 23;
  await api.base('https://b.test').get().text();
  expect(sent.slice(20).map((url) => new URL(url).host)).toEqual(['a.test', 'a.test', 'b.test']);
});

test('dedupe and cache see one request, and a cancelled one is no failure to the breaker', async () => {
  const { url, requests } = await serve(
    sequence(stall(), json(2, 200, { 'cache-control': 'max-age=60' })),
  );
  const api = client(url).addon(
    soon(),
    cache(),
    dedupe(),
    breaker({ threshold: 1, minimumRequests: 1 }),
  );
  expect(await Promise.all([api.get().json(), api.get().json(), api.get().json()])).toEqual([
    2, 2, 2,
  ]);
  await api.get().json();
  expect(requests).toHaveLength(2);
  expect(await api.get('/other').json()).toBe(2);
});

test('the second waits for a slot of limit, and leaves the queue when it has lost', async () => {
  const { url, requests } = await serve(async (...all) => (await sleep(60), json(1)(...all)));
  const api = client(url).addon(soon(), limit({ concurrency: 1 }));
  expect([await api.get().json(), await api.post().json()]).toEqual([1, 1]);
  expect(requests.filter(({ aborted }) => !aborted).map(({ method }) => method)).toEqual([
    'GET',
    'POST',
  ]);
});

test('it shows in logs and traces, where the loser is no error', async () => {
  const { url } = await serve(sequence(stall(), json(2)));
  const records = [];
  const note = (record) => records.push(record);
  const exporter = new InMemorySpanExporter();
  const tracerProvider = new BasicTracerProvider({
    spanProcessors: [new SimpleSpanProcessor(exporter)],
  });
  await client(url)
    .addon(
      soon(),
      log({ logger: { info: note, warn: note, error: note } }),
      telemetry({ tracerProvider }),
    )
    .get()
    .json();
  expect(records).toMatchObject([
    { event: 'hedge', delay: 20 },
    { event: 'call', status: 200 },
  ]);
  await until(() => exporter.getFinishedSpans().length === 2);
  const spans = exporter
    .getFinishedSpans()
    .map(({ attributes }) => [!!attributes['hawser.hedge'], attributes['error.type']]);
  expect(spans.sort()).toEqual([
    [false, undefined],
    [true, undefined],
  ]);
});

test("a second that has yet to get its token does not make the first's answer anyone's", async () => {
  const user = new AsyncLocalStorage();
  const hedged = new Set();
  const { url } = await serve(async (request, response) => {
    await until(() => hedged.has(request.headers.authorization));
    json(request.headers.authorization, 200, { 'cache-control': 'max-age=60' })(request, response);
  });
  const authorize = async (request, next) => {
    if (request.isHedge) await new Promise(() => hedged.add(user.getStore()));
    return next({ ...request, headers: { authorization: user.getStore() } });
  };
  const api = client(url).addon(soon(), cache()).use(authorize, 'network');
  const ask = (name) => user.run(name, () => api.get().json());
  expect([await ask('ada'), await ask('bo')]).toEqual(['ada', 'bo']);
});
