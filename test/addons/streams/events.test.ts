import { expect, test } from '@jest/globals';
import { cut, endless, rejection, until } from '../../support/server.js';
import { all, connect, dataOf, SSE, sse } from './reading.js';

test('a POST gives events with their type, data and last ID', async () => {
  const { api, requests } = await connect(
    sse(': hi\n\ndata: a\n\nevent: tide\nid: 7\ndata: b\ndata: c\n\ndata:\n\n'),
  );
  expect(await all(api.post({ a: 1 }).events())).toEqual([
    { event: 'message', data: 'a', id: undefined },
    { event: 'tide', data: 'b\nc', id: '7' },
    { event: 'message', data: '', id: '7' },
  ]);
  expect(requests).toMatchObject([{ method: 'POST', headers: { accept: 'text/event-stream' } }]);
});

test('an unended last event is delivered at a clean end', async () => {
  const { api } = await connect(sse('data: a\n\ndata: b\n'));
  expect(dataOf(await all(api.get().events()))).toEqual(['a', 'b']);
});

test('an unended last event is dropped at a cut', async () => {
  const { api } = await connect(cut('data: b\n', 200, SSE));
  const seen = [];
  expect([(await rejection(all(api.get().events(), seen))).name, seen]).toEqual([
    'NetworkError',
    [],
  ]);
});

test('another content type is named, and its body closed', async () => {
  const { api, requests } = await connect(endless(200, { 'content-type': 'text/html' }));
  const error = await rejection(all(api.get().events()));
  expect([error.name, error.message]).toEqual(['ParseError', expect.stringContaining('text/html')]);
  await until(() => requests[0].aborted);
});

test('maxLineBytes bounds each event, not their sum', async () => {
  const { api } = await connect(sse('data: a\n\n'.repeat(9) + 'data: a\n'.repeat(9)));
  const seen = [];
  const error = await rejection(all(api.get().events({ maxLineBytes: 20 }), seen));
  expect([error.name, seen.length]).toEqual(['TooLargeError', 9]);
});
