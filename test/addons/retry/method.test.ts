import { expect, test } from '@jest/globals';
import { retry } from 'hawser/addons';
import { fullTest } from '../../support/build.js';
import { client } from '../../support/client.js';
import { json, rejection, sequence, serve, stall, status } from '../../support/server.js';

const options = { limit: 1, delay: () => 1, attemptTimeout: 100, idempotencyKey: true };

test('.retry() changes what it is given and keeps the rest, for that client alone', async () => {
  const { url, requests } = await serve(
    sequence(stall(), status(503), status(418), json(1), status(503)),
  );
  const api = client(url).addon(retry(options));
  const patient = api.retry(5).retry({ statusCodes: [503, 418], limit: undefined });
  expect(await patient.post({}).json()).toBe(1);
  expect(new Set(requests.map(({ headers }) => headers['idempotency-key'].length))).toEqual(
    new Set([36]),
  );
  expect((await rejection(api.get())).attempts).toBe(2);
});

test('.retry(false) ends the retries, but not the limit on an attempt', async () => {
  const { url } = await serve(stall());
  const error = await rejection(client(url).addon(retry(options)).retry(false).get());
  expect([error.limit, error.attempts]).toEqual(['attemptTimeout', 1]);
});

test('a new retry() starts from the defaults again', async () => {
  const { url } = await serve(status(503));
  const api = client(url)
    .addon(retry(options))
    .retry(5)
    .addon(retry({ delay: () => 1 }));
  expect((await rejection(api.get())).attempts).toBe(3);
  expect((await rejection(api.retry(4).post())).attempts).toBe(1);
});

fullTest.each([-1, true, null, { limt: 1 }])('.retry(%j) is refused', (changes) => {
  expect(() => client().addon(retry()).retry(changes)).toThrow(/retry/);
});

test("a later addon's method of that name replaces it", () => {
  expect(
    client()
      .addon(retry(), { methods: { retry: () => 'own' } })
      .retry(),
  ).toBe('own');
});
