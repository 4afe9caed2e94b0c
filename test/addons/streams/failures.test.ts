import { expect, test } from '@jest/globals';
import { json, rejection, reply, sequence, stallBody, status } from '../../support/server.js';
import { all, connect, dataOf, SSE, sse } from './reading.js';

const quick = { reconnect: { delay: 0, limit: 2 } };

test('a 200 that is no event stream gives its body', async () => {
  const { api } = await connect(json({ error: 'quota' }));
  const outcomes = [];
  const call = api.addon({ onOutcome: ({ failed }) => outcomes.push(failed) }).get();
  const error = await rejection(all(call.events()));
  expect([error.name, error.text, outcomes]).toEqual(['ParseError', '{"error":"quota"}', [true]]);
  expect(await error.response.json()).toEqual({ error: 'quota' });
});

test.each([
  '{"error": {"message": "overloaded"}}',
  '{\n  "error": {\n    "code": 503\n  }\n}',
  '[{\n  "error": "overloaded"\n}\n]',
  '{"error": "cut of',
])('a stream that ends with %j fails with that text', async (text) => {
  for (const end of ['', '\n', '\n\ndata: [DONE]\n\n']) {
    const { api } = await connect(sse(`data: a\n\n${text}${end}`));
    const events = [];
    const error = await rejection(all(api.get().events(quick), events));
    expect([error.name, error.text, dataOf(events)]).toEqual(['ParseError', text, ['a']]);
  }
});

test.each(['{"detail":"overloaded"}', '{"code":401,"msg":"bad key"}', '<html>\n502</html>'])(
  '%j is a failure only if the stream ends with it',
  async (text) => {
    const { api } = await connect(sequence(sse(`${text}\n\n`), sse(`${text}\n\ndata: a\n\n`)));
    expect((await rejection(all(api.get().events()))).text).toBe(text);
    expect(dataOf(await all(api.get().events()))).toEqual(['a']);
  },
);

test('a wait of more than a minute ends a subscription, as it ends retries', async () => {
  const { api } = await connect(sequence(sse(''), status(502, { 'retry-after': '86400' })));
  expect((await rejection(all(api.get().events(quick)))).status).toBe(502);
});

test('such an error does not wait for the server to close', async () => {
  const { api } = await connect(stallBody('{"error":1}\n', 200, SSE));
  expect((await rejection(all(api.get().events()))).text).toBe('{"error":1}');
});

test('other stray lines are ignored, and an error inside an event is data', async () => {
  const body = 'x: 1\n{"error":null}\n[DONE]\ndata: {"error":1}\n\n{"usage":1}';
  const { api } = await connect(sse(body));
  expect(dataOf(await all(api.get().events()))).toEqual(['{"error":1}']);
});

test.each([408, 429, 500, 502, 503, 504])('a %i during a restart is one failure', async (code) => {
  const [event, down] = [sse('data: a\n\n'), reply('down', code)];
  const { api } = await connect(sequence(event, down, down, event, down, down, down, event));
  const events = [];
  const call = api.get().catcher(code, (error) => [{ data: error.data }]);
  expect(dataOf(await all(call.events(quick), events))).toEqual(['a', 'a', 'down']);
});

test.each([503, 403])("a reconnection obeys the server's wait after a %i", async (code) => {
  const times = [];
  const answer = sequence(sse(''), status(code, { 'retry-after-ms': '80' }), status(204));
  const { api } = await connect(
    (...exchange) => (times.push(performance.now()), answer(...exchange)),
  );
  await all(api.get().events(quick));
  expect(times[2] - times[1]).toBeGreaterThan(75);
});
