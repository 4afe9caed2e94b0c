import { describe, expect, test } from '@jest/globals';
import { hooks } from 'hawser/addons';
import { fullTest } from '../../support/build.js';
import { client } from '../../support/client.js';
import { failure, quickRetry, scripted } from '../script.js';
import { eitherOrder } from './either-order.js';

const NAMES = ['init', 'beforeRequest', 'beforeRetry', 'afterResponse', 'beforeError'];
const everyHook = (make) => Object.fromEntries(NAMES.map((name) => [name, make(name)]));

describe.each(eitherOrder)('%s', (_, withBoth) => {
  test('each hook runs at its point, with the retry count and the context', async () => {
    const { url } = await scripted(500, 502, 503);
    const log = [];
    const record = (name) => (state) => {
      log.push([name, state.retryCount, state.request?.context.job, state.response?.status]);
    };
    await failure(withBoth(url, everyHook(record)).context({ job: 7 }).get());
    expect(log[0][0]).toBe('init');
    expect(log.slice(1)).toEqual([
      ['beforeRequest', 0, 7, undefined],
      ['afterResponse', 0, 7, 500],
      ['beforeRetry', 1, 7, 500],
      ['afterResponse', 1, 7, 502],
      ['beforeRetry', 2, 7, 502],
      ['afterResponse', 2, 7, 503],
      ['beforeError', 2, 7, 503],
    ]);
  });

  test.each(NAMES)('%s hooks accumulate, and run in the order added', async (name) => {
    const { url } = await scripted(500, 404);
    const log = [];
    const say = (word) => () => void log.push(word);
    const parent = withBoth(url, { [name]: [say('a'), say('b')] });
    const child = parent
      .addon(hooks({ [name]: say('c') }), quickRetry())
      .addon(hooks({ [name]: say('d') }));
    await failure(child.get());
    expect(log.splice(0).join('')).toBe('abcd'.repeat(name === 'afterResponse' ? 2 : 1));
    await failure(parent.get());
    expect(log.join('')).toBe(name === 'beforeRetry' ? '' : 'ab');
  });

  test.each(NAMES.slice(1))('an exception from %s passes untouched', async (name) => {
    const { url } = await scripted(500);
    const thrown = new TypeError('mine');
    let runs = 0;
    const fail = async () => {
      runs++;
      throw thrown;
    };
    const call = withBoth(url, { [name]: fail }).get();
    await expect(call.anyError(() => 'caught')).rejects.toBe(thrown);
    expect(runs).toBe(1);
  });
});

test(".without('hooks') removes them all", async () => {
  const { url } = await scripted(500);
  const log = [];
  const logging = () => hooks(everyHook((name) => () => void log.push(name)));
  await failure(client(url).addon(logging(), quickRetry(), logging()).without('hooks').get());
  expect(log).toEqual([]);
});

fullTest.each([
  [{ beforeRequests: () => {} }, /"beforeRequests"/],
  [{ afterResponse: 'log' }, /afterResponse.*function/],
  [{ beforeError: [() => {}, undefined] }, /beforeError.*function/],
  [undefined, /hooks/],
])('hooks(%p) is refused at once', (options, message) => {
  expect(() => hooks(options)).toThrow(message);
});

test('afterResponse runs when the middleware of its hooks() is wrapped', async () => {
  const { url } = await scripted(500);
  const seen = [];
  const addon = hooks({ afterResponse: ({ response }) => void seen.push(response.status) });
  const wrapped = Object.entries(addon.middleware).map(([stage, inner]) => [
    stage,
    (...given) => inner(...given),
  ]);
  await failure(
    client(url)
      .addon({ ...addon, middleware: Object.fromEntries(wrapped) })
      .get(),
  );
  expect(seen).toEqual([500]);
});
