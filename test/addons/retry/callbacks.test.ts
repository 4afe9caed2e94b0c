import { describe, expect, jest, test } from '@jest/globals';
import { client } from '../../support/client.js';
import { failure, quickRetry, reset, scripted } from '../script.js';

const summary = ({ request, response, error, retryCount }) => [
  retryCount,
  request.context.job,
  response?.status,
  error?.name,
];

describe('shouldRetry', () => {
  test('is told the request, the retry count and the response or the error', async () => {
    const { url } = await scripted(503, reset, 200);
    const shouldRetry = jest.fn();
    await client(url).context({ job: 7 }).addon(quickRetry({ shouldRetry })).get();
    expect(shouldRetry.mock.calls.map(([state]) => summary(state))).toEqual([
      [1, 7, 503, undefined],
      [2, 7, undefined, 'NetworkError'],
    ]);
  });

  test.each([
    [true, 'GET', 404, 3],
    [true, 'POST', 500, 3],
    [false, 'GET', 503, 1],
    [undefined, 'GET', 503, 3],
    [undefined, 'GET', 404, 1],
    [undefined, 'POST', 503, 1],
  ])('%p for a %s with %i makes %i attempts', async (verdict, method, status, attempts) => {
    const { url } = await scripted(status);
    for (const shouldRetry of [() => verdict, async () => verdict]) {
      const error = await failure(client(url).addon(quickRetry({ shouldRetry })).send(method));
      expect(error).toMatchObject({ status, attempts });
    }
  });

  test('may read the body, and the catchers still get it', async () => {
    const { url } = await scripted(
      { status: 400, json: { code: 'busy' } },
      { status: 400, json: { code: 'invalid' } },
    );
    const shouldRetry = async ({ response }) => (await response.json()).code === 'busy';
    const error = await failure(client(url).addon(quickRetry({ shouldRetry })).get().json());
    expect(error).toMatchObject({ status: 400, attempts: 2, data: { code: 'invalid' } });
  });
});

describe('onRetry', () => {
  test('observes each retry with its delay, and not the last failure', async () => {
    const { url } = await scripted(503, reset, 500);
    const told = [];
    const onRetry = (state) => told.push([...summary(state), state.delay]);
    const addon = quickRetry({ onRetry, delay: (count) => count * 2, jitter: false });
    await failure(client(url).context({ job: 7 }).addon(addon).get());
    expect(told).toEqual([
      [1, 7, 503, undefined, 2],
      [2, 7, undefined, 'NetworkError', 4],
    ]);
  });

  test('has no say', async () => {
    const { url } = await scripted(503, 200);
    const api = client(url).addon(quickRetry({ onRetry: () => false }));
    expect((await api.get()).status).toBe(200);
  });
});

test.each(['shouldRetry', 'onRetry', 'delay', 'jitter'])(
  'an exception from %s ends the call, past the catchers',
  async (option) => {
    const { url, seen } = await scripted(503);
    const thrown = new Error('mine');
    const fail = () => {
      throw thrown;
    };
    const api = client(url).addon(quickRetry({ [option]: fail }));
    await expect(api.get().anyError(() => 'caught')).rejects.toBe(thrown);
    expect(seen).toHaveLength(1);
  },
);
