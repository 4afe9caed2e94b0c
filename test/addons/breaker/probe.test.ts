import { afterEach, expect, jest, test } from '@jest/globals';
import { breaker } from 'hawser/addons';
import { client } from '../../support/client.js';
import { cut, rejection, serve, status, until } from '../../support/server.js';
import { held, times } from '../held.js';

afterEach(() => void jest.restoreAllMocks());

/** An open circuit. Request 0, from before it opened, is still out; request 1 opened it. */
async function opened() {
  const server = await held();
  const clock = jest.spyOn(Date, 'now').mockReturnValue(0);
  const changes = [];
  const api = client(server.url).addon(
    breaker({
      threshold: 1,
      minimumRequests: 1,
      cooldown: 1000,
      onChange: (change) => changes.push(change),
    }),
  );
  const straggler = api
    .get()
    .text()
    .catch((error) => error.name);
  await server.arrived(1);
  await Promise.all([rejection(api.get()), server.answer(1, status(500))]);
  return { server, clock, api, changes, straggler };
}

const refused = async (api) => expect((await rejection(api.get())).name).toBe('CircuitOpenError');

test('after the cooldown exactly one probe goes out, and its success closes the circuit', async () => {
  const { server, clock, api, changes } = await opened();
  clock.mockReturnValue(999);
  await refused(api);
  clock.mockReturnValue(1000);
  const probe = api.get().text();
  await Promise.all(times(10, () => refused(api)));
  await server.answer(2);
  expect(await probe).toBe('ok');
  await Promise.all([api.get().text(), api.get().text(), server.answer(3), server.answer(4)]);
  expect(changes).toEqual([
    { origin: server.url, previous: 'closed', state: 'open' },
    { origin: server.url, previous: 'open', state: 'half-open' },
    { origin: server.url, previous: 'half-open', state: 'closed' },
  ]);
});

test.each([
  ['a 503', status(503)],
  ['a cut body', cut()],
])('a probe that gets %s starts another cooldown', async (_, handler) => {
  const { server, clock, api } = await opened();
  clock.mockReturnValue(1500);
  await Promise.all([rejection(api.get().text()), server.answer(2, handler)]);
  expect(await rejection(api.get())).toMatchObject({ name: 'CircuitOpenError', retryAt: 2500 });
});

test('an aborted probe lets the next call probe', async () => {
  const { server, clock, api } = await opened();
  clock.mockReturnValue(1000);
  const controller = new AbortController();
  const first = rejection(api.signal(controller.signal).get());
  await server.arrived(3);
  controller.abort();
  await first;
  await until(() => server.requests[2].aborted);
  const second = api.get().text();
  await refused(api);
  await server.answer(3);
  expect(await second).toBe('ok');
});

test('a success from before it opened is not taken for the probe', async () => {
  const { server, clock, api, straggler } = await opened();
  clock.mockReturnValue(1000);
  const probe = api.get().text();
  await server.arrived(3);
  await server.answer(0);
  expect(await straggler).toBe('ok');
  await refused(api);
  await Promise.all([probe, server.answer(2)]);
});

test('a failure from before it opened does not open it again', async () => {
  const { server, clock, api, changes, straggler } = await opened();
  clock.mockReturnValue(1000);
  await Promise.all([api.get().text(), server.answer(2)]);
  await server.answer(0, status(500));
  expect(await straggler).toBe('HTTPError');
  expect(changes.at(-1).state).toBe('closed');
});

test('an onChange that throws is logged, and changes nothing', async () => {
  const log = jest.spyOn(console, 'error').mockImplementation(() => {});
  const api = client((await serve(status(500))).url).addon(
    breaker({ threshold: 1, minimumRequests: 1, onChange: () => JSON.parse('{') }),
  );
  expect((await rejection(api.get())).status).toBe(500);
  await refused(api);
  expect(log).toHaveBeenCalledTimes(1);
});
