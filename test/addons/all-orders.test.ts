import { expect, test } from '@jest/globals';
import { client } from '../support/client.js';
import { expected, NAMES, story } from './order-story.js';

const permutations = (items) =>
  items.length
    ? items.flatMap((item) =>
        permutations(items.filter((other) => other !== item)).map((rest) => [item, ...rest]),
      )
    : [[]];

test('all 720 orders do the same', async () => {
  const inMemory = (statusFor) =>
    client('http://127.0.0.1').transport(
      async (_, { headers }) => new Response('rope', { status: statusFor(headers.authorization) }),
    );
  const stories = await Promise.all(permutations(NAMES).map((order) => story(order, inMemory)));
  expect(stories).toHaveLength(720);
  for (const told of stories) expect(told).toEqual({ order: told.order, ...expected });
});
