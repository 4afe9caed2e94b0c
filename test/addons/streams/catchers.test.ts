import { describe, expect, test } from '@jest/globals';
import { cut, rejection, reply, sequence, status } from '../../support/server.js';
import { all, connect, READERS, SSE, sse } from './reading.js';

describe.each(READERS)('%s', (reader, item) => {
  const open = (api) => api.get()[reader]();

  test("a catcher's value is the rest of the stream", async () => {
    const { api } = await connect(status(404));
    const read = (value) => all(open(api.notFound(() => value)));
    const values = [null, undefined, [1, 2], 'gone', { a: 1 }];
    expect(await Promise.all(values.map(read))).toEqual([[], [], [1, 2], ['gone'], [{ a: 1 }]]);
    expect(await rejection(all(open(api)))).toMatchObject({ status: 404 });
  });

  test('a catcher can replay the stream', async () => {
    const { api, requests } = await connect(sequence(status(401), sse(item + item)));
    const renewing = api.unauthorized((_, request) => request.auth('new').send()[reader]());
    expect(await all(open(renewing))).toHaveLength(2);
    expect(requests[1].headers.authorization).toBe('new');
  });

  test('a cut after the headers goes to the catchers', async () => {
    const { api } = await connect(cut('1', 200, SSE));
    expect(await all(open(api.fetchError(() => 'cut')))).toEqual(['cut']);
  });
});

test("a catcher's value follows the items before a bad line", async () => {
  const { api } = await connect(reply('1\nx\n3'));
  const call = api.get().catcher('ParseError', ({ line }) => `line ${line}`);
  expect(await all(call.jsonLines())).toEqual([1, 'line 2']);
});
