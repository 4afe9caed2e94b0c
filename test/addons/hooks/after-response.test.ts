import { describe, expect, test } from '@jest/globals';
import { fullTest } from '../../support/build.js';
import { cut, endless, failure, scripted } from '../script.js';
import { eitherOrder } from './either-order.js';

describe.each(eitherOrder)('%s', (_, withBoth) => {
  test('may return another response, which the next hook gets', async () => {
    const { url } = await scripted({ json: { data: { data: 5 } } });
    const unwrap = async ({ response }) => Response.json((await response.json()).data);
    const api = withBoth(url, { afterResponse: [unwrap, unwrap] });
    expect(await api.get().json()).toBe(5);
  });

  fullTest.each([
    ['a buffering reader', (call) => call.text()],
    ['a raw response', async (call) => (await call).text()],
  ])('a success replaces a failure, unretried, and closes it under %s', async (_, read) => {
    const { reply, closed } = endless(503);
    const { url, seen } = await scripted(reply);
    const api = withBoth(url, { afterResponse: () => new Response('spare') });
    expect(await read(api.get())).toBe('spare');
    expect(seen).toHaveLength(1);
    await closed();
  });

  test('a failure in place of a success is retried', async () => {
    const { url } = await scripted(200);
    const api = withBoth(url, { afterResponse: () => new Response('no', { status: 503 }) });
    expect(await failure(api.get())).toMatchObject({ status: 503, data: 'no', attempts: 3 });
  });

  test('may wrap the same body in new headers', async () => {
    const { url } = await scripted({ body: 'cargo' });
    const afterResponse = ({ response }) =>
      new Response(response.body, { headers: { 'x-seen': 'yes' } });
    const response = await withBoth(url, { afterResponse }).get();
    expect([response.headers.get('x-seen'), await response.text()]).toEqual(['yes', 'cargo']);
  });

  test.each([
    ['the body', (response) => response.json()],
    ['a clone', (response) => response.clone().json()],
  ])('may read %s, and the caller still gets it', async (_, read) => {
    const { url } = await scripted({ json: { id: 1 } });
    const logged = [];
    const afterResponse = async ({ response }) => void logged.push(await read(response));
    const api = withBoth(url, { afterResponse });
    expect(await api.get().json()).toEqual({ id: 1 });
    expect(await (await api.get()).json()).toEqual({ id: 1 });
    expect(logged).toEqual([{ id: 1 }, { id: 1 }]);
  });

  test('a stray result with a status is not taken for a response', async () => {
    const { url } = await scripted({ json: { status: 1 } });
    const api = withBoth(url, { afterResponse: ({ response }) => response.json() });
    expect(await api.get().json()).toEqual({ status: 1 });
  });

  test('a body that is cut off while a hook reads it is retried', async () => {
    const { url } = await scripted(cut, { json: { id: 1 } });
    const afterResponse = async ({ response }) => void (await response.text());
    expect(await withBoth(url, { afterResponse }).get().json()).toEqual({ id: 1 });
  });

  test('a hook that only looks does not hold up an endless body', async () => {
    const { reply, closed } = endless(200);
    const { url } = await scripted(reply);
    const response = await withBoth(url, { afterResponse: ({ response }) => response }).get();
    expect(response.status).toBe(200);
    await response.body.cancel();
    await closed();
  });
});
