import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { resume, retry } from 'hawser/addons';
import { fullTest } from '../../support/build.js';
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
import { ETAG, file, TEXT } from './file.js';

const connect = (server, options = {}) =>
  client(server.url).addon(resume({ delay: 0, ...options }));
const part = (range, fields: object = ETAG) =>
  stallBody('WRONG', 206, { 'content-range': `bytes ${range}`, ...fields });

test.each([
  ['a new file', 'CHANGED', stallBody('WRONG', 200, { etag: '"2"' })],
  ['a range of a new file', 'CHANGED', part('10-25/26', { etag: '"2"' })],
  ['another size', 'CHANGED', part('10-29/30')],
  ['the whole file', 'NO_RANGE', stallBody('WRONG', 200, ETAG)],
  ['another start', 'NO_RANGE', part('9-25/26')],
  ['a range past the end', 'NO_RANGE', part('10-29/*')],
  ['a 404', 'NO_RANGE', stallBody('WRONG', 404)],
  ['a range without an ETag', 'NO_VALIDATOR', part('10-25/26', {})],
  ['an encoded range', 'ENCODED', part('10-25/26', { ...ETAG, 'content-encoding': 'other' })],
])('%s is never spliced on: %s', async (_, code, handler) => {
  const server = await serve(sequence(file(10), handler));
  const { body } = await connect(server).get();
  let seen = '';
  const write = (chunk) => {
    seen += Buffer.from(chunk);
    expect(seen).not.toMatch('WRONG');
  };
  const error = await rejection(body.pipeTo(new WritableStream({ write })));
  expect(error).toMatchObject({ name: 'NetworkError', code: `RESUME_${code}` });
  expect(error.message).toMatch('cannot be resumed');
  expect(seen).toBe(TEXT.slice(0, 10));
  await until(() => server.requests[1].aborted);
});

const now = new Date().toUTCString();
const zipped = (_, response) =>
  response
    .writeHead(200, { ...ETAG, 'content-encoding': 'gzip' })
    .write(gzipSync(TEXT).subarray(0, 20), () => response.socket.end());

test.each([
  ['no validator', 'NO_VALIDATOR', file(10, {})],
  ['a weak ETag', 'NO_VALIDATOR', file(10, { etag: 'W/"1"' })],
  ['a fresh Last-Modified', 'NO_VALIDATOR', file(10, { date: now, 'last-modified': now })],
  ['an encoding', 'ENCODED', zipped],
])('a body with %s is not asked for again: %s', async (_, code, handler) => {
  const server = await serve(handler);
  expect(
    await connect(server)
      .get()
      .fetchError((error) => error.code)
      .text(),
  ).toBe(`RESUME_${code}`);
  expect(server.requests).toHaveLength(1);
});

test('a body that is not cut needs no validator', async () => {
  const server = await serve(reply(gzipSync(TEXT), 200, { 'content-encoding': 'gzip' }));
  expect(await connect(server).get().text()).toBe(TEXT);
});

test.each([
  [undefined, 5],
  [2, 2],
  [0, 0],
])('a limit of %s allows %i fruitless tries', async (limit, tries) => {
  const server = await serve(sequence(file(10), status(503)));
  expect((await rejection(connect(server, { limit }).get().text())).code).toBe('RESUME_LIMIT');
  expect(server.requests).toHaveLength(1 + tries);
});

test('retry starts a changed file afresh', async () => {
  const server = await serve(sequence(file(10), reply('new', 200, { etag: '"2"' })));
  expect(
    await connect(server)
      .addon(retry({ delay: () => 0 }))
      .get()
      .text(),
  ).toBe('new');
  expect(server.requests[2].headers.range).toBeUndefined();
});

test('a POST is not resumed, and a 404 reaches its catcher', async () => {
  const server = await serve(sequence(file(10), status(404)));
  expect((await rejection(connect(server).post().text())).name).toBe('NetworkError');
  expect(server.requests).toHaveLength(1);
  expect(
    await connect(server)
      .get()
      .notFound(() => 'none')
      .text(),
  ).toBe('none');
});

fullTest.each([{ limit: -1 }, { limit: 1.5 }, { delay: '1' }, { tries: 1 }])(
  '%j is refused',
  (options: any) => {
    expect(() => resume(options)).toThrow(Object.keys(options)[0]);
  },
);

test('a redirect to another file with the same validator is not spliced', async () => {
  const server = await serve(
    sequence(cut('a', 200, ETAG), status(302, { location: '/other' }), part('1-100/101')),
  );
  expect((await rejection(connect(server).get().text())).code).toBe('RESUME_CHANGED');
});

test('a part that is longer than its range is not passed on', async () => {
  const whole = reply(TEXT, 206, { 'content-range': 'bytes 10-25/26', ...ETAG });
  const server = await serve(sequence(file(10), whole));
  expect((await rejection(connect(server).get().text())).code).toBe('RESUME_NO_RANGE');
});
