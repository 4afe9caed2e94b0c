import { pipeline } from 'node:stream/promises';
import { gzipSync } from 'node:zlib';
import { expect, jest, test } from '@jest/globals';
import { progress } from 'hawser/addons';
import { client } from '../../support/client.js';
import {
  cut,
  rejection,
  reply,
  sequence,
  serve,
  stallBody,
  status,
  until,
} from '../../support/server.js';
import { largeSource } from '../large-source.js';
import { expectComplete, recorder } from './reports.js';

const text = 'x'.repeat(300_000);
const file = reply(text, 200, { 'content-length': '300000' });

async function watch(handler) {
  const server = await serve(handler);
  const { reports, listener } = recorder();
  return { server, reports, api: client(server.url).addon(progress()).onDownload(listener) };
}

test.each([
  ['a reader', (call) => call.text()],
  ['a raw response', async (call) => (await call).text()],
])('%s is reported in steps', async (_, read) => {
  const { api, reports } = await watch(file);
  expect(await read(api.get())).toBe(text);
  expectComplete(reports, text.length);
  expect(reports.length).toBeGreaterThan(2);
  for (const report of reports) expect(report.percent).toBe(report.transferredBytes / text.length);
});

const zipped = gzipSync(text);

test.each([
  ['chunked', reply(text)],
  [
    'compressed',
    reply(zipped, 200, { 'content-encoding': 'gzip', 'content-length': `${zipped.length}` }),
  ],
])('a %s body has a total of 0', async (_, handler) => {
  const { api, reports } = await watch(handler);
  expect(await api.get().text()).toBe(text);
  expectComplete(reports, text.length, 0);
});

test('a body that outgrows its stated length does not overshoot', async () => {
  const { reports, listener } = recorder();
  const transport = async () => new Response(text, { headers: { 'content-length': '10' } });
  await client('http://127.0.0.1')
    .transport(transport)
    .addon(progress())
    .onDownload(listener)
    .get()
    .text();
  expectComplete(reports, text.length, 0);
});

test.each([
  ['a 204', 'GET', status(204)],
  ['an empty 200', 'GET', status(200, { 'content-length': '0' })],
  ['a HEAD', 'HEAD', file],
])('%s ends with 1', async (_, method, handler) => {
  const { api, reports } = await watch(handler);
  expect(await api.send(method).text()).toBe('');
  expectComplete(reports, 0);
});

test('the response keeps its url and redirected', async () => {
  const { api, server, reports } = await watch(sequence(status(302, { location: '/b' }), file));
  const response = await api.get();
  expect([response.url, response.redirected]).toEqual([`${server.url}/b`, true]);
  await response.text();
  expectComplete(reports, text.length);
});

test('an error body goes to the catcher, and is not reported', async () => {
  const { api, reports } = await watch(reply('gone', 404));
  expect(
    await api
      .get()
      .notFound(({ data }) => data)
      .text(),
  ).toBe('gone');
  expect(reports).toEqual([]);
});

test('a cut reaches the catcher, and never 1', async () => {
  const { api, reports } = await watch(cut());
  expect(
    await api
      .get()
      .fetchError(() => 'cut')
      .text(),
  ).toBe('cut');
  expect(reports.at(-1).percent).toBeLessThan(1);
});

test('the timeout covers the body', async () => {
  const { api, reports } = await watch(stallBody());
  expect((await rejection(api.timeout(100).get().text())).name).toBe('TimeoutError');
  expect(reports.filter(({ percent }) => percent === 1)).toEqual([]);
});

test.each([
  ['a reader', (call) => call.text()],
  ['a raw response', async (call) => (await call).text()],
])('a signal stops %s short of 1', async (_, read) => {
  const { api, server, reports } = await watch(stallBody());
  const controller = new AbortController();
  const failure = rejection(read(api.signal(controller.signal).get()));
  await until(() => reports.at(-1)?.transferredBytes);
  const reason = new Error('stop');
  controller.abort(reason);
  expect(await failure).toBe(reason);
  await until(() => server.requests[0].aborted);
  expect(reports.at(-1).percent).toBe(0);
});

test('the download waits for its reader, and a cancel closes it', async () => {
  const source = largeSource();
  const { api, server, reports } = await watch((_, response) =>
    pipeline(source.chunks, response).catch(() => {}),
  );
  const reader = (await api.get()).body.getReader();
  const { value } = await reader.read();
  await source.expectStall();
  await reader.cancel();
  await until(() => server.requests[0].aborted);
  expect(reports.at(-1)).toEqual({ percent: 0, transferredBytes: value.length, totalBytes: 0 });
});

test('a listener that throws is logged, and the call goes on', async () => {
  const log = jest.spyOn(console, 'error').mockImplementation(() => {});
  const { api, reports } = await watch(file);
  const bug = new Error('bug');
  expect(
    await api
      .onDownload(() => {
        throw bug;
      })
      .get()
      .text(),
  ).toBe(text);
  expect(log).toHaveBeenCalledWith(bug);
  expect(reports).toEqual([]);
  log.mockRestore();
});

test.each(['onDownload', 'onUpload'])('%s takes only a function', (method) => {
  expect(() => client().addon(progress())[method](1)).toThrow(method);
});
