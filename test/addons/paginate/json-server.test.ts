import { once } from 'node:events';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { paginate } from 'hawser/addons';
import jsonServer from 'json-server';
import { client } from '../../support/client.js';
import { all } from './pages.js';

const ships = Array.from({ length: 23 }, (_, index) => ({ id: index + 1, isTug: index % 2 === 0 }));
let server;
let api;

beforeAll(async () => {
  server = jsonServer.create().use(jsonServer.router({ ships })).listen(0, '127.0.0.1');
  await once(server, 'listening');
  api = client(`http://127.0.0.1:${server.address().port}/ships`).addon(paginate());
});

afterAll(() => {
  server.close();
  server.closeAllConnections();
});

test('its links lead through a filtered list', async () => {
  const tugs = await all(api.query({ isTug: true, _page: 1, _limit: 5 }).paginate());
  expect(tugs).toEqual(ships.filter(({ isTug }) => isTug));
});

test('offsets lead to its total count', async () => {
  const next = (_, { response, count }) =>
    count < Number(response.headers.get('x-total-count')) && { _start: count };
  expect(await all(api.query({ _start: 0, _limit: 10 }).paginate({ next }))).toEqual(ships);
});
