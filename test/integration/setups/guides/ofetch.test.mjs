import { ofetch } from 'ofetch';
import { Agent } from 'undici';
import {
  aborted,
  agree,
  auto,
  caught,
  differ,
  DRIP,
  hawser,
  hooks,
  OK,
  retry,
  runRows,
  settled,
  SILENCE,
} from './rows.mjs';

const peer = (baseURL, options) => ofetch.create({ baseURL, ...options });
const ours = (url) =>
  hawser(url)
    .addon(auto(), retry(1))
    .retry({ delay: () => 0 });
const BUSY = { status: 503 };
const dispatcher = new Agent().compose(
  (dispatch) => (options, handler) => dispatch({ ...options, path: '/own' }, handler),
);
const noting = (act) => async (url) => {
  const notes = [];
  await settled(act(url, (note) => () => void notes.push(note)));
  return notes;
};
/** A base that is left, and so never looked up. */
const ELSEWHERE = 'http://elsewhere.test';

runRows('docs/from-ofetch.md', {
  'ofetch.create({ baseURL, headers })': agree(
    (url) => peer(`${url}/v1`, { headers: { a: '1' } })('/b'),
    (url) => ours(`${url}/v1`).headers({ a: '1' }).get('/b').data(),
    ({ line, headers, count }) => [line, headers.a, count],
    ['GET /v1/b', '1', 2],
    [BUSY],
  ),
  "api('/users', { query })": agree(
    (url) => peer(url)('/users', { query: { a: 1 } }),
    (url) => ours(url).query({ a: 1 }).get('/users').data(),
    ({ result, line }) => [result, line],
    [OK.json, 'GET /users?a=1'],
  ),
  "api('/users', { method: 'POST', body })": agree(
    (url) => peer(url)('/users', { method: 'POST', body: { a: 1 } }),
    (url) => ours(url).post({ a: 1 }, '/users').data(),
    ({ line, body }) => line + body,
    'POST /users{"a":1}',
  ),
  'api.raw()': agree(
    (url) =>
      peer(url)
        .raw('/')
        .then((response) => [response._data, response.status]),
    (url) =>
      ours(url)
        .get()
        .jsonWithResponse()
        .then(({ data, response }) => [data, response.status]),
    'result',
    [OK.json, 200],
  ),
  "responseType: 'blob', parseResponse": [
    agree(
      (url) => peer(url, { responseType: 'blob' })('/'),
      (url) => ours(url).get().blob(),
      ({ result }) => result.size,
      8,
    ),
    agree(
      (url) => peer(url, { parseResponse: (text) => text.length })('/'),
      (url) =>
        ours(url)
          .codec({ parse: (text) => text.length })
          .get()
          .data(),
      'result',
      8,
    ),
  ],
  ignoreResponseError: differ(
    (url) => peer(url, { ignoreResponseError: true })('/'),
    (url) =>
      ours(url)
        .acceptStatus(() => true)
        .get()
        .data(),
    ({ result, count }) => [result, count],
    [
      [1, 1],
      [1, 2],
    ],
    [{ ...BUSY, json: 1 }],
  ),
  'timeout, signal, dispatcher': [
    agree(
      (url) => caught(peer(url, { timeout: 50, retry: 0 })('/')),
      (url) => caught(ours(url).timeout(50).get()),
      ({ result }) => result instanceof Error,
      true,
      [SILENCE],
    ),
    agree(
      (url) => peer(url, { signal: aborted() })('/'),
      (url) => ours(url).signal(aborted()).get(),
      'count',
      0,
    ),
    agree(
      (url) => peer(url, { dispatcher })('/'),
      (url) => ours(url).options({ dispatcher }).get().data(),
      'line',
      'GET /own',
    ),
  ],
  'retry, retryDelay, retryStatusCodes': agree(
    (url) => peer(url, { retry: 3, retryDelay: 1, retryStatusCodes: [418] })('/'),
    (url) =>
      ours(url)
        .retry({ limit: 3, delay: () => 1, statusCodes: [418] })
        .get(),
    'count',
    4,
    [{ status: 418 }],
  ),
  'onRequest, onResponse, onResponseError': agree(
    noting((url, note) =>
      peer(url, { onRequest: note(1), onResponse: note(2), onResponseError: note(3) })('/'),
    ),
    noting((url, note) =>
      ours(url)
        .addon(hooks({ beforeRequest: note(1), afterResponse: note(2), beforeError: note(3) }))
        .get(),
    ),
    'result',
    [1, 2, 3],
    [{ status: 404 }],
  ),
  FetchError: differ(
    (url) => caught(peer(url)('/')),
    (url) => caught(ours(url).get()),
    ({ result }) => [result.name, result.status, result.data],
    [
      ['FetchError', 404, 1],
      ['HTTPError', 404, 1],
    ],
    [{ status: 404, json: 1 }],
  ),
  'A POST or a 409, with retries set': [
    ['POST', 503],
    ['GET', 409],
  ].map(([method, status]) =>
    differ(
      (url) => peer(url, { retry: 1, method })('/'),
      (url) => ours(url).send(method),
      'count',
      [2, 1],
      [{ status }],
    ),
  ),
  'Retry-After': differ(
    (url) => peer(url)('/'),
    (url) => ours(url).get(),
    ({ ms }) => ms >= 900,
    [false, true],
    [{ ...BUSY, headers: { 'retry-after': 1 } }, OK],
  ),
  'A timeout': differ(
    (url) => peer(url, { timeout: 400 })('/'),
    (url) => ours(url).timeout(400).get().json(),
    'result',
    [1, 'TimeoutError'],
    [DRIP],
  ),
  'An empty or HTML body as JSON': [
    ['', undefined],
    ['<p>', 'ParseError'],
  ].map(([text, expected]) =>
    differ(
      (url) => peer(url)('/'),
      (url) => ours(url).get().json(),
      'result',
      [text, expected],
      [{ text }],
    ),
  ),
  '{ b: { c: 3 }, d: null }': differ(
    (url) => peer(url)('/', { query: { b: { c: 3 }, d: null } }),
    (url) =>
      ours(url)
        .query({ b: { c: 3 }, d: null })
        .get(),
    'line',
    ['GET /?b={"c":3}&d', 'GET /?b[c]=3'],
  ),
  'A URL on another origin': differ(
    (url) => peer(ELSEWHERE, { headers: { authorization: 'a' } })(url),
    (url) => ours(ELSEWHERE).auth('a').get(url),
    ({ headers, result }) => headers?.authorization ?? result,
    ['a', 'TypeError'],
  ),
});
