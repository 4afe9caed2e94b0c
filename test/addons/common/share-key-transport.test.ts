import { AsyncLocalStorage } from 'node:async_hooks';
import { describe, expect, test } from '@jest/globals';
import { cache, dedupe } from 'hawser/addons';
import { client } from '../../support/client.js';
import { reply, serve } from '../../support/server.js';

const visitor = new AsyncLocalStorage();
const signing = (url, init) =>
  fetch(url, { ...init, headers: { ...init.headers, authorization: visitor.getStore() } });

describe.each([
  ['cache', cache],
  ['dedupe', dedupe],
])('%s over a transport that adds the credentials', (_, addon) => {
  test.each([
    { 'cache-control': 'max-age=60', vary: 'Authorization' },
    { 'cache-control': 'private, max-age=60' },
  ])('shares no response with %j', async (headers) => {
    const { url } = await serve((request, response) =>
      reply(request.headers.authorization, 200, headers)(request, response),
    );
    const api = client(url).transport(signing).addon(addon());
    const ask = (name) => visitor.run(name, () => api.get().text());
    expect([...(await Promise.all([ask('ada'), ask('bo')])), await ask('cy')]).toEqual([
      'ada',
      'bo',
      'cy',
    ]);
  });
});
