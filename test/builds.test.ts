import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { hawser } from 'hawser';
import { hooks, retry, schema } from 'hawser/addons';
import { z } from 'zod';
import { bundle, smallBuild } from './support/child.js';
import { serve } from './support/server.js';

const full = { hawser, hooks, retry, schema };

const oneOf = (...values) => fc.constantFrom(...values);
const name = oneOf('a', 'b', 'a b', 'é', 'tag[]', 'x&y=z');
const text = fc.oneof(
  fc.string({ unit: 'grapheme', maxLength: 5 }),
  oneOf('#', '?', '/', '%', '+'),
);
const leaf = fc.oneof(text, fc.integer(), fc.boolean(), oneOf(null, undefined, new Date(0), 7n));
const headerValue = oneOf('1', 'two words', 3, true, undefined, null);

/** Bodies are made anew for each client, as a stream can be read once. */
const body = fc.oneof(
  fc.jsonValue({ maxDepth: 2 }).map((value) => () => value),
  text.map((value) => () => value),
  oneOf(
    () => undefined,
    () => new Date(0),
    () => () => ({ made: 'anew' }),
    () => new Set([1]),
    () => new Uint8Array([0, 255]),
    () => new Uint8Array([1, 2]).buffer,
    () => new Blob(['blob'], { type: 'text/x-blob' }),
    () => new URLSearchParams({ a: 'b c' }),
    () => new Blob(['stream']).stream(),
    () => {
      const form = new FormData();
      form.append('file', new File(['x'], 'x.txt'));
      return form;
    },
  ),
);

const CATCHERS = 'badRequest unauthorized notFound serverError fetchError anyError'.split(' ');

/** A step of a chain, as a function of a client, the build's addons and a log. */
const step = fc.oneof(
  oneOf('a', '/b/', '//c', 'd?a=1&z', '?b=%20', 'e#f', '', ' g ').map(
    (path) => (api) => api.url(path),
  ),
  text.map((id) => (api) => api.url('/users/{id}', { id })),
  fc
    .dictionary(name, fc.oneof(leaf, fc.array(leaf, { maxLength: 3 }), fc.record({ in: leaf })), {
      maxKeys: 3,
    })
    .map((values) => (api) => api.query(values)),
  oneOf('a=1&a=2', '?b', 'c=#d e', 'a+b=1').map((query) => (api) => api.query(query)),
  fc
    .array(fc.tuple(name, text), { maxLength: 3 })
    .map((pairs) => (api) => api.query(new URLSearchParams(pairs))),
  fc
    .dictionary(oneOf('x-a', 'X-A', 'X-B', 'Accept'), headerValue, { maxKeys: 3 })
    .map((values) => (api) => api.headers(values)),
  oneOf(
    'Bearer a',
    undefined,
    () => 'Bearer b',
    async () => undefined,
  ).map((value) => (api) => api.auth(value)),
  oneOf(
    (api) => api.headers(new Headers({ 'X-B': 'b' })),
    (api) => api.content('application/vnd.api+json'),
    (api) => api.accept('text/csv'),
    (api) => api.timeout(30_000),
    (api) => api.signal(new AbortController().signal),
    (api) => api.acceptStatus((status) => status < 500),
    (api) => api.options({ redirect: 'manual' }),
    (api) => api.context({ idempotent: true }),
    (api) => api.context({ idempotent: false }),
    (api) => api.without('retry'),
    (api) => api.unauthorized((_, again) => again.auth('Bearer new').send().text()),
  ),
  fc.tuple(oneOf(...CATCHERS), fc.nat(9)).map(
    ([catcher, id]) =>
      (api) =>
        api[catcher]((error) => [id, error.name, error.data]),
  ),
  fc.nat(2).map(
    (limit) =>
      (api, { retry }) =>
        api.addon(retry({ limit, delay: () => 0 })),
  ),
  fc.nat(9).map(
    (id) =>
      (api, { hooks }, log) =>
        api.addon(
          hooks({
            beforeRequest: ({ request }) => void (request.headers['X-Hook'] = `${id}`),
            beforeRetry: ({ request, retryCount }) => ({
              ...request,
              headers: { ...request.headers, 'x-retry': `${retryCount}` },
            }),
            afterResponse: ({ response, retryCount }) =>
              log.push([id, response.status, retryCount]),
            beforeError: ({ error }) => log.push([id, error.name]),
          }),
        ),
  ),
  oneOf('call', 'retry', 'attempt', 'reuse', 'network').map(
    (stage) => (api, _, log) =>
      api.use(
        (request, next) => (log.push([stage, request.url, request.attempt]), next(request)),
        stage,
      ),
  ),
);

