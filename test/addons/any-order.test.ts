import { expect, test } from '@jest/globals';
import { client } from '../support/client.js';
import { serve } from '../support/server.js';
import { expected, makeAddons, NAMES, story } from './order-story.js';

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
