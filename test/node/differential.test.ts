import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { hawser } from 'hawser';
import { makeTransport } from '../support/client.js';
import { serve } from '../support/server.js';

const BODIES = {
  none: () => undefined,
  text: (text) => text,
  json: (text) => ({ text }),
  bytes: (text) => Buffer.from(text),
  blob: (text) => new Blob([text], { type: 'text/x-a' }),
  params: (text) => new URLSearchParams({ text }),
  stream: (text) => new Blob([text, '.']).stream(),
};

const CODINGS = [
  ['identity', (data) => data],
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['deflate', deflateRawSync],
  ['br', brotliCompressSync],
  ['deflate, gzip', (data) => gzipSync(deflateSync(data))],
];

const text = fc.string({ unit: 'grapheme', maxLength: 20 });
const value = fc.stringMatching(/^[!-~\xe0-\xff]([ -~]{0,8}[!-~])?$/);
const fields = (names, values) => fc.dictionary(fc.constantFrom(...names), values);

const exchanges = fc.record({
  method: fc.constantFrom('GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'),
  query: text,
  headers: fields(['X-A', 'accept', 'authorization', 'content-type', 'cookie', 'range'], value),
  kind: fc.constantFrom(...Object.keys(BODIES)),
  sent: text,
  redirect: fc.constantFrom('follow', 'follow', 'follow', 'manual', 'error'),
  cache: fc.constantFrom(undefined, 'no-store', 'no-cache', 'reload'),
  hops: fc.array(fc.constantFrom(301, 302, 303, 307, 308), { maxLength: 2 }),
  status: fc.constantFrom(200, 200, 201, 204, 205, 206, 300, 304, 404, 500, 599),
  answerHeaders: fields(
    ['x-b', 'set-cookie', 'vary'],
    fc.array(value, { minLength: 1, maxLength: 3 }),
  ),
  answer: text,
  repeat: fc.constantFrom(1, 1, 3000),
  coding: fc.constantFrom(...CODINGS),
  isChunked: fc.boolean(),
  isRaw: fc.boolean(),
});

function answer(exchange, { url }, response) {
  const step = Number(url[1]);
  response.sendDate = false;
  if (exchange.hops[step]) {
    return response.writeHead(exchange.hops[step], { location: `/${step + 1}` }).end('moved');
  }
  const [coding, encode] = exchange.coding;
  const body = encode(Buffer.from(exchange.answer.repeat(exchange.repeat)));
  response.writeHead(exchange.status, {
    ...exchange.answerHeaders,
    'content-encoding': coding,
    ...(!exchange.isChunked &&
      exchange.status !== 204 &&
      exchange.status !== 304 && { 'content-length': body.length }),
  });
  response.write(body.subarray(0, 3));
  response.end(body.subarray(3));
}

const isAboutTheMessage = ([name]) =>
  globalThis.TRANSPORT !== 'agent' || !/^(connection|keep-alive)$/.test(name);

async function seenByCaller(api, { method, kind, redirect, cache, ...exchange }) {
  const call = api
    .url('/0')
    .query({ q: exchange.query })
    .headers(exchange.headers)
    .options({ redirect, cache })
    .body(/GET|HEAD/.test(method) ? undefined : BODIES[kind](exchange.sent))
    .send(method);
  const describe = async (response) => ({
    head: ['status', 'statusText', 'ok', 'url', 'redirected', 'type'].map((key) => response[key]),
    headers: JSON.stringify([...response.headers].filter(isAboutTheMessage)),
    text: await response.text(),
  });
  try {
    if (!exchange.isRaw) return await call.text();
    const response = await call;
    return { hasBody: response.body !== null, ...(await describe(response)) };
  } catch ({ name, data, response }) {
    return { name, data, response: response && (await describe(response)) };
  }
}

function seenByServer({ method, url, headers, body }) {
  const shared = { ...headers };
  // Only a browser has a use for these, and nodeTransport leaves them out.
  delete shared['accept-language'];
  delete shared['sec-fetch-mode'];
  // undici alone closes the connection after a HEAD.
  if (globalThis.TRANSPORT === 'agent') delete shared.connection;
  return { method, url, headers: shared, body: body.toString('hex') };
}

test('server and caller see the same through fetch and the transport', async () => {
  let current;
  const server = await serve((request, response) => answer(current, request, response));
  const api = hawser(server.url);
  const nodeApi = api.transport(makeTransport());
  const observe = async (client) => ({
    caller: await seenByCaller(client, current),
    server: server.requests.splice(0).map(seenByServer),
  });
  await fc.assert(
    fc.asyncProperty(exchanges, async (exchange) => {
      // Node 20's fetch fails when it has to send bytes a second time, so it is no reference there.
      fc.pre(exchange.kind !== 'bytes' || !exchange.hops.length);
      current = exchange;
      const expected = await observe(api);
      expect(await observe(nodeApi)).toEqual(expected);
    }),
    { seed: 20_261, numRuns: 200, endOnFailure: true },
  );
}, 60_000);
