import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from '@jest/globals';
import {
  endless,
  freezeTimeouts,
  rejection,
  reply,
  stall,
  stallBody,
  status,
  until,
} from '../../support/server.js';
import { all, connect, READERS, SSE } from './reading.js';

describe.each(READERS)('%s', (reader, item) => {
  test('a 204 is an empty stream', async () => {
    expect(await all((await connect(status(204))).api.get()[reader]())).toEqual([]);
  });

  test('the timeout covers the wait for the headers', async () => {
    const { api } = await connect(stall());
    expect(await rejection(all(api.timeout(20).get()[reader]()))).toMatchObject({
      limit: 'timeout',
    });
  });

  test('idleTimeout ends a silent stream', async () => {
    const { api, requests } = await connect(stallBody(item, 200, SSE));
    const error = await rejection(all(api.get()[reader]({ idleTimeout: 30 })));
    expect(error).toMatchObject({ name: 'TimeoutError', limit: 'idleTimeout', timeout: 30 });
    await until(() => requests[0].aborted);
  });

  test('an endless line is a TooLargeError', async () => {
    const { api, requests } = await connect(endless(200, SSE));
    const error = await rejection(all(api.get()[reader]({ maxLineBytes: 100_000 })));
    expect(error).toMatchObject({ name: 'TooLargeError', limit: 100_000 });
    await until(() => requests[0].aborted);
  });

  test('a bad option throws at once', async () => {
    const { api, requests } = await connect(endless(200, SSE));
    expect(() => api.get()[reader]({ idleTimeout: -1 })).toThrow(/idleTimeout/);
    await until(() => requests[0]?.aborted);
  });
});

test('maxLineBytes is 16 MiB by default', async () => {
  const { api } = await connect(endless());
  expect(await rejection(all(api.get().lines()))).toMatchObject({ limit: 16 * 2 ** 20 });
});

test('a line of exactly maxLineBytes passes', async () => {
  const { api } = await connect(reply('øø\r\nøøa\n'));
  const seen = [];
  const error = await rejection(all(api.get().lines({ maxLineBytes: 4 }), seen));
  expect([seen, error.name]).toEqual([['øø'], 'TooLargeError']);
});

test('neither timeout counts the time that the loop takes', async () => {
  let body;
  const { api } = await connect((_, response) => (body = response).write('a\n'));
  const clock = freezeTimeouts();
  const stream = api.timeout(1000).get().lines({ idleTimeout: 1000 });
  await stream.next();
  await clock.advanceTimersByTimeAsync(1100);
  body.end('b');
  expect(await all(stream)).toEqual(['b']);
});

test('a loop that pauses holds the server back', async () => {
  const chunk = Buffer.from(`${'x'.repeat(65_535)}\n`);
  const total = 2000;
  let sent = 0;
  const { api } = await connect((_, response) => {
    const write = () => ++sent < total && response.write(chunk, (error) => error || write());
    write();
  });
  const stream = api.get().lines();
  await stream.next();
  for (let before; before !== sent; await sleep(100)) before = sent;
  expect(sent).toBeLessThan(total / 2);
  await stream.return();
});
