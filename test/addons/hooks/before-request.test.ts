import { describe, expect, jest, test } from '@jest/globals';
import { hooks } from 'hawser/addons';
import { client } from '../../support/client.js';
import { failure, scripted } from '../script.js';
import { eitherOrder } from './either-order.js';

describe.each(eitherOrder)('%s', (_, withBoth) => {
  test('runs once per call, and its change holds for all attempts but not later calls', async () => {
    const { url, seen } = await scripted(503, 200);
    let calls = 0;
    const beforeRequest = async ({ request }) => (request.headers['x-call'] ??= String(++calls));
    const api = withBoth(url, { beforeRequest });
    await api.get();
    await api.get();
    expect(seen.map(({ headers }) => headers['x-call'])).toEqual(['1', '1', '2']);
  });

  test('may return another request, which the next hook gets', async () => {
    const { url, seen } = await scripted(200);
    const append =
      (path) =>
      ({ request }) => ({ ...request, url: request.url + path });
    await withBoth(url, { beforeRequest: [append('/b'), append('/c')] }).get('/a');
    expect(seen[0].url).toBe('/a/b/c');
  });

  test('a header set in another letter case replaces the old value', async () => {
    const { url, seen } = await scripted(200);
    const beforeRequest = ({ request }) => void (request.headers.Authorization = 'Bearer new');
    await withBoth(url, { beforeRequest }).auth('Bearer old').get();
    expect(seen[0].headers.authorization).toBe('Bearer new');
  });

  test('may answer without the network or the later hooks', async () => {
    const { url, seen } = await scripted(200);
    const later = jest.fn();
    const api = withBoth(url, { beforeRequest: [() => Response.json({ cached: true }), later] });
    expect(await api.get().json()).toEqual({ cached: true });
    expect(seen).toEqual([]);
    expect(later).not.toHaveBeenCalled();
  });

  test('an answer with a failing status goes to the catchers', async () => {
    const { url } = await scripted(200);
    const api = withBoth(url, { beforeRequest: () => new Response('gone', { status: 404 }) });
    expect(await api.get().notFound((error) => error.data)).toBe('gone');
  });

  test('a native Request is refused, not half applied', async () => {
    const { url, seen } = await scripted(200);
    const error = await failure(withBoth(url, { beforeRequest: () => new Request(url) }).get());
    expect(error.name).toBe('TypeError');
    expect(seen).toEqual([]);
  });

  test('a hook that hangs is held to the deadline', async () => {
    const { url } = await scripted(200);
    const api = withBoth(url, { beforeRequest: () => new Promise(() => {}) });
    expect((await failure(api.timeout(20).get())).name).toBe('TimeoutError');
  });
});

test('a client without hooks is not changed by one derived from it', async () => {
  const { url, seen } = await scripted(200);
  const parent = client(url).headers({ 'x-role': 'parent' });
  const beforeRequest = ({ request }) => void (request.headers['x-role'] = 'child');
  await parent.addon(hooks({ beforeRequest })).get();
  await parent.get();
  expect(seen.map(({ headers }) => headers['x-role'])).toEqual(['child', 'parent']);
});
