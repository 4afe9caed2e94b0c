import { expect, test } from '@jest/globals';
import { log } from 'hawser/addons';
import { discard } from 'hawser/kit';
import { client } from '../../support/client.js';
import { rejection, serve, status } from '../../support/server.js';
import { quickRetry } from '../script.js';

const twice = async (request, next) => (discard(await next(request)), next(request));

test.each([
  ['call', 0],
  ['retry', -5],
  ['retry', 5],
  ['attempt', 0],
  ['network', 0],
])('attempts counts the resends of an addon in the %s stage, at order %i', async (stage, order) => {
  const server = await serve(status(503));
  const records = [];
  const logger = { info() {}, warn() {}, error: (record) => records.push(record) };
  const api = client(server.url).addon(quickRetry(), log({ logger }), {
    order,
    middleware: { [stage]: twice },
  });
  const { attempts } = await rejection(api.get());
  expect([attempts, records[0].attempts, server.requests.length]).toEqual([6, 6, 6]);
});
