import ky from 'ky';
import { z } from 'zod';
import { load } from '../../docs/load.mjs';
import {
  aborted,
  agree,
  caught,
  CUT,
  differ,
  DRIP,
  forceRetry,
  hooks,
  OK,
  progress,
  retry,
  runRows,
  settled,
  SILENCE,
  stop,
} from './rows.mjs';

const { api: start } = await load('docs/from-ky.md', 'ky-like.ts');
const delay = () => 0;
const ours = (url) => start.base(url).retry({ delay });
const peer = (url, options) => ky.create({ prefix: url, retry: { delay } }).extend(options ?? {});
const BUSY = { status: 503 };
const User = z.object({ id: z.number().transform(String) });
const mock = async () => Response.json('mock');
const noting = (act) => async (url) => {
  const notes = [];
  await settled(act(url, (note) => void notes.push(note)));
  return notes;
};

runRows('docs/from-ky.md', {
  'ky.create({ prefix }), .extend({ headers })': agree(
    (url) =>
      ky
        .create({ prefix: `${url}/v1` })
        .extend({ headers: { a: '1' } })
        .get('b')
        .json(),
    (url) => ours(`${url}/v1`).headers({ a: '1' }).get('b').json(),
    ({ line, headers }) => line + headers.a,
    'GET /v1/b1',
  ),
  ".get('users', { searchParams })": agree(
    (url) =>
      peer(url)
        .get('users', { searchParams: { a: 1 } })
        .json(),
    (url) => ours(url).query({ a: 1 }).get('/users').json(),
    'line',
    'GET /users?a=1',
  ),
  ".post('users', { json })": [
    [{ a: 1 }, (api, json) => api.post(json, '/users')],
    ['a', (api, json) => api.json(json).post(undefined, '/users')],
  ].map(([json, post]) =>
    agree(
      (url) => peer(url).post('users', { json }).json(),
      (url) => post(ours(url), json).json(),
      ({ line, body }) => line + body,
      `POST /users${JSON.stringify(json)}`,
    ),
  ),
  '.json(User)': [
    agree(
      (url) => peer(url).get('').json(User),
      (url) => ours(url).get().json(User),
      'result',
      { id: '1' },
    ),
    differ(
      (url) => peer(url).get('').json(User),
      (url) => ours(url).get().json(User),
      'result',
      ['SchemaValidationError', 'SchemaError'],
      [{ json: 1 }],
    ),
  ],
  'retry: 3': [
    agree(
      (url) => peer(url, { retry: 3 }).get(''),
      (url) => ours(url).retry(3).get(),
      'count',
      4,
      [BUSY],
    ),
    agree(
      (url) => peer(url, { timeout: 100 }).get('', { retry: 3 }),
      (url) => ours(url).retry({ attemptTimeout: 100 }).retry(3).get(),
      'result',
      'TimeoutError',
      [SILENCE],
    ),
    differ(
      (url) => peer(url, { timeout: 100 }).get('', { retry: 3 }).text(),
      (url) => ours(url).retry({ attemptTimeout: 100 }).addon(retry(3)).get().text(),
      'result',
      ['TimeoutError', 'late'],
      [(response) => setTimeout(() => response.end('late'), 400)],
    ),
  ],
  timeout: agree(
    (url) => peer(url, { timeout: 200 }).get(''),
    (url) => ours(url).retry({ attemptTimeout: 200 }).get(),
    ({ result, count }) => [result, count],
    ['TimeoutError', 1],
    [SILENCE],
  ),
  'totalTimeout, maxResponseSize': [
    agree(
      (url) => peer(url, { totalTimeout: 100 }).get('').json(),
      (url) => ours(url).timeout(100).get().json(),
      'result',
      'TimeoutError',
      [DRIP],
    ),
    differ(
      (url) => peer(url, { maxResponseSize: 3 }).get('').json(),
      (url) => ours(url).maxBytes(3).get().json(),
      'result',
      ['ResponseSizeError', 'TooLargeError'],
    ),
  ],
  'hooks, ky.stop, ky.retry()': [
    agree(
      (url) =>
        peer(url, {
          hooks: {
            beforeRequest: [({ request }) => request.headers.set('a', '1')],
            afterResponse: [({ retryCount }) => (retryCount ? undefined : ky.retry())],
          },
        })
          .get('')
          .json(),
      (url) =>
        ours(url)
          .addon(
            hooks({
              beforeRequest: ({ request }) => (request.headers.a = '1'),
              afterResponse: ({ retryCount }) => (retryCount ? undefined : forceRetry()),
            }),
          )
          .get()
          .json(),
      ({ count, headers }) => [count, headers.a],
      [2, '1'],
    ),
    agree(
      (url) => peer(url, { hooks: { beforeRetry: [() => ky.stop] } }).get(''),
      (url) =>
        ours(url)
          .addon(hooks({ beforeRetry: () => stop }))
          .get(),
      'count',
      1,
      [BUSY],
    ),
  ],
  'throwHttpErrors: false': [
    agree(
      (url) => peer(url, { throwHttpErrors: false }).get(''),
      (url) =>
        ours(url)
          .acceptStatus(() => true)
          .retry({ statusCodes: [] })
          .get(),
      ({ result, count }) => [result.status, count],
      [503, 1],
      [BUSY],
    ),
    differ(
      (url) => peer(url, { throwHttpErrors: false }).get(''),
      (url) =>
        ours(url)
          .acceptStatus(() => true)
          .get(),
      'count',
      [1, 3],
      [BUSY],
    ),
  ],
  'parseJson, stringifyJson': agree(
    (url) =>
      peer(url, { parseJson: (text) => text.length, stringifyJson: () => 'own' })
        .post('', { json: {} })
        .json(),
    (url) =>
      ours(url)
        .codec({ parse: (text) => text.length, stringify: () => 'own' })
        .post({})
        .json(),
    ({ result, body }) => [result, body],
    [8, 'own'],
  ),
  onDownloadProgress: agree(
    noting((url, note) => peer(url, { onDownloadProgress: note }).get('').json()),
    noting((url, note) => ours(url).addon(progress()).onDownload(note).get().json()),
    ({ result }) => [result.at(-1).percent, result.at(-1).transferredBytes],
    [1, 8],
  ),
  'fetch, signal, context': [
    agree(
      (url) => peer(url, { fetch: mock }).get('').json(),
      (url) => ours(url).transport(mock).get().json(),
      'result',
      'mock',
    ),
    agree(
      (url) => peer(url).get('', { signal: aborted() }),
      (url) => ours(url).signal(aborted()).get(),
      'result',
      'RangeError',
    ),
    agree(
      noting((url, note) =>
        peer(url, {
          context: { a: 1 },
          hooks: { beforeRequest: [({ options }) => note(options.context.a)] },
        }).get(''),
      ),
      noting((url, note) =>
        ours(url)
          .context({ a: 1 })
          .addon(hooks({ beforeRequest: ({ request }) => note(request.context.a) }))
          .get(),
      ),
      'result',
      [1],
    ),
  ],
  'error.response.status, error.data': agree(
    (url) => caught(peer(url).get('')).then((error) => [error.response.status, error.data]),
    (url) => caught(ours(url).get()).then((error) => [error.status, error.data]),
    'result',
    [404, { a: 1 }],
    [{ status: 404, json: { a: 1 } }],
  ),
  'shouldRetry: () => true': [
    differ(
      (url) => peer(url, { retry: { shouldRetry: () => true } }).post(''),
      (url) =>
        ours(url)
          .retry({ shouldRetry: () => true })
          .post(),
      'count',
      [1, 3],
      [BUSY],
    ),
    agree(
      (url) => peer(url, { retry: { shouldRetry: () => true } }).post(''),
      (url) =>
        ours(url)
          .retry({ shouldRetry: ({ request }) => request.method !== 'POST' })
          .post(),
      'count',
      1,
      [BUSY],
    ),
  ],
  'A status in shouldRetry': agree(
    noting((url, note) =>
      peer(url, {
        retry: { shouldRetry: ({ error, response }) => note([error.response.status, response]) },
      }).get(''),
    ),
    noting((url, note) =>
      ours(url)
        .retry({ shouldRetry: ({ error, response }) => note([response.status, error]) })
        .get(),
    ),
    'result',
    [[503, undefined]],
    [BUSY, OK],
  ),
  'A header set in beforeRetry': differ(
    (url) =>
      peer(url, {
        hooks: {
          beforeRetry: [
            ({ request, retryCount }) => void (retryCount === 1 && request.headers.set('a', '1')),
          ],
        },
      }).get(''),
    (url) =>
      ours(url)
        .addon(
          hooks({
            beforeRetry: ({ request, retryCount }) =>
              void (retryCount === 1 && (request.headers.a = '1')),
          }),
        )
        .get(),
    ({ requests }) => requests.map(({ headers }) => headers.a).join(),
    [',1,1', ',1,'],
    [BUSY],
  ),
  'After stop': differ(
    (url) => peer(url, { hooks: { beforeRetry: [() => ky.stop] } }).get(''),
    (url) =>
      ours(url)
        .addon(hooks({ beforeRetry: () => stop }))
        .get(),
    'result',
    [undefined, 'HTTPError'],
    [BUSY],
  ),
  '/users on /v1/': differ(
    (url) => ky('/users', { baseUrl: `${url}/v1/` }),
    (url) => ours(`${url}/v1/`).get('/users'),
    'line',
    ['GET /users', 'GET /v1/users'],
  ),
  'An empty or HTML body as JSON': [
    ['', undefined],
    ['<p>', 'ParseError'],
  ].map(([text, expected]) =>
    differ(
      (url) => peer(url).get('').json(),
      (url) => ours(url).get().json(),
      'result',
      ['SyntaxError', expected],
      [{ text }],
    ),
  ),
  '{ a: [1, 2], d: null }': differ(
    (url) => peer(url).get('', { searchParams: { a: [1, 2], d: null } }),
    (url) =>
      ours(url)
        .query({ a: [1, 2], d: null })
        .get(),
    'line',
    ['GET /?a=1,2&d=null', 'GET /?a=1&a=2'],
  ),
  'A wait past maxRetryAfter': differ(
    (url) => peer(url, { retry: { maxRetryAfter: 5 } }).get(''),
    (url) => ours(url).retry({ maxRetryAfter: 5 }).get(),
    'count',
    [2, 1],
    [{ status: 503, headers: { 'retry-after': 9 } }, OK],
  ),
  'Retry-After on a 500': [
    [ours, 3],
    [(url) => ours(url).addon(retry()), 1],
  ].map(([make, count]) =>
    differ(
      (url) => peer(url).get(''),
      (url) => make(url).get(),
      'count',
      [3, count],
      [{ status: 500, headers: { 'retry-after': 120 } }],
    ),
  ),
  'A body that is cut off': differ(
    (url) => peer(url).get('').json(),
    (url) => ours(url).get().json(),
    'result',
    ['NetworkError', OK.json],
    [CUT, OK],
  ),
});
