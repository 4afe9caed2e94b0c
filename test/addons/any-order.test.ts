import { expect, test } from '@jest/globals';
import { bearer, breaker, dedupe, delay, limit, retryBudget } from 'hawser/addons';
import { client } from '../support/client.js';
import { serve } from '../support/server.js';
import { gate, times } from './held.js';
import { quickRetry } from './script.js';

const permutations = (items) =>
  items.length
    ? items.flatMap((item) =>
        permutations(items.filter((other) => other !== item)).map((rest) => [item, ...rest]),
      )
    : [[]];

const NAMES = ['bearer', 'breaker', 'dedupe', 'delay', 'limit', 'retry'];

function makeAddons(log) {
  const note = (event, result) => () => (log.push(event), result);
  return {
    bearer: bearer({ token: 'old', refresh: note('refresh', 'new') }),
    breaker: breaker({ isFailure: ({ response }) => void log.push(`judge ${response?.status}`) }),
    dedupe: dedupe(),
    delay: delay(note('delay', 0)),
    limit: limit({ concurrency: 1, limiter: { consume: note('consume', Promise.resolve()) } }),
    retry: quickRetry({ budget: retryBudget(), onRetry: note('retry', undefined) }),
  };
}

/** Two identical reads meet an expired token, and then a 503. Gives all that happened, in order. */
async function story(order, connect) {
  const log = [];
  const statuses = [401, 503, 200];
  const api = await connect((authorization) => {
    log.push(`send ${authorization}`);
    return statuses.shift() ?? 200;
  });
  const addons = makeAddons(log);
  // Both calls retry in the same tick, so that they are in flight together again.
  let waiting;
  const together = (request, next) => {
    if (!request.attempt) return next(request);
    if (waiting) waiting.open();
    return (waiting ??= gate()).promise.then(() => next(request));
  };
  const complete = order.reduce(
    (built, name) => built.addon(addons[name]),
    api.use(together, 'attempt'),
  );
  const answers = await Promise.all(times(2, () => complete.get().text()));
  return { order, answers, log };
}

const sent = (token, code) => ['delay', 'consume', `send Bearer ${token}`, `judge ${code}`];
const expected = {
  answers: ['rope', 'rope'],
  log: [...sent('old', 401), 'refresh', ...sent('new', 503), 'retry', 'retry', ...sent('new', 200)],
};

test('all 720 orders do the same', async () => {
  const inMemory = (statusFor) =>
    client('http://127.0.0.1').transport(
      async (_, { headers }) => new Response('rope', { status: statusFor(headers.authorization) }),
    );
  const stories = await Promise.all(permutations(NAMES).map((order) => story(order, inMemory)));
  expect(stories).toHaveLength(720);
  for (const told of stories) expect(told).toEqual({ order: told.order, ...expected });
});

// Each addon comes in each place, and on both sides of each other one.
const rotations = NAMES.map((_, n) => [...NAMES.slice(n), ...NAMES.slice(0, n)]);

test.each(
  [...rotations, ...rotations.map((order) => [...order].reverse())].map((order) => [order]),
)('%j does the same over a socket', async (order) => {
  const overSocket = async (statusFor) => {
    const server = await serve(({ headers }, response) =>
      response.writeHead(statusFor(headers.authorization)).end('rope'),
    );
    return client(server.url);
  };
  expect(await story(order, overSocket)).toEqual({ order, ...expected });
});

test('in every combination, each call gets its own answer', async () => {
  const server = await serve(({ url, body }, response) => response.end(url + body));
  for (let mask = 0; mask < 2 ** NAMES.length; mask++) {
    const addons = Object.values(makeAddons([])).filter((_, n) => mask & (1 << n));
    const api = client(server.url).addon(...addons);
    const calls = [api.get('/a'), api.get('/a'), api.post('b', '/a')];
    expect(await Promise.all(calls.map((call) => call.text()))).toEqual(['/a', '/a', '/ab']);
  }
});
