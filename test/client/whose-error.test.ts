import { expect, test } from '@jest/globals';
import { dedupe, log } from 'hawser/addons';
import { discard, fork, Lifetime } from 'hawser/kit';
import { quickRetry } from '../addons/script.js';
import { client } from '../support/client.js';
import { cut, rejection, reply, reset, sequence, serve, stall, status } from '../support/server.js';

/** Sends each request to a mirror too, which fails at first and is tried again while the main one waits. */
async function mirrored(handler) {
  let answerMain;
  const isMirrorDone = new Promise((resolve) => (answerMain = resolve));
  const main = await serve((...all) => isMirrorDone.then(() => handler(...all)));
  const other = await serve(sequence(status(503), reply('mirror')));
  const mirror = (request, next) => {
    const lifetime = new Lifetime([], 5000, () => new Error('The mirror is too slow'));
    next(fork({ ...request, url: request.url.replace(main.url, other.url) }, lifetime))
      .then(discard)
      .finally(() => (lifetime.end(), answerMain()));
    return next(request);
  };
  const api = client(main.url)
    .use(mirror, 'call')
    .addon(quickRetry({ limit: 1 }));
  return { api, main };
}

test.each([
  ['HTTPError', status(404)],
  ['ParseError', reply('{')],
  ['NetworkError', reset()],
  ['NetworkError', cut()],
  ['TimeoutError', stall()],
])('a %s names the host that it came from, and not the mirror (%#)', async (name, handler) => {
  const { api, main } = await mirrored(handler);
  const error = await rejection(
    api
      .timeout(name === 'TimeoutError' ? 1000 : false)
      .get('/a')
      .json(),
  );
  expect([error.name, error.request.url]).toEqual([name, `${main.url}/a`]);
  expect(error.message).toContain(main.url);
});

test('a log names the host that answered', async () => {
  const { api, main } = await mirrored(reply('main'));
  const records = [];
  const note = (record) => records.push(record);
  const logger = { debug() {}, info: note, warn() {}, error: note };
  expect(await api.addon(log({ logger })).get('/a').text()).toBe('main');
  expect(records).toMatchObject([{ origin: main.url, status: 200 }]);
});

test('a timeout names the main host, though dedupe() has sent its request', async () => {
  const { api, main } = await mirrored(stall());
  const error = await rejection(api.addon(dedupe()).timeout(1000).get('/a'));
  expect([error.request.url, error.attempts]).toEqual([`${main.url}/a`, 1]);
});
