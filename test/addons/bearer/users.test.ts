import { expect, test } from '@jest/globals';
import { bearer } from 'hawser/addons';
import { client } from '../../support/client.js';
import { serve, until } from '../../support/server.js';

test('two users with no token yet do not share a refresh', async () => {
  const { url, requests } = await serve(({ headers }, response) =>
    response.writeHead(headers.authorization ? 200 : 401).end(headers.authorization),
  );
  const refresh = async ({ request }) => {
    await until(() => requests.length >= 2);
    return request.context.user;
  };
  const api = client(url).addon(bearer({ token: () => undefined, refresh }));
  const calls = ['ada', 'bo'].map((user) => api.context({ user }).get().text());
  expect(await Promise.all(calls)).toEqual(['Bearer ada', 'Bearer bo']);
});
