import { describe, expect, test } from '@jest/globals';
import { z } from 'zod';
import { rejection, reply, sequence, stallBody, until } from '../../support/server.js';
import { all, connect, dataOf, SSE, sse } from './reading.js';

/** The items, and then the error's code or name if the loop fails. */
async function outcome(stream, pick = (item) => item) {
  const items = [];
  const failure = await all(stream, items).then(
    () => [],
    ({ code, name }) => [code ?? name],
  );
  return [...items.map(pick), ...failure];
}
const eventsOf = async (body, options?, reader = 'jsonEvents') =>
  outcome((await connect(sse(body))).api.get()[reader](options), ({ data }) => data);
const linesOf = async (body, options?) =>
  outcome((await connect(reply(body))).api.get().jsonLines(options));

const CUT = 'STREAM_INCOMPLETE';

describe('until', () => {
  test.each([
    ['data: 1\n\ndata: [DONE]\n\ndata: 2\n\n', [1]],
    ['data: 1\n\ndata: [DONE]', [1]],
    ['data: 1\n\n', [1, CUT]],
    ['data: 1\n\ndata: [DO', [1, CUT]],
    ['', [CUT]],
  ])('[DONE] makes %j give %j', async (body, expected) => {
    expect(await eventsOf(body, { until: '[DONE]' })).toEqual(expected);
  });

  test.each([
    ['data: 1\n\nevent: stop\ndata: 2\n\ndata: 3\n\n', [1, 2]],
    ['data: 1\n\n', [1, CUT]],
    ['data: 1\n\ndata: [DONE]\n\n', [1, CUT]],
  ])('a function makes %j give %j', async (body, expected) => {
    expect(await eventsOf(body, { until: ({ event }) => event === 'stop' })).toEqual(expected);
  });

  test.each([
    ['{"n":1}\n{"done":true}', [{ n: 1 }, { done: true }]],
    ['{"n":1}\n', [{ n: 1 }, CUT]],
    ['{"n":1}\n{"do', [{ n: 1 }, CUT]],
    ['{"n":1}\n12', [{ n: 1 }, CUT]],
  ])('a function makes the lines %j give %j', async (body, expected) => {
    expect(await linesOf(body, { until: ({ done }) => done })).toEqual(expected);
  });

  test('lines may end with text', async () => {
    expect(await linesOf('1\n[DONE]\n2\n', { until: '[DONE]' })).toEqual([1]);
  });

  test('the last item closes the connection, and an early end goes to the catchers', async () => {
    const { api, requests } = await connect(sequence(stallBody('data: 1\n\n', 200, SSE), sse('')));
    expect(dataOf(await all(api.get().jsonEvents({ until: () => true })))).toEqual([1]);
    await until(() => requests[0].closed);
    expect(
      await all(
        api
          .get()
          .fetchError(() => 'cut')
          .jsonEvents({ until: '[DONE]' }),
      ),
    ).toEqual(['cut']);
  });
});

describe("a provider's error", () => {
  test.each([
    ['OpenAI and Gemini', 'data: {"error":{"message":"secret"}}', { error: { message: 'secret' } }],
    [
      'Anthropic',
      'event: error\ndata: {"type":"error","error":"secret"}',
      { type: 'error', error: 'secret' },
    ],
    ['no data', 'event: error', ''],
    ['plain text', 'event: error\ndata: secret', 'secret'],
  ])('of %s fails the loop before the schema sees it', async (_, event, data) => {
    const { api, requests } = await connect(sse(`data: 1\n\n${event}\n\ndata: 2\n\n`));
    const seen = [];
    const error = await rejection(
      all(api.get().jsonEvents(z.number(), { reconnect: { delay: 0 } }), seen),
    );
    expect([dataOf(seen), error.name, error.data]).toEqual([[1], 'ParseError', data]);
    expect(requests).toHaveLength(1);
    expect(JSON.stringify(error)).not.toContain('secret');
  });

  test('of Ollama fails a loop over lines', async () => {
    expect(await linesOf('1\n{"error":"Out of memory"}\n2\n')).toEqual([1, 'ParseError']);
  });

  test.each([[{ id: 1, error: { code: -1 } }], [{ error: null }], [null], [['error']]])(
    '%j is an item',
    async (item) => {
      expect(await eventsOf(`data: ${JSON.stringify(item)}\n\n`)).toEqual([item]);
      expect(await linesOf(`${JSON.stringify(item)}\n`)).toEqual([item]);
    },
  );

  test('is an item for the reader of text', async () => {
    expect(await eventsOf('event: error\ndata: a\n\n', {}, 'events')).toEqual(['a']);
  });
});

describe('an unfinished last line', () => {
  test.each(['data: pay 1', 'data: a\ndata: b', 'data: a\nid: 1', 'da'])(
    '%j is an error',
    async (rest) => {
      expect(await eventsOf(`data: whole\n\n${rest}`, {}, 'events')).toEqual(['whole', CUT]);
    },
  );

  test.each([
    ['{"a":1}', { a: 1 }],
    ['"text"', 'text'],
    ['{"a":', CUT],
    ['10', CUT],
    ['', CUT],
  ])('of JSON such as %j gives %j', async (rest, expected) => {
    expect(await eventsOf(`data: ${rest}`)).toEqual([expected]);
  });
});

describe('a write with reconnect', () => {
  const options = { reconnect: { delay: 0 } };

  test('is not sent again without an ID, even if it was redirected to a GET', async () => {
    const { api, requests } = await connect(
      sequence(reply('', 303, { location: '/answer' }), sse('data: a\n')),
    );
    expect(dataOf(await all(api.post('prompt').events(options)))).toEqual(['a']);
    expect(requests).toHaveLength(2);
  });

  test('fails if it ends early without an ID', async () => {
    const { api, requests } = await connect(sse('data: 1\n\n'));
    const stream = api.post('prompt').jsonEvents({ ...options, until: '[DONE]' });
    expect([await outcome(stream, ({ data }) => data), requests.length]).toEqual([[1, CUT], 1]);
  });

  test('gives up on empty answers if it waits for a last item', async () => {
    const { api, requests } = await connect(sequence(sse('id: 7\ndata: 1\n\n'), sse('')));
    const stream = api
      .post('prompt')
      .jsonEvents({ reconnect: { delay: 0, limit: 2 }, until: async () => false });
    expect([await outcome(stream, ({ data }) => data), requests.length]).toEqual([[1, CUT], 3]);
  });

  test('resumes from an ID', async () => {
    const { api, requests } = await connect(
      sequence(sse('id: 7\ndata: 1\n\ndata: 2'), sse('data: 23\n\ndata: [DONE]')),
    );
    expect(
      dataOf(await all(api.post('prompt').jsonEvents({ ...options, until: '[DONE]' }))),
    ).toEqual([1, 23]);
    expect(requests.map(({ headers }) => headers['last-event-id'])).toEqual([undefined, '7']);
  });
});
