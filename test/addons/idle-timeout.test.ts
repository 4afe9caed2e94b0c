import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { idleTimeout, limit, progress, resume } from 'hawser/addons';
import { listen } from '../node/transports.js';
import { fullTest } from '../support/build.js';
import { client } from '../support/client.js';
import { rejection, reply, sequence, serve, stall, stallBody, until } from '../support/server.js';
import { quickRetry } from './script.js';

/** Long enough that a busy machine is not taken for a silent server. */
const IDLE = 800;
const connect = (url) => client(url).addon(idleTimeout(IDLE));
const timedOut = { name: 'TimeoutError', limit: 'idleTimeout', timeout: IDLE };

test.each([
  ['the headers', stall(), (call) => call],
  ['a raw body', stallBody(), async (call) => (await call).text()],
  ['a buffered body', stallBody(), (call) => call.json()],
])(
  'silence before the end of %s is a TimeoutError, and frees the connection',
  async (_, handler, read) => {
    const { url, requests } = await serve(handler);
    expect(await rejection(read(connect(url).get()))).toMatchObject(timedOut);
    await until(() => requests[0].closed);
  },
);

test('a download that keeps moving may take longer, and so may its reader', async () => {
  const { url } = await serve(async (_, response) => {
    for (let piece = 0; piece < 10; piece++) await sleep(IDLE / 8, response.write('x'));
    response.end();
  });
  const response = await connect(url).get();
  const [text] = await Promise.all([connect(url).get().text(), sleep(IDLE * 1.5)]);
  expect([text, await response.text()]).toEqual(['x'.repeat(10), 'x'.repeat(10)]);
});

test('time in a queue is no silence', async () => {
  const { url } = await serve(reply('ok'));
  const api = connect(url).addon(limit({ rate: { limit: 1, per: IDLE * 1.5 } }));
  expect(await Promise.all([api.get().text(), api.get().text()])).toEqual(['ok', 'ok']);
});

test("nor is the time that an upload's own source takes", async () => {
  const { url, requests } = await serve();
  const pull = (to) => sleep(IDLE * 1.5).then(() => (to.enqueue(Buffer.from('late')), to.close()));
  await connect(url).put(new ReadableStream({ pull })).text();
  expect(String(requests[0].body)).toBe('late');
});

fullTest('an upload may be slow, but not stall', async () => {
  const server = createServer(async (request, response) => {
    if (request.url === '/stalls') return;
    let read = 0;
    for await (const chunk of request)
      if ((read += chunk.length) % 2 ** 22 < chunk.length) await sleep(IDLE / 8);
    response.end(String(read));
  });
  let percent;
  const api = connect(await listen(server))
    .addon(progress())
    .onUpload((state) => (percent ||= state.percent));
  const body = new Blob([Buffer.alloc(2 ** 26)]);
  expect(await api.put(body).text()).toBe(String(2 ** 26));
  expect(percent).toBeLessThan(1);
  expect(await rejection(api.put(body, '/stalls').text())).toMatchObject(timedOut);
});

test('retry() and resume() take it for a cut', async () => {
  const retried = await serve(sequence(stallBody(), reply('whole')));
  const api = connect(retried.url).addon(quickRetry({ retryOnTimeout: false }));
  expect(await api.get().text()).toBe('whole');

  const rest = reply('le', 206, { etag: '"1"', 'content-range': 'bytes 3-4/5' });
  const resumed = await serve(
    sequence(stallBody('who', 200, { etag: '"1"', 'content-length': '5' }), stall(), rest),
  );
  expect(
    await (
      await connect(resumed.url)
        .addon(resume({ delay: 0 }))
        .get()
    ).text(),
  ).toBe('whole');
});
