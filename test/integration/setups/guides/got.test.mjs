import { Agent } from 'node:http';
import { text } from 'node:stream/consumers';
import { inspect } from 'node:util';
import got from 'got';
import { CookieJar } from 'tough-cookie';
import { load } from '../../docs/load.mjs';
import { inTurn, serve } from '../../docs/serve.mjs';
import {
  agentTransport,
  agree,
  basic,
  cache,
  caught,
  cookies,
  differ,
  form,
  hooks,
  idleTimeout,
  nodeTransport,
  OK,
  paginate,
  progress,
  redirects,
  runRows,
  SILENCE,
  timing,
} from './rows.mjs';

const { api } = await load('docs/from-got.md', 'got-like.ts');
const soon = { calculateDelay: ({ computedValue }) => Math.min(computedValue, 1) };
const peer = (prefixUrl, options) => got.extend({ prefixUrl, retry: soon }, options ?? {});
const ours = (url) => api.base(url).retry({ delay: () => 0 });

const BUSY = { status: 503 };
const sent = ({ line, body }) => line + body;
const header =
  (name) =>
  ({ headers }) =>
    headers[name];
const redirect = (location, status = 302) => ({ status, headers: { location } });
const twice = (send) => send().then(send);
const lookup = (_, { all }, callback) =>
  all ? callback(null, [{ address: '127.0.0.1', family: 4 }]) : callback(null, '127.0.0.1', 4);
/** A name that only `lookup` knows. */
const named = (url) => url.replace('127.0.0.1', 'ships.test');

async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

