// Run by Jest with no configuration: CommonJS, in a realm of its own.
/* global afterEach, expect, test */
const { hawser, isHTTPError } = require('hawser');
const { events, hooks, retry, safe } = require('hawser/addons');
const { form } = require('hawser/addons/form');
const nock = require('nock');

const ORIGIN = 'http://api.test';
const api = hawser(ORIGIN).timeout(30_000);

nock.disableNetConnect();
afterEach(() => expect(nock.pendingMocks()).toEqual([]));

test('sends objects made in the test, and reads JSON', async () => {
  nock(ORIGIN)
    .post('/ships', { name: 'Aurora' })
    .query({ 'by[port]': 'Kiel' })
    .reply(201, { id: 1 });
  const call = api.query({ by: { port: 'Kiel' } }).post({ name: 'Aurora' }, '/ships');
  expect(await call.json()).toEqual({ id: 1 });
});

test('sends bytes and forms', async () => {
  nock(ORIGIN).put('/', 'hi').reply(200, 'bytes').post('/', { a: '1' }).reply(200, 'form');
  expect(await api.put(Uint8Array.of(104, 105)).text()).toBe('bytes');
  expect(await api.addon(form()).formUrl({ a: 1 }).post().text()).toBe('form');
});

test('catches by status, and rejects with an error that Jest knows', async () => {
  nock(ORIGIN).get('/').times(3).reply(404, { reason: 'sunk' });
  expect(await api.get().notFound((error) => error.data.reason)).toBe('sunk');
  await expect(api.get().json()).rejects.toThrow('404');
  expect(isHTTPError((await safe(api.get().json())).error)).toBe(true);
});

test('retries a status and a network fault, with hooks', async () => {
  nock(ORIGIN).get('/').reply(503).get('/').replyWithError('cut').get('/').reply(200, 'ok');
  const seen = [];
  const beforeRetry = ({ response, error }) => void seen.push(response?.status ?? error.name);
  const client = api.addon(retry({ limit: 2, delay: () => 0 }), hooks({ beforeRetry }));
  expect(await client.get().text()).toBe('ok');
  expect(seen).toEqual([503, 'NetworkError']);
});

test('reads events, whose parser is a dependency', async () => {
  nock(ORIGIN)
    .get('/')
    .reply(200, 'data: a\n\ndata: b\n\n', { 'content-type': 'text/event-stream' });
  const seen = [];
  for await (const { data } of api.addon(events()).get().events()) seen.push(data);
  expect(seen).toEqual(['a', 'b']);
});
