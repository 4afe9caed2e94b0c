import wretch from 'wretch';
import AbortAddon from 'wretch/addons/abort';
import FormDataAddon from 'wretch/addons/formData';
import FormUrlAddon from 'wretch/addons/formUrl';
import PerfsAddon from 'wretch/addons/perfs';
import QueryStringAddon from 'wretch/addons/queryString';
import { retry as peerRetry } from 'wretch/middlewares';
import {
  agree,
  caught,
  differ,
  form,
  hawser,
  hooks,
  OK,
  retry,
  runRows,
  SILENCE,
  timing,
} from './rows.mjs';

const peer = (url) =>
  wretch(url).addon([AbortAddon(), QueryStringAddon, FormDataAddon, FormUrlAddon, PerfsAddon()]);
const retrying = (url) => peer(url).middlewares([peerRetry({ delayTimer: 0 })]);
const ourRetrying = (url) => hawser(url).addon(retry({ delay: () => 0 }));
const handled = () => 'handled';
const mock = async (_, { method }) => Response.json(method);
const left = new AbortController();
left.abort();
const MISSING = [{ status: 404, json: { a: 1 } }];
const BUSY = { status: 503 };
const isLate = ({ ms }) => ms >= 900;

runRows('docs/from-wretch.md', {
  'wretch(base), .url(url, true)': agree(
    (url) => wretch(`${url}/a`).url(`${url}/b`, true).get().json(),
    (url) => hawser(`${url}/a`).base(`${url}/b`).get().json(),
    'line',
    'GET /b',
  ),
  QueryStringAddon: agree(
    (url) =>
      peer(url)
        .query({ a: [1, 2] })
        .get()
        .json(),
    (url) =>
      hawser(url)
        .query({ a: [1, 2] })
        .get()
        .json(),
    'line',
    'GET /?a=1&a=2',
  ),
  '.signal(controller)': agree(
    (url) => peer(url).signal(left).get().json(),
    (url) => hawser(url).signal(left.signal).get().json(),
    'result',
    'AbortError',
  ),
  '.get().setTimeout(ms)': agree(
    (url) => peer(url).get().setTimeout(50).json(),
    (url) => hawser(url).timeout(50).get().json(),
    ({ result }) => result.endsWith('Error'),
    true,
    [SILENCE],
  ),
  '.onAbort(handler)': [
    agree(
      (url) => peer(url).get().setTimeout(50).onAbort(handled).json(),
      (url) => hawser(url).timeout(50).get().timedOut(handled).json(),
      'result',
      'handled',
      [SILENCE],
    ),
    differ(
      (url) => peer(url).signal(left).get().onAbort(handled).json(),
      (url) => hawser(url).signal(left.signal).get().timedOut(handled).json(),
      'result',
      ['handled', 'AbortError'],
    ),
  ],
  '.formData(), .formUrl()': [
    agree(
      (url) =>
        peer(url)
          .formUrl({ a: [1, 2] })
          .post()
          .json(),
      (url) =>
        hawser(url)
          .addon(form())
          .formUrl({ a: [1, 2] })
          .post()
          .json(),
      'body',
      'a=1&a=2',
    ),
    agree(
      (url) => peer(url).formData({ a: 1 }).post().json(),
      (url) => hawser(url).addon(form()).formData({ a: 1 }).post().json(),
      ({ body }) => body.split('\r\n').slice(1, 4).join(),
      'Content-Disposition: form-data; name="a",,1',
    ),
  ],
  '.middlewares([retry()])': agree(
    (url) => retrying(url).get().json(),
    (url) => ourRetrying(url).get().json(),
    'result',
    OK.json,
    [BUSY, OK],
  ),
  '.middlewares([next => (url, options) => …])': agree(
    (url) =>
      peer(url)
        .middlewares([(next) => (to, options) => next(`${to}/a`, options)])
        .get()
        .json(),
    (url) =>
      hawser(url)
        .use((request, next) => next({ ...request, url: `${request.url}/a` }))
        .get()
        .json(),
    'line',
    'GET /a',
  ),
  '.error(418, handler), .timeout(handler)': [418, 408].map((status) =>
    agree(
      (url) =>
        peer(url)
          .get()
          .error(418, () => 418)
          .timeout(() => 408)
          .json(),
      (url) =>
        hawser(url)
          .get()
          .catcher(418, () => 418)
          .catcher(408, () => 408)
          .json(),
      'result',
      status,
      [{ status }],
    ),
  ),
  '.catcherFallback(handler)': agree(
    (url) => peer(url).catcherFallback(handled).get().json(),
    (url) => hawser(url).anyError(handled).get().json(),
    'result',
    'handled',
    MISSING,
  ),
  '.customError(transform)': [
    [404, 'handled'],
    [500, 'RangeError'],
  ].map(([status, expected]) =>
    agree(
      (url) =>
        peer(url)
          .customError(() => new RangeError())
          .get()
          .notFound(handled)
          .json(),
      (url) =>
        hawser(url)
          .anyError(() => Promise.reject(new RangeError()))
          .get()
          .notFound(handled)
          .json(),
      'result',
      expected,
      [{ status }],
    ),
  ),
  '.resolve(chain => chain.notFound(…).json())': [
    [MISSING, 'handled'],
    [[OK], OK.json],
  ].map(([replies, expected]) =>
    agree(
      (url) =>
        peer(url)
          .resolve((chain) => chain.notFound(handled).json())
          .get(),
      (url) => hawser(url).notFound(handled).get().json(),
      'result',
      expected,
      replies,
    ),
  ),
  '.defer(callback)': [
    (api) => api.auth(() => 'late'),
    (api) => api.addon(hooks({ init: ({ client }) => client.auth('late') })),
  ].map((deferred) =>
    agree(
      (url) =>
        peer(url)
          .defer((api) => api.auth('late'))
          .get()
          .json(),
      (url) => deferred(hawser(url)).get().json(),
      ({ headers }) => headers.authorization,
      'late',
    ),
  ),
  '.perfs(callback)': agree(
    (url) => new Promise((report) => void peer(`${url}/a`).get().perfs(report).json()),
    (url) => new Promise((report) => void hawser(url).addon(timing(report)).get().json()),
    ({ result }) => result.duration > 0,
    true,
  ),
  '.fetchPolyfill(fn), .fetch(method)': agree(
    (url) => peer(url).fetchPolyfill(mock).fetch('PURGE').json(),
    (url) => hawser(url).transport(mock).send('PURGE').json(),
    'result',
    'PURGE',
  ),
  '.json(callback)': [
    [[OK], ['"1"', '"1"']],
    [MISSING, [{ id: 0 }, '"0"']],
  ].map(([replies, expected]) =>
    differ(
      (url) =>
        peer(url)
          .get()
          .notFound(() => ({ id: 0 }))
          .json(({ id }) => `"${id}"`),
      (url) =>
        hawser(url)
          .get()
          .notFound(() => ({ id: 0 }))
          .json()
          .then(({ id }) => `"${id}"`),
      'result',
      expected,
      replies,
    ),
  ),
  ".url('users') on /v1": differ(
    (url) => peer(`${url}/v1`).url('users').get().json(),
    (url) => hawser(`${url}/v1`).url('users').get().json(),
    'line',
    ['GET /v1users', 'GET /v1/users'],
  ),
  '.query({ a: 1 }).query({ a: 2, d: null })': differ(
    ...[peer, hawser].map(
      (make) => (url) => make(url).query({ a: 1 }).query({ a: 2, d: null }).get().json(),
    ),
    'line',
    ['GET /?a=1&a=2&d=', 'GET /?a=2'],
  ),
  'await with no reader': differ(
    async (url) => {
      const chain = await peer(url).get();
      await chain.res();
      return chain;
    },
    (url) => hawser(url).get(),
    ({ result }) => result instanceof Response,
    [false, true],
  ),
  "An error's body": differ(
    (url) => caught(peer(url).get().json()).then(({ message }) => message),
    (url) => caught(hawser(url).get().json()).then(({ data }) => data),
    'result',
    ['{"a":1}', { a: 1 }],
    MISSING,
  ),
  'An empty body as JSON': differ(
    (url) => peer(url).get().json(),
    (url) => hawser(url).get().json(),
    'result',
    ['SyntaxError', undefined],
    [{}],
  ),
  'A timeout': differ(
    (url) => peer(url).get().setTimeout(50).json(),
    (url) => hawser(url).timeout(50).get().json(),
    'result',
    ['AbortError', 'TimeoutError'],
    [SILENCE],
  ),
  'Default retries': [
    ['get', 503, [11, 3]],
    ['post', 503, [11, 1]],
    ['get', 429, [1, 3]],
  ].map(([verb, status, counts]) =>
    differ(
      (url) => retrying(url)[verb]().json(),
      (url) => ourRetrying(url)[verb]().json(),
      'count',
      counts,
      [{ status }],
    ),
  ),
  'Retry-After': differ(
    (url) => retrying(url).get().json(),
    (url) => ourRetrying(url).get().json(),
    isLate,
    [false, true],
    [{ ...BUSY, headers: { 'retry-after': 1 } }, OK],
  ),
  'When retries run out': differ(
    ...[retrying, ourRetrying].map((make) => (url) => caught(make(url).get().json())),
    ({ result }) => result.status ?? result.message,
    ['Number of attempts exceeded.', 503],
    [BUSY],
  ),
});
