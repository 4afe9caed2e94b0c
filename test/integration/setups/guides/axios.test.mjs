import { Agent } from 'node:http';
import { inspect } from 'node:util';
import axios, { isAxiosError } from 'axios';
import axiosRetry from 'axios-retry';
import { inTurn, serve } from '../../docs/serve.mjs';
import {
  aborted,
  agentTransport,
  agree,
  basic,
  caught,
  differ,
  DRIP,
  hawser,
  hooks,
  isHTTPError,
  nodeTransport,
  OK,
  progress,
  queryStyle,
  retry,
  runRows,
  SILENCE,
} from './rows.mjs';

const peer = (baseURL, options) => axios.create({ baseURL, proxy: false, ...options });
const data = async (pending) => (await pending).data;
const sent = ({ line, body }) => line + body;
const header =
  (name) =>
  ({ headers }) =>
    headers?.[name];
const failed = ({ result }) => result instanceof Error;
/** A name that is never looked up: the test's server is the proxy, or it is the base and is left. */
const ELSEWHERE = 'http://elsewhere.test';

runRows('docs/from-axios.md', {
  'axios.create({ baseURL, timeout })': agree(
    (url) => caught(peer(`${url}/v1`, { timeout: 200 }).get('/a')),
    (url) => caught(hawser(`${url}/v1`).timeout(200).get('/a')),
    'line',
    'GET /v1/a',
    [SILENCE],
  ),
  "(await api.get('/users', { params })).data": agree(
    (url) => data(peer(url).get('/users', { params: { a: 1 } })),
    (url) => hawser(url).query({ a: 1 }).get('/users').json(),
    ({ result, line }) => [result, line],
    [OK.json, 'GET /users?a=1'],
  ),
  ".post('/users', data)": agree(
    (url) => peer(url).post('/users', { a: 1 }),
    (url) => hawser(url).url('/users').post({ a: 1 }),
    sent,
    'POST /users{"a":1}',
  ),
  ".delete('/users', { data })": agree(
    (url) => peer(url).delete('/users', { data: { a: 1 } }),
    (url) => hawser(url).body({ a: 1 }).delete('/users'),
    sent,
    'DELETE /users{"a":1}',
  ),
  'defaults.headers.common.Authorization': agree(
    (url) => {
      const api = peer(url);
      api.defaults.headers.common.Authorization = 'late';
      return api.get('');
    },
    (url) => {
      let current = 'early';
      const api = hawser(url).auth(() => current);
      current = 'late';
      return api.get();
    },
    header('authorization'),
    'late',
  ),
  'auth: { username, password }': agree(
    (url) => peer(url, { auth: { username: 'a', password: 'é' } }).get(''),
    (url) => hawser(url).addon(basic('a', 'é')).get(),
    header('authorization'),
    'Basic YTrDqQ==',
  ),
  responseType: [
    ['text', 'text'],
    ['arraybuffer', 'bytes'],
  ].map(([responseType, reader]) =>
    agree(
      (url) => data(peer(url, { responseType }).get('')),
      (url) => hawser(url).get()[reader](),
      ({ result }) => [typeof result, String(Buffer.from(result))],
      [reader === 'text' ? 'string' : 'object', '{"id":1}'],
    ),
  ),
  '{ data, status, headers }': agree(
    (url) =>
      peer(url)
        .get('')
        .then((all) => [all.data, all.status, all.headers.etag]),
    (url) =>
      hawser(url)
        .get()
        .jsonWithResponse()
        .then((all) => [all.data, all.response.status, all.response.headers.get('etag')]),
    'result',
    [1, 201, 'a'],
    [{ status: 201, json: 1, headers: { etag: 'a' } }],
  ),
  'validateStatus, maxContentLength, signal': [
    agree(
      (url) => peer(url, { validateStatus: () => true }).get(''),
      (url) =>
        hawser(url)
          .acceptStatus(() => true)
          .get(),
      ({ result }) => result.status,
      404,
      [{ status: 404 }],
    ),
    agree(
      (url) => caught(peer(url, { maxContentLength: 3 }).get('')),
      (url) => caught(hawser(url).maxBytes(3).get().json()),
      failed,
      true,
    ),
    agree(
      (url) => peer(url, { signal: aborted() }).get(''),
      (url) => hawser(url).signal(aborted()).get(),
      'count',
      0,
    ),
  ],
  interceptors: [
    (api) => api.addon(hooks({ beforeRequest: ({ request }) => (request.headers.a = '1') })),
    (api) => api.use((request, next) => next({ ...request, headers: { a: '1' } })),
  ].map((intercepted) =>
    agree(
      (url) => {
        const api = peer(url);
        api.interceptors.request.use((config) => ({ ...config, headers: { a: '1' } }));
        return api.get('');
      },
      (url) => intercepted(hawser(url)).get(),
      header('a'),
      '1',
    ),
  ),
  onUploadProgress: agree(
    (url) =>
      new Promise(
        (done) =>
          void peer(url, {
            onUploadProgress: ({ loaded, total }) => loaded === total && done(total),
          })
            .post('', 'abc')
            .catch(() => {}),
      ),
    (url) =>
      new Promise(
        (done) =>
          void hawser(url)
            .addon(progress())
            .onUpload(({ percent, totalBytes }) => percent === 1 && done(totalBytes))
            .post('abc')
            .catch(() => {}),
      ),
    'result',
    3,
  ),
  proxy: agree(
    (url) =>
      peer(ELSEWHERE, {
        proxy: { protocol: 'http', host: '127.0.0.1', port: Number(new URL(url).port) },
      }).get('/a'),
    (url) =>
      hawser(ELSEWHERE)
        .transport(nodeTransport({ proxy: url }))
        .get('/a')
        .json(),
    'line',
    `GET ${ELSEWHERE}/a`,
  ),
  'httpAgent, httpsAgent': agree(
    async (url) => {
      const agent = new Agent({ keepAlive: true });
      await peer(url, { httpAgent: agent }).get('');
      return Object.keys({ ...agent.sockets, ...agent.freeSockets }).length;
    },
    async (url) => {
      const http = new Agent({ keepAlive: true });
      await hawser(url).transport(agentTransport({ http })).get().text();
      return Object.keys({ ...http.sockets, ...http.freeSockets }).length;
    },
    'result',
    1,
  ),
  'timeout: 0': [
    [false, OK.json],
    [0, 'RangeError'],
  ].map(([ms, expected]) =>
    differ(
      (url) => data(peer(url, { timeout: 0 }).get('')),
      (url) => hawser(url).timeout(ms).get().json(),
      'result',
      [OK.json, expected],
    ),
  ),
  'await api.post(url), for its effect alone': agree(
    (url) => peer(url).post('/a'),
    (url) => hawser(url).url('/a').post().discard(),
    'line',
    'POST /a',
  ),
  'axios-retry': agree(
    (url) => {
      const api = peer(url);
      axiosRetry(api);
      return data(api.get(''));
    },
    (url) => hawser(url).addon(retry()).get().json(),
    'result',
    OK.json,
    [{ status: 503 }, OK],
  ),
  'isAxiosError(error), error.response.data': agree(
    (url) => caught(peer(url).get('')).then((error) => isAxiosError(error) && error.response.data),
    (url) => caught(hawser(url).get()).then((error) => isHTTPError(error) && error.data),
    'result',
    { a: 1 },
    [{ status: 404, json: { a: 1 } }],
  ),
  '{ a: [1, 2] }': [
    [false, 'GET /?a=1&a=2'],
    [queryStyle({ arrays: 'brackets' }), 'GET /?a[]=1&a[]=2'],
  ].map(([style, line]) =>
    differ(
      (url) => peer(url).get('', { params: { a: [1, 2] } }),
      (url) =>
        hawser(url)
          .addon(style)
          .query({ a: [1, 2] })
          .get(),
      'line',
      ['GET /?a[]=1&a[]=2', line],
    ),
  ),
  "A string body's type": differ(
    (url) => peer(url).post('', 'a'),
    (url) => hawser(url).post('a'),
    header('content-type'),
    ['application/x-www-form-urlencoded', 'text/plain;charset=UTF-8'],
  ),
  'An empty or HTML body as JSON': [
    ['', undefined],
    ['<p>', 'ParseError'],
  ].map(([text, expected]) =>
    differ(
      (url) => data(peer(url).get('')),
      (url) => hawser(url).get().json(),
      'result',
      [text, expected],
      [{ text }],
    ),
  ),
  'A URL on another origin': differ(
    (url) => peer(ELSEWHERE, { headers: { authorization: 'a' } }).get(url),
    (url) => hawser(ELSEWHERE).auth('a').get(url),
    ({ headers, result }) => headers?.authorization ?? result,
    ['a', 'TypeError'],
  ),
  'A timeout, an abort': [
    differ(
      (url) => caught(peer(url, { timeout: 50 }).get('')).then(({ code }) => code),
      (url) => hawser(url).timeout(50).get(),
      'result',
      ['ECONNABORTED', 'TimeoutError'],
      [SILENCE],
    ),
    differ(
      (url) => peer(url, { signal: aborted() }).get(''),
      (url) => hawser(url).signal(aborted()).get(),
      'result',
      ['CanceledError', 'RangeError'],
    ),
  ],
  'http_proxy in the environment': async (context) => {
    const proxy = await serve(context, inTurn({ json: 'proxy' }));
    const { env } = process;
    context.after(() => (process.env = env));
    process.env = { http_proxy: proxy.url };
    for (const [transport, expected] of [
      [fetch, OK.json],
      [nodeTransport({ proxy: true }), 'proxy'],
    ])
      await differ(
        (url) => data(axios.get(url)),
        (url) => hawser(url).transport(transport).get().json(),
        'result',
        ['proxy', expected],
      )(context);
  },
  'A dripping body': differ(
    (url) => data(peer(url, { timeout: 400 }).get('')),
    (url) => hawser(url).timeout(400).get().json(),
    'result',
    [1, 'TimeoutError'],
    [DRIP],
  ),
  'console.log(error)': differ(
    (url) => caught(peer(url, { headers: { authorization: 'hush' } }).get('')),
    (url) => caught(hawser(url).auth('hush').get()),
    ({ result }) => inspect(result).includes('hush'),
    [true, false],
    [{ status: 500 }],
  ),
});
