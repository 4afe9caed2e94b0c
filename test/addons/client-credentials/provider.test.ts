// Against oidc-provider, a certified OAuth 2 server.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { inspect } from 'node:util';
import { afterAll, beforeAll, expect, jest, test } from '@jest/globals';
import { clientCredentials } from 'hawser/addons';
import Provider from 'oidc-provider';
import { client } from '../../support/client.js';
import { json, rejection, serve, status } from '../../support/server.js';

const METHODS = ['client_secret_basic', 'client_secret_post'];
const clientSecret = 'a s3cret: +&=%/';
const server = createServer();
let provider;
let tokenUrl;

beforeAll(async () => {
  // It warns of its development keys.
  for (const level of ['warn', 'info']) jest.spyOn(console, level).mockImplementation(() => {});
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const issuer = `http://127.0.0.1:${server.address().port}`;
  provider = new Provider(issuer, {
    clients: METHODS.map((method) => ({
      client_id: `app:${method}`,
      client_secret: clientSecret,
      token_endpoint_auth_method: method,
      grant_types: ['client_credentials'],
      redirect_uris: [],
      response_types: [],
    })),
    scopes: ['read', 'write'],
    features: { clientCredentials: { enabled: true } },
  });
  server.on('request', provider.callback());
  tokenUrl = `${issuer}/token`;
});

afterAll(() => server.close().closeAllConnections());

async function setUp(options) {
  const seen = [];
  const { url } = await serve(async (request, response) => {
    const token = await provider.ClientCredentials.find(request.headers.authorization.slice(7));
    if (token) seen.push(token);
    (token ? json(token.scope) : status(401))(request, response);
  });
  const { authMethod } = options;
  const addon = clientCredentials({
    tokenUrl,
    clientId: `app:${authMethod}`,
    clientSecret,
    ...options,
  });
  return { api: client(url).addon(addon), seen };
}

test.each(METHODS)('%s gets a token, and another once that is revoked', async (authMethod) => {
  const { api, seen } = await setUp({ authMethod, scope: ['read', 'write'] });
  expect(await Promise.all([api.get().json(), api.get().json()])).toEqual([
    'read write',
    'read write',
  ]);
  await seen[0].destroy();
  await Promise.all([api.post({}).json(), api.get().json()]);
  expect([seen.length, new Set(seen.map(({ jti }) => jti)).size]).toEqual([4, 2]);
});

test.each(METHODS)(
  "%s with a wrong secret gives OAuth's code, and not the secret",
  async (authMethod) => {
    const { api } = await setUp({ authMethod, clientSecret: 'hush-hush' });
    const error = await rejection(api.unauthorized(() => 'caught').get());
    expect(error).toMatchObject({ name: 'TokenError', code: 'invalid_client', tokenStatus: 401 });
    expect(error.message).toContain('invalid_client');
    expect(inspect(error, { showHidden: true, getters: true, depth: null })).not.toContain('hush');
  },
);
