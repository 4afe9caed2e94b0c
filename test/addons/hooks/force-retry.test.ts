import { inspect } from 'node:util';
import { describe, expect, test } from '@jest/globals';
import { isHawserError } from 'hawser';
import { forceRetry, hooks, isForceRetryError, stop } from 'hawser/addons';
import { fullTest } from '../../support/build.js';
import { client } from '../../support/client.js';
import { endless, failure, scripted } from '../script.js';
import { eitherOrder } from './either-order.js';

const onFirst = (options) => (state) =>
  state.retryCount ? undefined : forceRetry(options?.(state));

describe.each(eitherOrder)('%s', (_, withBoth) => {
  test('retries a POST that got a 200', async () => {
    const { url, seen } = await scripted({ json: { ready: false } }, { json: { ready: true } });
    const afterResponse = async ({ response }) =>
      (await response.json()).ready ? undefined : forceRetry();
    expect(await withBoth(url, { afterResponse }).post('job').json()).toEqual({ ready: true });
    expect(seen.map(({ body }) => body)).toEqual(['job', 'job']);
  });

  test('its delay replaces the backoff, without jitter', async () => {
    const { url } = await scripted(200);
    const delays = [];
    const options = { delay: () => 25_000, onRetry: ({ delay }) => delays.push(delay) };
    await withBoth(url, { afterResponse: onFirst(() => ({ delay: 7 })) }, options).get();
    expect(delays).toEqual([7]);
  });

  test('its request is sent from then on', async () => {
    const { url, seen } = await scripted(401, 503, 200);
    const afterResponse = onFirst(({ request }) => ({
      request: { ...request, headers: { ...request.headers, authorization: 'new' } },
    }));
    await withBoth(url, { afterResponse }, { attemptTimeout: 15_000 }).auth('old').get();
    expect(seen.map(({ headers }) => headers.authorization)).toEqual(['old', 'new', 'new']);
  });

  test('its request keeps the idempotency key', async () => {
    const { url, seen } = await scripted(401, 200);
    const afterResponse = onFirst(({ request }) => ({
      request: { ...request, headers: { authorization: 'new' } },
    }));
    await withBoth(url, { afterResponse }, { idempotencyKey: true }).post('order');
    const [first, second] = seen.map(({ headers }) => headers['idempotency-key']);
    expect(second).toBe(first);
    expect(first).toBeDefined();
  });

  test('counts against the limit, and past it rejects with ForceRetryError', async () => {
    const { url, seen } = await scripted(503, 200);
    const afterResponse = ({ response }) =>
      response.ok ? forceRetry({ code: 'STALE' }) : undefined;
    const error = await failure(withBoth(url, { afterResponse }).get().json());
    expect(error).toMatchObject({ name: 'ForceRetryError', code: 'STALE', attempts: 3 });
    expect([isForceRetryError(error), isHawserError(error)]).toEqual([true, true]);
    expect(seen).toHaveLength(3);
  });

  test('passes beforeRetry, which may stop it', async () => {
    const { url } = await scripted(200);
    const api = withBoth(url, { afterResponse: () => forceRetry(), beforeRetry: () => stop });
    expect(await api.get().catcher('ForceRetryError', (error) => error.attempts)).toBe(1);
  });

  test('closes the response that it turns down', async () => {
    const { reply, closed } = endless(200);
    const { url } = await scripted(reply, { body: 'ok' });
    expect(await withBoth(url, { afterResponse: onFirst() }).get().text()).toBe('ok');
    await closed();
  });

  test('does not send a one-shot stream twice', async () => {
    const { url, seen } = await scripted(200);
    const call = withBoth(url, { afterResponse: onFirst() }).post(new Blob(['cargo']).stream());
    expect((await failure(call)).name).toBe('ForceRetryError');
    expect(seen).toHaveLength(1);
  });
});

test('with no retry addon it rejects with ForceRetryError, which shows no secret', async () => {
  const { url, seen } = await scripted(200);
  const afterResponse = ({ request }) => forceRetry({ request });
  const api = client(url).auth('s3cret').query({ key: 's3cret' }).addon(hooks({ afterResponse }));
  const error = await failure(api.get());
  expect(error).toMatchObject({ name: 'ForceRetryError', attempts: 1 });
  expect(inspect(error, { depth: null }) + JSON.stringify(error)).not.toContain('s3cret');
  expect(seen).toHaveLength(1);
});

fullTest.each([{ delay: -1 }, { code: 5 }, { request: '/other' }, { wait: 5 }])(
  'forceRetry(%j) is refused by name',
  (options) => {
    expect(() => forceRetry(options)).toThrow(Object.keys(options)[0]);
  },
);
