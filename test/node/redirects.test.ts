import { expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import { nodeTransport } from 'hawser/node';
import { testRedirectRules } from '../support/redirect-rules.js';
import { reply, sequence, serve, status } from '../support/server.js';
import { nodeClient } from './transports.js';

testRedirectRules(nodeClient);

test('a redirect is followed while the transport closes', async () => {
  const transport = nodeTransport();
  let closed;
  const server = await serve(({ url }, response) => {
    closed ??= transport.close();
    response.writeHead(url === '/' ? 302 : 200, { location: '/next' }).end('end');
  });
  expect(await hawser(server.url).transport(transport).get().text()).toBe('end');
  await closed;
});

test('called by itself, it follows a redirect as fetch does', async () => {
  const server = await serve(sequence(status(302, { location: '/next' }), reply('end')));
  expect(await (await nodeTransport()(server.url)).text()).toBe('end');
});
