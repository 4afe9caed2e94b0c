import { getEventListeners } from 'node:events';
import { expect, test } from '@jest/globals';
import { cut, rejection, reset, sequence, stallBody, status } from '../../support/server.js';
import { all, connect, dataOf, SSE, sse } from './reading.js';

const quick = { reconnect: { delay: 1, limit: 2 } };
const idsOf = (requests) => requests.map(({ headers }) => headers['last-event-id']);

test('the request is repeated with the last whole ID, until a 204', async () => {
  const { api, requests } = await connect(
    sequence(
      sse('id: 1\ndata: a\n\nid: 2\ndata: half'),
      reset(),
      sse('data: b\n\nid: ø\n\n'),
      status(204),
    ),
  );
  expect(dataOf(await all(api.post({ a: 1 }).events(quick)))).toEqual(['a', 'b']);
  expect(idsOf(requests)).toEqual([undefined, '1', '1', Buffer.from('ø').toString('latin1')]);
  expect([requests[3].method, String(requests[3].body)]).toEqual(['POST', '{"a":1}']);
});

test("the caller's ID is kept, and one that the server clears is no longer sent", async () => {
  const { api, requests } = await connect(
    sequence(sse(''), sse('id: 1\n\n'), sse('id\n\n'), status(204)),
  );
  await all(api.headers({ 'last-event-id': '0' }).get().events(quick));
  expect(idsOf(requests)).toEqual(['0', '0', '1', undefined]);
});

test("the server's retry: replaces the delay", async () => {
  const { api, requests } = await connect(sequence(sse('retry: 1\n\n'), status(204)));
  await all(api.get().events({ reconnect: { delay: 600_000 } }));
  expect(requests).toHaveLength(2);
});

test('a cut and an idle stream are both continued', async () => {
  const { api } = await connect(
    sequence(cut('data', 200, SSE), stallBody(':', 200, SSE), sse('data: a\n\n'), status(204)),
  );
  expect(
    dataOf(await all(api.get().events({ reconnect: { delay: 1 }, idleTimeout: 250 }))),
  ).toEqual(['a']);
});

test.each([
  ['before', reset()],
  ['after', cut('data', 200, SSE)],
])(
  'failures %s the headers reach the catchers at the limit, also after a reconnection',
  async (_, fail) => {
    const { api, requests } = await connect(
      sequence(sse(':\n'), sse(':\n'), fail, fail, fail, status(204)),
    );
    expect(
      await all(
        api
          .get()
          .fetchError(() => 'lost')
          .events(quick),
      ),
    ).toEqual(['lost']);
    expect(requests).toHaveLength(5);
  },
);

test('a status that is not accepted ends the stream', async () => {
  const { api } = await connect(sequence(sse(''), status(404), sse('data: a\n\n')));
  expect(await rejection(all(api.get().events(quick)))).toMatchObject({ status: 404 });
});

test("a failed replay of a reconnection is the stream's error", async () => {
  const { api } = await connect(sequence(sse(''), status(401), reset()));
  const call = api.get().unauthorized((_, request) => request.send().events());
  expect((await rejection(all(call.events(quick)))).name).toBe('NetworkError');
});

test('an abort ends the stream with no further request', async () => {
  const { api, requests } = await connect(sse('retry: 600000\ndata: a\n\n'));
  const controller = new AbortController();
  const stream = api.signal(controller.signal).get().events({ reconnect: true });
  await stream.next();
  setTimeout(() => controller.abort('stop'), 30);
  expect(await rejection(stream.next())).toBe('stop');
  expect([requests.length, getEventListeners(controller.signal, 'abort')]).toEqual([1, []]);
});
