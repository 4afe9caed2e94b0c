import { expect, test } from '@jest/globals';
import { redirects } from 'hawser/addons';
import { client } from '../support/client.js';
import { testRedirectRules } from '../support/redirect-rules.js';
import { rejection, serve, status } from '../support/server.js';

const connect = (url, options = {}) => client(url).addon(redirects(options));

testRedirectRules(connect);

test.each([0, 2])('max: %i is the most that are followed', async (max) => {
  const server = await serve(status(302, { location: '/' }));
  expect((await rejection(connect(server.url, { max }).get())).code).toBe('TOO_MANY_REDIRECTS');
  expect(server.requests).toHaveLength(max + 1);
});

test('a direct answer is not marked as redirected', async () => {
  const server = await serve(status(204));
  expect((await connect(server.url).get()).redirected).toBe(false);
});

test('a body factory makes a new stream for each hop', async () => {
  const server = await serve(({ url, body }, response) =>
    response.writeHead(url === '/' ? 307 : 200, { location: '/next' }).end(body),
  );
  const call = connect(server.url).post(() => new Blob(['rope']).stream());
  expect(await call.text()).toBe('rope');
});

test.each([{ max: -1 }, { keepHeaders: 'x-id' }, { limit: 1 }])('%j is refused', (options) => {
  expect(() => redirects(options)).toThrow(Object.keys(options)[0]);
});
