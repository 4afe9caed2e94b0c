import { getEventListeners } from 'node:events';
import { describe, expect, test } from '@jest/globals';
import { printedBy } from '../../support/child.js';
import { rejection, sequence, stall, stallBody, status, until } from '../../support/server.js';
import { all, connect, READERS, SSE, sse } from './reading.js';

describe.each(READERS)('%s', (reader, item) => {
  async function open(handler = stallBody(item + item, 200, SSE)) {
    const { api, requests } = await connect(handler);
    const controller = new AbortController();
    const catching = api.signal(controller.signal).anyError(() => 'caught');
    const stream = catching.get()[reader]();
    const released = async () => {
      await until(() => requests[0]?.closed);
      expect(getEventListeners(controller.signal, 'abort')).toEqual([]);
    };
    return { stream, controller, released };
  }

  test('the end leaves no listener', async () => {
    const { stream, released } = await open(sse(item));
    expect(await all(stream)).toHaveLength(1);
    await released();
  });

  test('break closes the socket', async () => {
    const { stream, released } = await open();
    for await (const first of stream) if (first) break;
    await released();
  });

  test('return() closes a stream that was never read', async () => {
    const { stream, released } = await open();
    await stream.return();
    await released();
  });

  test('return() before the headers ends the request, and a read that is waiting', async () => {
    const { api, requests } = await connect(stall());
    const stream = api.get()[reader]();
    const waiting = stream.next();
    await until(() => requests.length);
    await stream.return();
    expect((await waiting).done).toBe(true);
    await until(() => requests[0].aborted);
  });

  test('return() at once ends a request that is never answered', async () => {
    const { stream, released } = await open(stall());
    await stream.return();
    await released();
  });

  test("return() closes a catcher's stream too", async () => {
    const { api, requests } = await connect(sequence(status(401), stallBody(item, 200, SSE)));
    const replaying = api.unauthorized((_, request) => request.send()[reader]());
    const stream = replaying.get()[reader]();
    await until(() => requests.length === 2);
    await stream.return();
    await until(() => requests[1].aborted);
    expect((await stream.next()).done).toBe(true);
  });

  test('a failure waits for a loop that begins late', async () => {
    const { url } = await connect(status(500));
    const name = await printedBy(`
      import { events, lines } from 'hawser/addons';
      let stream;
      await new Promise((onOutcome) => (stream = client('${url}').addon(events(), lines(), { onOutcome }).get().${reader}()));
      await sleep(20);
      print(await stream.next().catch((error) => error.name));
    `);
    expect(name).toBe('HTTPError');
  });

  test('return() ends a read that is waiting', async () => {
    const { stream, released } = await open(stallBody(item, 200, SSE));
    await stream.next();
    const waiting = stream.next();
    await stream.return();
    expect((await waiting).done).toBe(true);
    await released();
  });

  test.each([1, 2])(
    'an abort after %i of 2 items throws its reason, past the catchers',
    async (count) => {
      const { stream, controller, released } = await open();
      for (let index = 0; index < count; index++) await stream.next();
      const next = stream.next();
      controller.abort('stop');
      expect(await rejection(next)).toBe('stop');
      await released();
    },
  );
});

test('no timer keeps the process alive after leaving a wait to reconnect', async () => {
  const { url } = await connect(sse('retry: 600000\ndata: a\n\n'));
  const result = await printedBy(`
    import { events, lines } from 'hawser/addons';
    const stream = client('${url}').addon(events(), lines()).timeout(600000).get()
      .events({ reconnect: true, idleTimeout: 600000 });
    await stream.next();
    const waiting = stream.next();
    await sleep(50);
    await stream.return();
    print(await waiting);
  `);
  expect(result).toEqual({ done: true });
});