const verb = fc.oneof(
  fc.tuple(oneOf('get', 'head', 'delete'), oneOf(undefined, '/end')).map(
    ([method, path]) =>
      (api) =>
        api[method](path),
  ),
  fc.tuple(oneOf('post', 'put', 'patch'), body).map(
    ([method, make]) =>
      (api) =>
        api[method](make()),
  ),
  fc.jsonValue({ maxDepth: 1 }).map((value) => (api) => api.json(value).send('query')),
);

const reader = oneOf(
  (call) => call.json(),
  (call) => call.json(z.object({ id: z.number() })),
  (call) => call.text(),
  (call) => call.discard(),
  async (call) => Array.from(await call.bytes()),
  (call) => call.read((content) => [content.type, content.data()]),
  (call) => call.blob().then((blob) => blob.text?.() ?? blob),
  (call) => call.then((response) => response.text?.() ?? response),
);

const answer = fc.record({
  status: oneOf(200, 200, 204, 302, 400, 401, 404, 429, 503, 'reset'),
  type: oneOf(
    'application/json',
    'application/problem+json; charset=utf-8',
    'text/plain',
    'text/plain; charset=latin1',
  ),
  text: oneOf('{"id":1}', '{"id":"é"}', '', '{oops', 'null', Buffer.from([0xe9])),
});

const program = fc.record({
  base: oneOf('', '/', '/v1', '/v1/?key=k'),
  steps: fc.array(step, { maxLength: 7 }),
  verb,
  reader,
  answers: fc.array(answer, { minLength: 1, maxLength: 3 }),
});

const withoutBoundary = (value) => value.replace(/-+formdata-undici-\d+/g, 'BOUNDARY');

test('a program sends the same requests on both builds, and gets the same result', async () => {
  const code = await bundle(
    "export { hawser } from 'hawser'; export { hooks, retry, schema } from 'hawser/addons';",
    { plugins: [smallBuild], packages: 'bundle', format: 'iife', globalName: 'small' },
  );
  const small = new Function(`${code}; return small`)();
  let script;
  const server = await serve((_, response) => {
    const { status, type, text } = script.length > 1 ? script.shift() : script[0];
    if (status === 'reset') return response.destroy();
    response.writeHead(status, { 'content-type': type }).end(text);
  });

  async function run(build, { base, steps, verb, reader, answers }) {
    script = [...answers];
    const log = [];
    const start = build.hawser(server.url + base).addon(build.schema());
    const send = async () => reader(verb(steps.reduce((api, add) => add(api, build, log), start)));
    const result = await send().then(
      (value) => ({ value }),
      ({ name, status, data, attempts }) => ({ name, status, data, attempts }),
    );
    const requests = server.requests
      .splice(0)
      .map(({ method, url, headers, body }) => [
        method,
        url,
        withoutBoundary(JSON.stringify(Object.entries(headers).sort())),
        withoutBoundary(body.toString('latin1')),
      ]);
    return { requests, log, result };
  }

  let sent = 0;
  await fc.assert(
    fc.asyncProperty(program, async (drawn) => {
      const onSmall = await run(small, drawn);
      sent += onSmall.requests.length;
      expect(onSmall).toEqual(await run(full, drawn));
    }),
    { seed: 27, numRuns: Number(process.env.DRAWS ?? 500) },
  );
  expect(sent).toBeGreaterThan(400);
});
