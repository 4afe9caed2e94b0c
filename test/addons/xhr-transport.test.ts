import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import { progress, xhrTransport } from 'hawser/addons';
import { rejection, until } from '../support/server.js';
import { expectComplete, recorder } from './progress/reports.js';

const URL = 'http://127.0.0.1/a';
let sent;

/** Node has no XMLHttpRequest. This one is answered by the test. */
class ScriptedRequest {
  [key: string]: any;
  status = 0;
  headers = {};
  upload = {};
  open(method, url) {
    Object.assign(this, { method, url });
  }
  setRequestHeader(name, value) {
    this.headers[name] = value;
  }
  getAllResponseHeaders() {
    return 'content-type: text/plain\r\nx-time: 12:30\r\n';
  }
  send(body) {
    this.body = body;
    sent.push(this);
  }
  abort() {
    this.isAborted = true;
    this.onloadend?.();
  }
  answer(status, text = '', responseURL = this.url) {
    Object.assign(this, { status, responseURL, response: new TextEncoder().encode(text).buffer });
    this.onloadend();
  }
}

beforeEach(() => {
  sent = [];
  globalThis.XMLHttpRequest = ScriptedRequest as any;
});
afterEach(() => void delete globalThis.XMLHttpRequest);

const connect = () => hawser(URL).transport(xhrTransport());
const nextRequest = () => until(() => sent.length).then(() => sent.shift());

test('sends the request, and gives the response', async () => {
  const call = connect().options({ credentials: 'include' }).put({ a: 1 });
  const xhr = await nextRequest();
  expect(xhr).toMatchObject({ method: 'PUT', url: URL, body: '{"a":1}', withCredentials: true });
  expect([xhr.headers, xhr.upload]).toEqual([{ 'content-type': 'application/json' }, {}]);
  xhr.answer(201, 'tøy', `${URL}/b`);
  const response = await call;
  expect([response.status, response.url, response.redirected]).toEqual([201, `${URL}/b`, true]);
  expect([response.headers.get('x-time'), await response.text()]).toEqual(['12:30', 'tøy']);
});

test('a 204 has no body', async () => {
  const call = connect().get();
  (await nextRequest()).answer(204);
  const { body, redirected } = await call;
  expect([body, redirected]).toEqual([null, false]);
});

test.each([
  [404, 'gone'],
  [0, 'offline'],
])('status %i reaches its catcher', async (status, expected) => {
  const result = connect()
    .get()
    .notFound(({ data }) => data)
    .fetchError(() => 'offline')
    .text();
  (await nextRequest()).answer(status, 'gone');
  expect(await result).toBe(expected);
});

test('upload events become reports', async () => {
  const { reports, listener } = recorder();
  const call = connect().addon(progress()).onUpload(listener).post('rope');
  const xhr = await nextRequest();
  for (const loaded of [1, 4]) xhr.upload.onprogress({ loaded, total: 4 });
  expect(reports.map(({ percent }) => percent)).toEqual([0, 0.25, 1]);
  xhr.answer(200);
  await call;
  expectComplete(reports, 4);
});

test('the timeout aborts the request', async () => {
  expect((await rejection(connect().timeout(20).get())).name).toBe('TimeoutError');
  expect(sent[0].isAborted).toBe(true);
});

test("like fetch, it rejects with the signal's reason, and sends nothing once aborted", async () => {
  const controller = new AbortController();
  const send = () => xhrTransport()(URL, { method: 'GET', headers: {}, signal: controller.signal });
  const failure = rejection(send());
  controller.abort('stop');
  expect(await failure).toBe('stop');
  expect(await rejection(send())).toBe('stop');
  expect(sent.map(({ isAborted }) => isAborted)).toEqual([true]);
});

test.each([
  ['stream', (api) => api.post(new Blob().stream())],
  ['redirect', (api) => api.options({ redirect: 'manual' }).get()],
  ['integrity', (api) => api.options({ integrity: 'sha256-AAAA' }).get()],
])('what it cannot honour is refused: %s', async (word, send) => {
  expect((await rejection(send(connect().timeout(2000)))).cause.message).toMatch(word);
  expect(sent).toEqual([]);
});

test('it needs XMLHttpRequest', () => {
  delete globalThis.XMLHttpRequest;
  expect(xhrTransport).toThrow(/XMLHttpRequest/);
});
