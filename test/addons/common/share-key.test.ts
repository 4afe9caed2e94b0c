import { AsyncLocalStorage } from 'node:async_hooks';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { cache, dedupe, hooks } from 'hawser/addons';
import { nodeTransport } from 'hawser/node';
import { Agent } from 'undici';
import { client } from '../../support/client.js';
import { reply, serve } from '../../support/server.js';

const echo = ({ headers }, response) =>
  response
    .writeHead(200, { 'cache-control': 'max-age=60', vary: 'X-Org' })
    .end(headers['x-org'] ?? 'nobody');

const store = new AsyncLocalStorage();
const setting = (orgOf) => (request, next) => {
  if (orgOf(request) !== 'nobody') request.headers['X-Org'] = orgOf(request);
  return next(request);
};
const fromContext = setting(({ context }) => context.org);
const fromStore = setting(() => store.getStore());
const hook = hooks({ beforeRequest: ({ request }) => fromContext(request, () => {}) });

/** Each makes a call as an organisation. */
const ways = {
  'a hook': (api, org) => api.addon(hook).context({ org }).get().text(),
  'network middleware': (api, org) =>
    api
      .use(
        setting(() => org),
        'network',
      )
      .get()
      .text(),
  'network middleware, from the context': (api, org) =>
    api.use(fromContext, 'network').context({ org }).get().text(),
  'network middleware, from an async store': (api, org) =>
    store.run(org, () => api.use(fromStore, 'network').get().text()),
  'late reuse middleware': (api, org) =>
    api
      .addon({ order: 99, middleware: { reuse: fromContext } })
      .context({ org })
      .get()
      .text(),
  'an addon named like a stock one': (api, org) =>
    api
      .addon({ name: 'cookies', middleware: { network: fromContext } })
      .context({ org })
      .get()
      .text(),
  'a transport': (api, org) =>
    api
      .transport((url, init) => fetch(url, { ...init, headers: { 'x-org': org } }))
      .get()
      .text(),
};
const orgs = ['nobody', 'a', 'b', 'nobody', 'a'];

describe.each(Object.entries(ways))('an organisation that is set by %s', (_, ask) => {
  test.each([{}, { store: new Map() }])('gets its own answer from cache(%p)', async (options) => {
    const api = client((await serve(echo)).url).addon(cache(options));
    for (const org of orgs) expect(await ask(api, org)).toBe(org);
  });

  test.each([0, 1])('gets its own answer from dedupe(), whoever is first (%i)', async (start) => {
    const api = client((await serve(echo)).url).addon(dedupe());
    expect(await Promise.all(orgs.slice(start).map((org) => ask(api, org)))).toEqual(
      orgs.slice(start),
    );
  });
});

async function requestsFor(build, contexts) {
  const server = await serve(reply('a', 200, { 'cache-control': 'max-age=60' }));
  const api = build(client(server.url).addon(dedupe(), cache()));
  const burst = () => Promise.all(contexts.map((context) => api.context(context).get().text()));
  await burst();
  await burst();
  return server.requests.length;
}

test('middleware that only watches stops no sharing within one context', async () => {
  const watching = (api) => api.use((request, next) => next(request), 'network');
  expect(await requestsFor(watching, [{ a: 1 }, { a: 1 }])).toBe(1);
});

test('with a declared identity, per-call data stops no sharing, and users stay apart', async () => {
  const network = (request, next) =>
    next({ ...request, headers: { authorization: request.context.org } });
  const declared = (api) =>
    api.addon({ identity: ({ context }) => context.org, middleware: { network } });
  expect(
    await requestsFor(declared, [
      { org: 'a', id: 1 },
      { org: 'a', id: 2 },
      { org: 'b', id: 3 },
    ]),
  ).toBe(2);
});

test('dispatchers share no entry', async () => {
  const server = await serve(echo);
  const api = client(server.url).transport(nodeTransport()).addon(cache());
  const [one, two] = [new Agent(), new Agent()];
  for (const dispatcher of [one, two, one]) await api.options({ dispatcher }).get().text();
  expect(server.requests).toHaveLength(2);
});

test('nodeTransport has an identity for each client certificate, and none without', () => {
  const identities = ['a', 'b', 'a'].map(
    (cert) => nodeTransport({ tls: { cert, key: 'secret' } }).identity,
  );
  expect(identities[0]).toBe(identities[2]);
  expect(identities[0]).not.toBe(identities[1]);
  expect([
    nodeTransport({ tls: { ca: 'a' } }).identity,
    nodeTransport({ dispatcher: new Agent() }).identity,
  ]).toEqual(['', undefined]);
});

test('an entry of version 0.1.0 opens behind any transport and middleware', async () => {
  const stored = JSON.parse(
    readFileSync(new URL('../cache/version-1.json', import.meta.url), 'utf8'),
  );
  const response = await client('https://files.example/bytes?v=1')
    .headers({ 'accept-language': 'nb' })
    .transport(() => Promise.reject(new Error('Not to be asked')))
    .use((request, next) => next(request), 'network')
    .addon(cache({ store: new Map(Object.entries(stored)) }))
    .options({ cache: 'only-if-cached' })
    .get();
  expect([response.status, (await response.arrayBuffer()).byteLength]).toEqual([200, 256]);
});

test('of strangers who share a request, only one gets its new session', async () => {
  const api = client((await serve(reply('a', 200, { 'set-cookie': 'session=1' }))).url).addon(
    dedupe(),
  );
  const responses = await Promise.all([api.get(), api.get()]);
  expect(responses.map(({ headers }) => headers.get('set-cookie'))).toEqual(['session=1', null]);
});

test('each step finds the names of headers in lower case', async () => {
  const seen = [];
  const step =
    (name) =>
    ({ request }) => {
      seen.push(Object.keys(request.headers).join());
      request.headers[name] = '1';
    };
  await client((await serve()).url)
    .addon(hooks({ beforeRequest: [step('X-A'), step('X-B')] }))
    .use((request, next) => (step('X-C')({ request }), next(request)), 'attempt')
    .get();
  expect(seen).toEqual(['', 'x-a', 'x-a,x-b']);
});
