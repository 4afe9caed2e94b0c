import { describe, expect, test } from '@jest/globals';
import { breaker, dedupe, limit } from 'hawser/addons';
import { client } from '../../support/client.js';
import {
  cut,
  json,
  rejection,
  reply,
  reset,
  sequence,
  serve,
  stall,
  stallBody,
  until,
} from '../../support/server.js';
import { held, lull, times } from '../held.js';
import { quickRetry } from '../script.js';

const connect = (server) => client(server.url).addon(dedupe());

test('each caller has a body of its own', async () => {
  const server = await serve(json([1]));
  const api = connect(server).accept('application/json');
  const [one, two, bytes, sameBytes, raw] = await Promise.all([
    api.get().json(),
    api.get().json(),
    api.get().bytes(),
    api.get().bytes(),
    api.get(),
  ]);
  bytes.fill(0);
  expect([one, two]).toEqual([[1], [1]]);
  expect(one).not.toBe(two);
  expect([String(Buffer.from(sameBytes)), await raw.text()]).toEqual(['[1]', '[1]']);
  expect(server.requests).toHaveLength(1);
});

test('a caller that does not read, or takes too little, holds up no other', async () => {
  const body = 'rope'.repeat(100_000);
  const api = connect(await serve(reply(body)));
  const [small, idle, text] = await Promise.all([
    rejection(api.maxBytes(10).get().text()),
    api.get(),
    api.get().text(),
  ]);
  expect([small.name, text === body, (await idle.text()) === body]).toEqual([
    'TooLargeError',
    true,
    true,
  ]);
});

test.each([
  ['an error status', json({ why: 'no' }, 500), { status: 500, data: { why: 'no' } }],
  ['a reset', reset(), { name: 'NetworkError' }],
  ['a cut body', cut(), { name: 'NetworkError' }],
])(
  'after %s each caller has an error of its own, and the next call starts afresh',
  async (_, handler, expected) => {
    const api = connect(await serve(sequence(handler, reply('ok'))));
    const errors = await Promise.all(
      times(2, (n) =>
        api
          .context({ n })
          .get()
          .anyError((error) => error)
          .text(),
      ),
    );
    errors.forEach((error, n) => {
      expect(error).toMatchObject(expected);
      expect(error.request.context.n).toBe(n);
    });
    expect(await api.get().text()).toBe('ok');
  },
);

describe.each([
  ['alone', () => []],
  ['with limit and breaker', () => [limit({ concurrency: 1 }), breaker()]],
])('%s', (_, others) => {
  describe.each([
    ['before the headers', false],
    ['in the body', true],
  ])('%s', (_, hasBegun) => {
    async function shared() {
      const server = await held();
      const api = connect(server).addon(...others());
      const controllers = times(2, () => new AbortController());
      const calls = controllers.map(({ signal }) =>
        api
          .signal(signal)
          .get()
          .text()
          .catch((reason) => reason),
      );
      await server.answer(0, hasBegun ? stallBody('ro') : stall());
      await lull();
      return { server, api, controllers, calls };
    }

    test.each([0, 1])('the abort of caller %i leaves the other its answer', async (leaver) => {
      const { server, controllers, calls } = await shared();
      controllers[leaver].abort('gone');
      expect(await calls[leaver]).toBe('gone');
      await lull();
      server.responses[0].end(hasBegun ? 'pe' : 'rope');
      expect(await calls[1 - leaver]).toBe('rope');
      expect(server.requests).toHaveLength(1);
    });

    test('the request is cancelled when the last has left', async () => {
      const { server, api, controllers, calls } = await shared();
      controllers.forEach((controller, n) => controller.abort(`gone ${n}`));
      const next = api.get().text();
      expect(await Promise.all(calls)).toEqual(['gone 0', 'gone 1']);
      await until(() => server.requests[0].aborted);
      await server.answer(1);
      expect(await next).toBe('ok');
    });
  });
});

test("the first caller's timeout is its own", async () => {
  const server = await held();
  const api = connect(server);
  const hasty = rejection(api.timeout(20).get().text());
  const patient = api.get().text();
  expect((await hasty).name).toBe('TimeoutError');
  await server.answer(0);
  expect(await patient).toBe('ok');
  expect(server.requests).toHaveLength(1);
});

test('raw bodies are cancelled one by one, and the request with the last', async () => {
  const server = await serve(stallBody('ro'));
  const api = connect(server);
  const [one, two] = await Promise.all([api.get(), api.get()]);
  await one.body.cancel();
  const reader = two.body.getReader();
  expect(String(Buffer.from((await reader.read()).value))).toBe('ro');
  expect(server.requests[0].aborted).toBe(false);
  await reader.cancel();
  await until(() => server.requests[0].aborted);
});

test('a retry does not rejoin the request that it timed out on', async () => {
  const server = await serve(sequence(stall(), reply('ok')));
  const api = connect(server);
  const patient = rejection(api.get().text());
  await until(() => server.requests.length);
  expect(
    await api
      .addon(quickRetry({ attemptTimeout: 100, limit: 50 }))
      .get()
      .text(),
  ).toBe('ok');
  await server.close();
  await patient;
});
