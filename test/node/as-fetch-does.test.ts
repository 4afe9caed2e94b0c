import { Readable } from 'node:stream';
import { expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import { nodeTransport } from 'hawser/node';
import { client } from '../support/client.js';
import { rejection, reply, sequence, serve, status } from '../support/server.js';

test('a stream that was already read is refused, not sent empty', async () => {
  const { url, requests } = await serve();
  const body = Readable.from(['abc']);
  await body.toArray();
  expect((await rejection(client(url).post(body))).cause.message).toMatch(/unread/);
  expect(requests).toHaveLength(0);
});

test('an ended stream of text is sent whole', async () => {
  const { url, requests } = await serve();
  const body = new Readable({ read() {}, encoding: 'utf8' });
  body.push('éé');
  body.push(null);
  await client(url).post(body).text();
  expect(String(requests[0].body)).toBe('éé');
});

test('a buffer may be reused once the transport has it', async () => {
  const { url, requests } = await serve();
  const body = Buffer.from('aaaa');
  const sending = nodeTransport()(url, { method: 'POST', body });
  body.fill('b');
  await sending;
  expect(String(requests[0].body)).toBe('aaaa');
});

test('a misspelt redirect mode is not taken for "follow"', async () => {
  const { url } = await serve();
  const error = await rejection(client(url).options({ redirect: 'manaul' }).get());
  expect(error.cause.message).toMatch(/follow, manual or error/);
});

test('close() lets a running request follow its redirect', async () => {
  const { url } = await serve(sequence(status(302, { location: '/b' }), reply('arrived')));
  const transport = nodeTransport();
  const sending = transport(url);
  const closed = transport.close();
  expect(await (await sending).text()).toBe('arrived');
  await closed;
  expect((await rejection(hawser(url).transport(transport).get())).code).toBe('UND_ERR_CLOSED');
});
