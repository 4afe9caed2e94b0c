import { expect, test } from '@jest/globals';
import { service } from 'hawser/addons';
import { z } from 'zod';
import { client } from '../../support/client.js';
import { rejection, serve, stall, until } from '../../support/server.js';

const post = { method: 'POST', path: '/' };

test('cancels its own call in flight, and no later one', async () => {
  const server = await serve(
    (request, response) => server.requests.length > 1 && response.end('1'),
  );
  const { call } = service(client(server.url), { call: post });
  const controller = new AbortController();
  const failure = rejection(call({ signal: controller.signal }));
  await until(() => server.requests.length);
  controller.abort('stop');
  expect(await failure).toBe('stop');
  await until(() => server.requests[0].aborted);
  expect(await call()).toBe(1);
});

test('ends a validation that hangs, and sends nothing once aborted', async () => {
  const server = await serve(stall());
  const body = z.string().refine(() => new Promise(() => {}));
  const api = service(client(server.url), { slow: { ...post, body }, plain: post });
  const controller = new AbortController();
  const failure = rejection(api.slow({ body: 'a', signal: controller.signal }));
  controller.abort('stop');
  expect(await failure).toBe('stop');
  expect(await rejection(api.plain({ signal: controller.signal }))).toBe('stop');
  expect(server.requests).toEqual([]);
});