runRows('docs/from-got.md', {
  'got.extend({ prefixUrl, headers })': agree(
    (url) => peer(`${url}/v1`, { headers: { a: '1' } }).get('b'),
    (url) => ours(`${url}/v1`).headers({ a: '1' }).get('/b').text(),
    ({ line, headers, count }) => [line, headers.a, count],
    ['GET /v1/b', '1', 3],
    [BUSY],
  ),
  ".get('users', { searchParams }).json()": agree(
    (url) =>
      peer(url)
        .get('users', { searchParams: { a: 1 } })
        .json(),
    (url) => ours(url).query({ a: 1 }).get('/users').json(),
    ({ result, line }) => [result, line],
    [OK.json, 'GET /users?a=1'],
  ),
  ".post('users', { json })": agree(
    (url) => peer(url).post('users', { json: { a: 1 } }),
    (url) => ours(url).post({ a: 1 }, '/users').text(),
    sent,
    'POST /users{"a":1}',
  ),
  form: agree(
    (url) => peer(url).post({ form: { a: 'b c' } }),
    (url) => ours(url).addon(form()).formUrl({ a: 'b c' }).post().text(),
    sent,
    'POST /a=b+c',
  ),
  '.text(), .buffer()': [
    ['text', 'text'],
    ['buffer', 'bytes'],
  ].map(([theirs, reader]) =>
    agree(
      (url) => peer(url).get('')[theirs](),
      (url) => ours(url).get()[reader](),
      ({ result }) => [typeof result, String(Buffer.from(result))],
      [reader === 'text' ? 'string' : 'object', '{"id":1}'],
    ),
  ),
  'response.statusCode, response.body': agree(
    (url) =>
      peer(url)
        .get({ responseType: 'json' })
        .then(({ statusCode, body }) => [statusCode, body]),
    (url) =>
      ours(url)
        .get()
        .jsonWithResponse()
        .then(({ response, data }) => [response.status, data]),
    'result',
    [200, OK.json],
  ),
  'got.stream(url)': agree(
    (url) => text(got.stream(url)),
    async (url) => text((await ours(url).get()).body),
    'result',
    '{"id":1}',
  ),
  'timeout: { request }': agree(
    (url) =>
      peer(url, { timeout: { request: 500 } })
        .get('')
        .json(),
    (url) => ours(url).retry({ attemptTimeout: 500 }).get().json(),
    'result',
    OK.json,
    [SILENCE, OK],
  ),
  'timeout: { socket }': agree(
    (url) => peer(url, { timeout: { socket: 100 } }).post(''),
    (url) => ours(url).addon(idleTimeout(100)).post().text(),
    'result',
    'TimeoutError',
    [SILENCE],
  ),
  'retry: { limit, calculateDelay }': agree(
    (url) => peer(url, { retry: { limit: 4 } }).get(''),
    (url) => ours(url).retry({ limit: 4 }).get().text(),
    'count',
    5,
    [BUSY],
  ),
  hooks: agree(
    (url) =>
      peer(url, { hooks: { beforeRequest: [({ headers }) => void (headers.a = '1')] } }).get(''),
    (url) =>
      ours(url)
        .addon(hooks({ beforeRequest: ({ request }) => (request.headers.a = '1') }))
        .get()
        .text(),
    header('a'),
    '1',
  ),
  'throwHttpErrors: false': agree(
    (url) => peer(url, { throwHttpErrors: false }).get('').text(),
    (url) =>
      ours(url)
        .acceptStatus(() => true)
        .get()
        .text(),
    ({ result, count }) => [result, count],
    ['busy', 3],
    [{ ...BUSY, text: 'busy' }],
  ),
  'username, password': agree(
    (url) => got(url, { username: 'a', password: 'b' }),
    (url) => ours(url).addon(basic('a', 'b')).get().text(),
    header('authorization'),
    'Basic YTpi',
  ),
  cookieJar: agree(
    (url) => peer(url, { cookieJar: new CookieJar() }).get(''),
    (url) => ours(url).addon(cookies(new CookieJar())).get().text(),
    header('cookie'),
    'a=1',
    [{ status: 302, headers: { location: '/next', 'set-cookie': 'a=1' } }, OK],
  ),
  cache: agree(
    (url, client = peer(url, { cache: new Map() })) => twice(() => client.get('').json()),
    (url, client = ours(url).addon(cache({ store: new Map() }))) =>
      twice(() => client.get().json()),
    ({ result, count }) => [result, count],
    [OK.json, 1],
    [{ ...OK, headers: { 'cache-control': 'max-age=60' } }],
  ),
  'got.paginate(url)': agree(
    (url) => all(got.paginate(url)),
    (url) => all(ours(url).addon(paginate()).paginate()),
    'result',
    [1, 2],
    [{ json: [1], headers: { link: '</2>; rel="next"' } }, { json: [2] }],
  ),
  'followRedirect: false, maxRedirects': [
    agree(
      (url) =>
        peer(url, { followRedirect: false })
          .get('')
          .then(({ statusCode }) => statusCode),
      (url) =>
        ours(url)
          .options({ redirect: 'manual' })
          .get()
          .then(({ status }) => status),
      'result',
      302,
      [redirect('/again')],
    ),
    agree(
      (url) => caught(peer(url, { maxRedirects: 2 }).get('')),
      (url) =>
        caught(
          ours(url)
            .retry(false)
            .addon(redirects({ max: 2 }))
            .get(),
        ),
      'count',
      3,
      [redirect('/again')],
    ),
  ],
  'dnsLookup, localAddress': agree(
    (url) => peer(named(url), { dnsLookup: lookup, localAddress: '127.0.0.1' }).get('').json(),
    (url) =>
      ours(named(url))
        .transport(nodeTransport({ lookup, localAddress: '127.0.0.1' }))
        .get()
        .json(),
    'result',
    OK.json,
  ),
  ".on('downloadProgress', listener)": agree(
    (url, last) =>
      peer(url)
        .get('')
        .on('downloadProgress', (state) => (last = state))
        .then(() => last),
    (url, last) =>
      ours(url)
        .addon(progress())
        .onDownload((state) => (last = state))
        .get()
        .text()
        .then(() => last),
    ({ result }) => result.percent,
    1,
  ),
  'response.timings.phases': agree(
    async (url) => (await peer(url).get('')).timings.phases,
    (url) =>
      new Promise((resolve) =>
        ours(url)
          .addon(timing(({ attempts }) => resolve(attempts[0].phases)))
          .get()
          .text(),
      ),
    ({ result }) => typeof result.firstByte,
    'number',
  ),
  'agent: { http, https }': agree(
    async (url) => {
      const agent = new Agent({ keepAlive: true });
      await peer(url, { agent: { http: agent } }).get('');
      return Object.keys({ ...agent.sockets, ...agent.freeSockets }).length;
    },
    async (url) => {
      const http = new Agent({ keepAlive: true });
      await ours(url).transport(agentTransport({ http })).get().text();
      return Object.keys({ ...http.sockets, ...http.freeSockets }).length;
    },
    'result',
    1,
  ),
  'await got.post(url), for its effect alone': agree(
    (url) => peer(url).post('a'),
    (url) => ours(url).url('/a').post().discard(),
    'line',
    'POST /a',
  ),
  'error.response.statusCode, error.response.body': differ(
    (url) => caught(peer(url).get('')).then(({ response }) => [response.statusCode, response.body]),
    (url) => caught(ours(url).get()).then(({ status, data }) => [status, data]),
    'result',
    [
      [404, '{"id":1}'],
      [404, OK.json],
    ],
    [{ ...OK, status: 404 }],
  ),

  'A path that starts with a slash': differ(
    (url) => peer(`${url}/v1`).get('/a'),
    (url) => ours(`${url}/v1`).get('/a').text(),
    'line',
    [undefined, 'GET /v1/a'],
  ),
  'An empty body as JSON': differ(
    (url) => peer(url).get('').json(),
    (url) => ours(url).get().json(),
    'result',
    ['', undefined],
    [{}],
  ),
  '{ d: null } in a query': differ(
    (url) => peer(url).get({ searchParams: { d: null } }),
    (url) => ours(url).query({ d: null }).get().text(),
    'line',
    ['GET /?d=', 'GET /'],
  ),
  'A POST that gets a 302': [
    [undefined, 'GET /next'],
    [redirects({ keepMethod: true }), 'POST /next'],
  ].map(([addon, line]) =>
    differ(
      (url) => peer(url).post({ json: 1 }),
      (url) => ours(url).addon(addon).post(1).text(),
      'line',
      ['POST /next', line],
      [redirect('/next'), OK],
    ),
  ),
  'X-Api-Key on a redirect to another origin': async (context) => {
    const other = await serve(context, inTurn(OK));
    const keyThere = () => other.requests.at(-1).headers['x-api-key'];
    const headers = { 'x-api-key': 'key' };
    await differ(
      (url) => peer(url, { headers }).get('').then(keyThere),
      (url) => ours(url).headers(headers).get().text().then(keyThere),
      'result',
      ['key', undefined],
      [redirect(other.url)],
    )(context);
  },
  'A 304': [
    [(api) => api, 'HTTPError'],
    [(api) => api.acceptStatus((status) => status < 400), ''],
  ].map(([setUp, expected]) =>
    differ(
      (url) => peer(url).get('').text(),
      (url) => setUp(ours(url)).get().text(),
      'result',
      ['', expected],
      [{ status: 304 }],
    ),
  ),
  'A 521, 522 or 524': [521, 522, 524].map((status) =>
    differ(
      (url) => peer(url).get(''),
      (url) => ours(url).get().text(),
      'count',
      [3, 1],
      [{ status }],
    ),
  ),
  'console.log(error)': differ(
    (url) => caught(peer(url, { headers: { authorization: 'hush' } }).get('')),
    (url) => caught(ours(url).auth('hush').get()),
    ({ result }) => inspect(result).includes('hush'),
    [true, false],
    [{ status: 404 }],
  ),
});
