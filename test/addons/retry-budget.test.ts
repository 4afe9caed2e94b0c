import { afterEach, expect, jest, test } from '@jest/globals';
import { retryBudget } from 'hawser/addons';
import { fullTest } from '../support/build.js';
import { client } from '../support/client.js';
import { rejection, serve, status } from '../support/server.js';
import { times } from './held.js';
import { quickRetry } from './script.js';

async function outage(options?) {
  const server = await serve(status(503));
  const api = client(server.url).addon(quickRetry({ limit: 4, budget: retryBudget(options) }));
  /** Makes calls, each from a derived client, and gives the number of retries that they made. */
  return async (calls, atOnce = 1) => {
    const before = server.requests.length;
    for (let made = 0; made < calls; made += atOnce) {
      const errors = await Promise.all(times(atOnce, (n) => rejection(api.url(`/${n}`).get())));
      expect(errors.map((error) => error.status)).toEqual(times(atOnce, () => 503));
    }
    return server.requests.length - before - calls;
  };
}

afterEach(() => void jest.restoreAllMocks());

/** Stops the clock, so that a slow machine does not move the window. */
const freeze = () => jest.spyOn(performance, 'now').mockReturnValue(0);

test('in a total outage, 1,000 calls retry a tenth of the time', async () => {
  freeze();
  const retries = await (await outage())(1000, 20);
  expect(retries).toBeLessThanOrEqual(100);
  expect(retries).toBeGreaterThanOrEqual(90);
});

test('the floor lets a quiet client retry', async () => {
  expect(await (await outage())(1)).toBe(4);
});

test('the share can be set', async () => {
  freeze();
  expect(await (await outage({ ratio: 0.5, minimum: 0 }))(10)).toBe(5);
});

test('a spent budget comes back after the window', async () => {
  const clock = freeze();
  const retriesOf = await outage({ minimum: 2, window: 1000 });
  expect([await retriesOf(1), await retriesOf(1)]).toEqual([2, 0]);
  clock.mockReturnValue(1001);
  expect(await retriesOf(1)).toBe(2);
});

test('calls that succeed earn retries, for the length of the window', async () => {
  const clock = freeze();
  const server = await serve(({ url }, response) =>
    response.writeHead(url === '/up' ? 200 : 503).end(),
  );
  const api = client(server.url).addon(
    quickRetry({ limit: 1, budget: retryBudget({ minimum: 0 }) }),
  );
  await Promise.all(times(20, () => api.get('/up').text()));
  expect((await rejection(api.get())).attempts).toBe(2);
  clock.mockReturnValue(60_000);
  expect((await rejection(api.get())).attempts).toBe(1);
});

fullTest.each([{ ratio: -1 }, { minimum: 0.5 }, { window: 0 }])(
  '%j is refused at once',
  (options) => {
    expect(() => retryBudget(options)).toThrow(/retryBudget/);
  },
);
