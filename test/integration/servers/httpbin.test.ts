import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import { auto, retry } from 'hawser/addons';
import { nodeTransport } from 'hawser/node';
import { startHttpbin } from './httpbin.js';

let server;
let api;

beforeAll(async () => {
  server = await startHttpbin();
});

afterAll(() => server?.stop());

describe.each([
  ['fetch', (client) => client],
  ['nodeTransport', (client) => client.transport(nodeTransport())],
])('over %s', (_, withTransport) => {
  beforeAll(() => {
    api = withTransport(hawser(server.url));
  });

  describe('verbs', () => {
    test('GET carries its query and headers', async () => {
      const echo = await api
        .query({ text: 'a b&c', tag: ['x', 'y'], page: 0 })
        .headers({ 'X-Ship': 'Aurora' })
        .get('/get')
        .json();
      expect(echo.args).toEqual({ text: 'a b&c', tag: ['x', 'y'], page: '0' });
      expect(echo.headers).toMatchObject({ 'X-Ship': 'Aurora', Accept: 'application/json' });
    });

    test.each(['post', 'put', 'patch'])('%s sends JSON', async (verb) => {
      const echo = await api[verb]({ port: 'Tromsø' }, '/anything').json();
      expect(echo).toMatchObject({ method: verb.toUpperCase(), json: { port: 'Tromsø' } });
      expect(echo.headers['Content-Type']).toBe('application/json');
    });

    test('DELETE arrives as DELETE', async () => {
      expect(await api.delete('/anything').json()).toMatchObject({ method: 'DELETE' });
    });

    test('HEAD gives headers and no body', async () => {
      const response = await api.head('/get');
      expect(response.headers.get('content-type')).toBe('application/json');
      expect(await api.head('/get').json()).toBeUndefined();
    });

    test('OPTIONS goes through send', async () => {
      const response = await api.url('/post').send('OPTIONS');
      expect(response.headers.get('allow')).toContain('POST');
    });

    test('a multipart form keeps its boundary under an inherited content type', async () => {
      const form = new FormData();
      form.set('ship', 'Aurora');
      form.set('log', new Blob(['calm seas']), 'log.txt');
      const echo = await api.content('application/json').post(form, '/post').json();
      expect(echo).toMatchObject({ form: { ship: 'Aurora' }, files: { log: 'calm seas' } });
    });
  });

  describe('statuses', () => {
    test.each([200, 201, 204])('%i is a success', async (status) => {
      expect((await api.get(`/status/${status}`)).status).toBe(status);
    });

    test.each([
      [400, 'badRequest'],
      [401, 'unauthorized'],
      [403, 'forbidden'],
      [404, 'notFound'],
      [409, 'conflict'],
      [422, 'unprocessable'],
      [429, 'tooManyRequests'],
      [500, 'internalError'],
      [503, 'serverError'],
    ])('%i reaches .%s', async (status, catcher) => {
      const call = api.get(`/status/${status}`);
      expect(await call[catcher]((error) => error.status).text()).toBe(status);
    });

    test('an uncaught status rejects with the body', async () => {
      await expect(api.get('/status/418').text()).rejects.toMatchObject({
        name: 'HTTPError',
        status: 418,
        data: expect.stringContaining('teapot'),
      });
    });

    test('a 503 is retried up to the limit', async () => {
      const attempts = [];
      const call = api
        .addon(retry({ limit: 2, delay: () => 1 }))
        .use((request, next) => {
          attempts.push(request.attempt);
          return next(request);
        }, 'network')
        .get('/status/503');
      await expect(call.text()).rejects.toMatchObject({ status: 503 });
      expect(attempts).toEqual([0, 1, 2]);
    });
  });

  describe('redirects', () => {
    test('a chain is followed', async () => {
      expect((await api.get('/redirect/3').json()).url).toBe(`${server.url}/get`);
    });

    test('a 307 keeps the method and the body', async () => {
      const echo = await api
        .query({ url: '/anything', status_code: 307 })
        .post({ id: 1 }, '/redirect-to')
        .json();
      expect(echo).toMatchObject({ method: 'POST', json: { id: 1 } });
    });

    test('a manual redirect is a success', async () => {
      const response = await api.options({ redirect: 'manual' }).get('/redirect/1');
      await response.body.cancel();
      expect(response.status).toBe(302);
      expect(response.headers.get('location')).toMatch(/\/get$/);
    });

    test('too long a chain is a NetworkError', async () => {
      await expect(api.get('/redirect/25').json()).rejects.toMatchObject({ name: 'NetworkError' });
    });
  });

  describe('bodies', () => {
    test.each([
      ['/gzip', 'gzipped'],
      ['/deflate', 'deflated'],
    ])('%s is decoded', async (path, flag) => {
      expect(await api.get(path).json()).toMatchObject({ [flag]: true });
    });

    test('HTML read as JSON is a ParseError that names the content type', async () => {
      await expect(api.get('/html').json()).rejects.toMatchObject({
        name: 'ParseError',
        message: expect.stringContaining('text/html'),
      });
    });

    test('maxBytes stops a chunked body', async () => {
      const call = api.maxBytes(1000).get('/stream-bytes/50000');
      await expect(call.bytes()).rejects.toMatchObject({ name: 'TooLargeError' });
    });

    test('auto reads by content type', async () => {
      const client = api.addon(auto());
      expect(await client.get('/get').data()).toMatchObject({ url: `${server.url}/get` });
      expect(await client.get('/robots.txt').data()).toContain('User-agent');
      expect((await client.get('/image/png').data()).type).toBe('image/png');
    });
  });

  describe('auth', () => {
    const basic = (password) => api.auth(`Basic ${btoa(`mate:${password}`)}`);

    test('basic credentials are accepted', async () => {
      const result = await basic('rope').get('/basic-auth/mate/rope').json();
      expect(result).toEqual({ authenticated: true, user: 'mate' });
    });

    test('wrong basic credentials are a 401', async () => {
      const call = basic('twine').get('/basic-auth/mate/rope');
      await expect(call.json()).rejects.toMatchObject({ status: 401 });
    });

    test('a bearer token comes from an async function', async () => {
      const call = api.auth(async () => 'Bearer t0k3n').get('/bearer');
      expect(await call.json()).toEqual({ authenticated: true, token: 't0k3n' });
    });

    test('a catcher replays a 401 with a token', async () => {
      const result = await api
        .get('/bearer')
        .unauthorized((_error, request) => request.auth('Bearer t0k3n').send().json())
        .json();
      expect(result).toEqual({ authenticated: true, token: 't0k3n' });
    });
  });

  describe('slow answers', () => {
    const drip = (duration) => api.url('/drip').query({ duration, numbytes: 5, delay: 0 });

    test('a delay within the deadline succeeds', async () => {
      const echo = await api.timeout(30_000).get('/delay/1').json();
      expect(echo.url).toBe(`${server.url}/delay/1`);
    });

    test('a delay past the deadline is a TimeoutError', async () => {
      const call = api.timeout(100).get('/delay/10');
      await expect(call.json()).rejects.toMatchObject({ name: 'TimeoutError' });
    });

    test('a dripping body is read whole', async () => {
      expect(await drip(1).get().text()).toBe('*****');
    });

    test('the deadline covers a dripping body', async () => {
      const call = drip(30).timeout(500).get();
      await expect(call.text()).rejects.toMatchObject({ name: 'TimeoutError' });
    });

    test("a signal cancels a raw Response's dripping body", async () => {
      const controller = new AbortController();
      const response = await drip(30).signal(controller.signal).get();
      const text = response.text();
      controller.abort();
      await expect(text).rejects.toMatchObject({ name: 'AbortError' });
    });
  });
});
