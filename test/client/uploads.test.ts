import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { breaker } from 'hawser/addons';
import { fullTest } from '../support/build.js';
import { printedBy } from '../support/child.js';
import { client } from '../support/client.js';
import { rejection, serve, status, until } from '../support/server.js';

fullTest(
  'a file that is missing rejects its call and nothing else, however long it waits',
  async () => {
    const server = await serve();
    const names = await printedBy(`
    import { createReadStream } from 'node:fs';
    import { delay, progress } from 'hawser/addons';
    const missing = () => createReadStream('missing');
    const api = client('${server.url}');
    const waiting = [
      api,
      api.auth(() => sleep(50)),
      api.use((request, next) => sleep(50).then(() => next(request))),
      api.addon(delay(50)),
      api.addon(delay(50), progress()).onUpload(() => {}),
    ];
    const calls = waiting.flatMap((from) => [from.put(missing), from.put(missing())]);
    const names = await Promise.all(calls.map((call) => call.catch((error) => error.name)));
    // Nor does one that fails after its call has ended.
    await api.use(() => new Response(), 'network').put(missing).text();
    await api.use(() => new Response()).put(missing()).text();
    await sleep(50);
    print(names);
  `);
    expect(names).toEqual(Array(10).fill('NetworkError'));
    expect(server.requests).toEqual([]);
  },
);

async function behindOpenBreaker() {
  const api = client((await serve(status(500))).url).addon(
    breaker({ threshold: 1, minimumRequests: 1 }),
  );
  await rejection(api.get());
  return api;
}

fullTest('files that a factory opened and nobody sent are closed', async () => {
  const api = await behindOpenBreaker();
  const files = [];
  const open = () => files[files.push(createReadStream(fileURLToPath(import.meta.url))) - 1];
  for (let count = 0; count < 20; count++) {
    expect((await rejection(api.put(open))).name).toBe('CircuitOpenError');
  }
  expect(files).toHaveLength(20);
  await until(() => files.every((file) => file.closed));
});

test.each([
  ['Node', () => Readable.from([Buffer.from('cargo')])],
  ['web', () => new Blob(['cargo']).stream()],
])("a %s stream that was not sent is still the user's to send", async (_, make) => {
  const stream = make();
  await rejection((await behindOpenBreaker()).put(stream));
  const server = await serve();
  await client(server.url).put(stream).text();
  expect(String(server.requests[0].body)).toBe('cargo');
});
