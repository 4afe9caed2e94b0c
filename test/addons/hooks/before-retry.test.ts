import { describe, expect, jest, test } from '@jest/globals';
import { stop } from 'hawser/addons';
import { endless, failure, reset, scripted } from '../script.js';
import { eitherOrder } from './either-order.js';

describe.each(eitherOrder)('%s', (_, withBoth) => {
  test('is told the response or the error of the attempt before', async () => {
    const { url } = await scripted({ status: 503, body: 'busy' }, reset, 200);
    const told = [];
    const beforeRetry = async ({ response, error }) => {
      told.push([await response?.text(), error?.name]);
    };
    await withBoth(url, { beforeRetry }).get();
    expect(told).toEqual([
      ['busy', undefined],
      [undefined, 'NetworkError'],
    ]);
  });

  test('may change the request, for that attempt alone', async () => {
    const { url, seen } = await scripted(503, 503, 200);
    const beforeRetry = ({ request, retryCount }) => {
      request.url += `/${retryCount}`;
    };
    await withBoth(url, { beforeRetry }).get('/try');
    expect(seen.map(({ url }) => url)).toEqual(['/try', '/try/1', '/try/2']);
  });

  test('may return a request for another server', async () => {
    const main = await scripted(503);
    const spare = await scripted({ body: 'spare' });
    const beforeRetry = ({ request }) => ({ ...request, url: spare.url });
    expect(await withBoth(main.url, { beforeRetry }).put('cargo').text()).toBe('spare');
    expect(spare.seen).toMatchObject([{ method: 'PUT', body: 'cargo' }]);
  });

  test('may answer without the network, which closes the failed response', async () => {
    const { reply, closed } = endless(503);
    const { url, seen } = await scripted(reply);
    const api = withBoth(url, { beforeRetry: () => new Response('stale') });
    expect(await api.get().text()).toBe('stale');
    expect(seen).toHaveLength(1);
    await closed();
  });

  test('stop gives the last response to the catchers, and skips later hooks', async () => {
    const { url, seen } = await scripted(500, { status: 503, json: { busy: true } });
    const later = jest.fn();
    const second = ({ retryCount }) => (retryCount === 2 ? stop : undefined);
    const call = withBoth(url, { beforeRetry: [second, later] }, { limit: 5 }).get();
    const error = await call.serverError((error) => error);
    expect(error).toMatchObject({ status: 503, data: { busy: true }, attempts: 2 });
    expect(seen).toHaveLength(2);
    expect(later).toHaveBeenCalledTimes(1);
  });

  test('stop gives the last error to the catchers', async () => {
    const { url } = await scripted(reset);
    const call = withBoth(url, { beforeRetry: async () => stop }).get();
    expect(await call.fetchError((error) => error.attempts)).toBe(1);
  });

  test('stop after a look at the body leaves the body to the catchers', async () => {
    const { url } = await scripted({ status: 429, json: { code: 'quota' } });
    const beforeRetry = async ({ response }) =>
      (await response.json()).code === 'quota' ? stop : undefined;
    const error = await failure(withBoth(url, { beforeRetry }).get());
    expect(error).toMatchObject({ status: 429, data: { code: 'quota' }, attempts: 1 });
  });

  test('does not run if there is no retry', async () => {
    const { url } = await scripted(200, 404, 503);
    const beforeRetry = jest.fn();
    const api = withBoth(url, { beforeRetry });
    await api.get();
    await failure(api.get());
    await failure(api.without('retry').get());
    expect(beforeRetry).not.toHaveBeenCalled();
  });
});
