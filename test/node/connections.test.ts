import { expect, test } from '@jest/globals';
import { hedge } from 'hawser/addons';
import { held, times } from '../addons/held.js';
import { printedBy } from '../support/child.js';
import { rejection, reply, serve, stall } from '../support/server.js';
import { nodeClient } from './transports.js';

test('calls that timed out in the queue open no connection, and live ones keep their order', async () => {
  const server = await held();
  const api = nodeClient(server.url, { connections: 1 });
  const first = api.get('/first').text();
  await server.arrived(1);
  const [socket] = server.sockets;
  await Promise.all(times(1000, () => rejection(api.timeout(5).post('cargo', '/late').text())));
  const live = ['/a', '/b'].map((path) => api.get(path).text());
  for (const index of [0, 1, 2]) await server.answer(index);
  await Promise.all([first, ...live]);
  expect(server.paths()).toEqual(['/first', '/a', '/b']);
  expect([...server.sockets]).toEqual([socket]);
});

test('a call that timed out in the queue lets go of its body', async () => {
  const { url } = await serve(stall());
  const isHeld = await printedBy(`
    import { nodeTransport } from 'hawser/node';
    const api = client('${url}').transport(nodeTransport({ connections: 1 }));
    const leave = new AbortController();
    api.signal(leave.signal).get().catch(() => {});
    await sleep(50);
    let body = new Uint8Array(1000);
    const reference = new WeakRef(body.buffer);
    await api.timeout(5).post(body).text().catch(() => {});
    body = undefined;
    for (let round = 0; round < 3; round++) await collect();
    print(!!reference.deref());
    leave.abort();
  `);
  expect(isHeld).toBe(false);
});

test('each origin has its own connections', async () => {
  const [busy, free] = [await held(), await serve(reply('free'))];
  const api = nodeClient(busy.url, { connections: 1 });
  const waiting = api.get().text();
  await busy.arrived(1);
  expect(await api.base(free.url).get().text()).toBe('free');
  await busy.answer(0);
  await waiting;
});

test("a hedge gets the one connection though the first request's error body is unread", async () => {
  const server = await held();
  const text = nodeClient(server.url, { connections: 1 })
    .addon(hedge({ delay: 0 }))
    .get()
    .text();
  await server.arrived(1);
  await server.answer(0, reply('x'.repeat(600_000), 500));
  await server.answer(1);
  expect(await text).toBe('ok');
});
