import { expect, test } from '@jest/globals';
import { sparql } from '../../../examples/sparql/index.js';
import { failure, quickRetry, scripted, stall } from '../../addons/script.js';
import { client } from '../../support/client.js';
import { id, Thing, vocabulary } from './store.js';

const connect = (url) =>
  client().addon(sparql({ queryEndpoint: `${url}/q`, updateEndpoint: `${url}/u`, vocabulary }));

test.each([{}, { methods: ['POST'] }, { idempotencyKey: true }, { shouldRetry: () => true }])(
  'only queries are retried under %o',
  async (options) => {
    const { url, seen } = await scripted(503, { json: { boolean: true } }, 503, 204);
    const db = connect(url).auth('Bearer t').addon(quickRetry(options));
    expect(await db.exists(id('a'))).toBe(true);
    expect(await failure(db.remove(Thing, id('a')))).toMatchObject({ status: 503 });
    expect(
      seen.map(
        ({ method, headers }) => `${method} ${headers['content-type']} ${headers.authorization}`,
      ),
    ).toEqual(
      ['query', 'query', 'update'].map((kind) => `POST application/sparql-${kind} Bearer t`),
    );
  },
);

test('catchers, replays, timeouts and signals apply', async () => {
  const { url } = await scripted(401, { json: { boolean: true } }, { body: '<html>' }, stall);
  const db = connect(url);
  expect(
    await db.unauthorized((_, request) => request.auth('new').exists(id('a'))).exists(id('a')),
  ).toBe(true);
  expect(await db.catcher('ParseError', () => 'bad').load(Thing, id('a'))).toBe('bad');
  expect(
    await db
      .timeout(50)
      .timedOut(() => 'late')
      .findByClass(Thing),
  ).toBe('late');
  expect(await failure(db.signal(AbortSignal.abort('stop')).classes(id('a')))).toBe('stop');
});

test('a redirected update does not pass for a write', async () => {
  const { url, seen } = await scripted({ status: 302, headers: { location: '/login' } }, 200);
  expect(await failure(connect(url).remove(Thing, id('a')))).toMatchObject({
    name: 'NetworkError',
  });
  expect(seen).toHaveLength(1);
});
