import { describe, expect, jest, test } from '@jest/globals';
import { retry } from 'hawser/addons';
import { client } from '../../support/client.js';
import { failure, quickRetry, reset, scripted } from '../script.js';

describe('the catchers', () => {
  test('get the last response, once, with the number of attempts', async () => {
    const { url } = await scripted(reset, 500, { status: 503, json: { last: true } });
    const handler = jest.fn((error) => error);
    const error = await client(url).addon(quickRetry()).get().serverError(handler).json();
    expect(error).toMatchObject({ status: 503, data: { last: true }, attempts: 3 });
    expect(handler).toHaveBeenCalledTimes(1);
  });

  test('get the last network error', async () => {
    const { url } = await scripted(500, reset);
    const call = client(url).addon(quickRetry()).get();
    const error = await call.fetchError((error) => error);
    expect(error).toMatchObject({ name: 'NetworkError', attempts: 3 });
  });

  test('get a final status that comes midway', async () => {
    const { url } = await scripted(500, 404, 200);
    const call = client(url).addon(quickRetry()).get();
    expect(await call.notFound((error) => error.attempts)).toBe(2);
  });
});

describe('an abort', () => {
  test.each([new Error('mine'), 'text', null])('interrupts a wait with %p', async (reason) => {
    const { url, seen } = await scripted({ status: 503, headers: { 'retry-after': '50' } });
    const controller = new AbortController();
    const onRetry = () => void setTimeout(() => controller.abort(reason), 10);
    const api = client(url).signal(controller.signal).addon(retry({ onRetry }));
    await expect(api.get().anyError(() => 'caught')).rejects.toBe(reason);
    expect(seen).toHaveLength(1);
  });

  test.each([undefined, 15_000])('is not retried (attemptTimeout %p)', async (attemptTimeout) => {
    const controller = new AbortController();
    const reason = new DOMException('Too slow', 'TimeoutError');
    const { url, seen } = await scripted(() => controller.abort(reason));
    const shouldRetry = jest.fn(() => true);
    const api = client(url).addon(quickRetry({ shouldRetry, attemptTimeout }));
    await expect(api.signal(controller.signal).get()).rejects.toBe(reason);
    expect(shouldRetry).not.toHaveBeenCalled();
    expect(seen).toHaveLength(1);
  });
});

describe('an exception from user code', () => {
  test('is not retried, even if it looks like a failed fetch', async () => {
    const { url } = await scripted(200);
    const thrown = new TypeError('fetch failed');
    const middleware = jest.fn(() => Promise.reject(thrown));
    const api = client(url).addon(quickRetry({ shouldRetry: () => true }));
    await expect(api.use(middleware, 'attempt').get()).rejects.toBe(thrown);
    expect(middleware).toHaveBeenCalledTimes(1);
  });

  test('is not retried if it is the network error of another call', async () => {
    const { url, seen } = await scripted(reset);
    const api = client(url)
      .addon(quickRetry())
      .use(() => client(url).get('/token').res(), 'attempt');
    expect((await failure(api.get())).name).toBe('NetworkError');
    expect(seen).toHaveLength(1);
  });
});

test('each attempt is numbered, and starts from the request as it first was', async () => {
  const { url, seen } = await scripted(500, 500, 200);
  const mark = (request, next) => {
    request.headers['x-marks'] = `${request.headers['x-marks'] ?? ''}${request.attempt}`;
    return next(request);
  };
  await client(url).use(mark, 'attempt').addon(quickRetry()).get();
  expect(seen.map(({ headers }) => headers['x-marks'])).toEqual(['0', '1', '2']);
});
