import { describe, expect, test } from '@jest/globals';
import { client } from '../../support/client.js';
import { failure, quickRetry, reset, scripted } from '../script.js';

describe('the limit', () => {
  test('is two retries by default', async () => {
    const { url, seen } = await scripted(500);
    await failure(client(url).addon(quickRetry()).get());
    expect(seen).toHaveLength(3);
  });

  test.each([0, 1, 4])('of %i gives one attempt more than that', async (limit) => {
    const { url, seen } = await scripted(500);
    const error = await failure(client(url).addon(quickRetry({ limit })).get());
    expect(seen).toHaveLength(limit + 1);
    expect(error.attempts).toBe(limit + 1);
  });

  test('is not reached once an attempt succeeds', async () => {
    const { url, seen } = await scripted(500, 502, { json: { id: 1 } });
    const api = client(url).addon(quickRetry({ limit: Infinity }));
    expect(await api.get().json()).toEqual({ id: 1 });
    expect(seen).toHaveLength(3);
  });

  test('is shared by statuses and network errors', async () => {
    const { url, seen } = await scripted(500, reset, 502, 200);
    expect((await failure(client(url).addon(quickRetry()).get())).status).toBe(502);
    expect(seen).toHaveLength(3);
  });

  test('is counted for each call alone', async () => {
    const { url } = await scripted(500);
    const api = client(url).addon(quickRetry());
    const errors = await Promise.all([1, 2, 3].map(() => failure(api.get())));
    expect(errors.map((error) => error.attempts)).toEqual([3, 3, 3]);
  });

  test("of a derived client replaces its parent's, and leaves the parent alone", async () => {
    const { url, seen } = await scripted(500);
    const parent = client(url).addon(quickRetry({ limit: 1 }));
    await failure(parent.addon(quickRetry({ limit: 3 })).get());
    expect(seen).toHaveLength(4);
    await failure(parent.get());
    expect(seen).toHaveLength(6);
    await failure(parent.without('retry').get());
    expect(seen).toHaveLength(7);
  });
});

describe('methods', () => {
  test.each(['GET', 'HEAD', 'PUT', 'DELETE', 'OPTIONS', 'put'])('%s is retried', async (method) => {
    const { url, seen } = await scripted(500, 200);
    expect((await client(url).addon(quickRetry()).send(method)).status).toBe(200);
    expect(seen.map((request) => request.method)).toEqual(Array(2).fill(method.toUpperCase()));
  });

  // fetch refuses to send TRACE, and the server in Node 20 does not know QUERY.
  test.each(['TRACE', 'QUERY', 'query'])('%s is retried', async (method) => {
    const { url } = await scripted(500, 200);
    const methods = [];
    const api = client(url)
      .addon(quickRetry())
      .use((request, next) => {
        methods.push(request.method);
        return next({ ...request, method: 'GET' });
      }, 'network');
    expect((await api.send(method)).status).toBe(200);
    expect(methods).toEqual(Array(2).fill(method.toUpperCase()));
  });

  test.each(['POST', 'PATCH'])('%s is sent once, whatever goes wrong', async (method) => {
    const { url, seen } = await scripted(503, reset, 200);
    const api = client(url).addon(quickRetry()).json({ id: 1 });
    expect((await failure(api.send(method))).status).toBe(503);
    expect((await failure(api.send(method))).name).toBe('NetworkError');
    expect(seen).toHaveLength(2);
  });

  test('the option replaces the list, in any letter case', async () => {
    const { url } = await scripted(500);
    const api = client(url).addon(quickRetry({ methods: ['post', 'Patch'] }));
    expect((await failure(api.post({}))).attempts).toBe(3);
    expect((await failure(api.patch({}))).attempts).toBe(3);
    expect((await failure(api.get())).attempts).toBe(1);
  });
});

describe('statuses', () => {
  test.each([408, 429, 500, 502, 503, 504])('%i is retried', async (status) => {
    const { url } = await scripted(status, { body: 'ok' });
    expect(await client(url).addon(quickRetry()).get().text()).toBe('ok');
  });

  test.each([304, 400, 401, 403, 404, 409, 413, 422, 501, 505])('%i is final', async (status) => {
    const { url, seen } = await scripted(status, 200);
    expect((await failure(client(url).addon(quickRetry()).get())).status).toBe(status);
    expect(seen).toHaveLength(1);
  });

  test.each([
    ['0', 3],
    ['soon', 1],
  ])('413 with Retry-After: %s makes %i attempts', async (wait, attempts) => {
    const { url, seen } = await scripted({ status: 413, headers: { 'retry-after': wait } });
    await failure(client(url).addon(quickRetry()).put('big'));
    expect(seen).toHaveLength(attempts);
  });

  test('the option replaces the list', async () => {
    const { url, seen } = await scripted(409, 500, 200);
    const api = client(url).addon(quickRetry({ statusCodes: [409] }));
    expect((await failure(api.get())).status).toBe(500);
    expect(seen).toHaveLength(2);
  });

  test('a listed success status is retried, to poll a job', async () => {
    const { url } = await scripted({ status: 202, json: 'pending' }, { json: 'done' });
    const api = client(url).addon(quickRetry({ statusCodes: [202] }));
    expect(await api.get().json()).toBe('done');
  });

  test('the last response of a listed success status is the result', async () => {
    const { url, seen } = await scripted({ status: 202, json: 'pending' });
    const api = client(url).addon(quickRetry({ statusCodes: [202] }));
    expect(await api.get().json()).toBe('pending');
    expect(seen).toHaveLength(3);
  });
});
