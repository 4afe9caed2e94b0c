import { inspect } from 'node:util';
import { runInNewContext } from 'node:vm';
import { beforeEach, describe, expect, test } from '@jest/globals';
import * as core from 'hawser';
import { hawser } from 'hawser';
import { withLogin } from '../support/build.js';
import { bundle } from '../support/child.js';
import { client } from '../support/client.js';
import { endless, json, rejection, reset, serve, stall } from '../support/server.js';

const secretive = (url) =>
  client(withLogin(url, 'user:SECRET'))
    .headers({ 'x-key': 'SECRET' })
    .query({ token: 'SECRET' })
    .url('/path');

describe.each([
  ['HTTPError', (request, response) => json(request.headers, 500)(request, response), (api) => api],
  ['TimeoutError', stall(), (api) => api.timeout(20)],
  ['NetworkError', reset(), (api) => api],
  ['ParseError', (request, response) => response.end(request.headers['x-key']), (api) => api],
  ['TooLargeError', endless(), (api) => api.maxBytes(1)],
])('%s', (name, handler, build) => {
  let server, error;
  beforeEach(async () => {
    server = await serve(handler);
    async function loadTheUser() {
      return await build(secretive(server.url)).get().json();
    }
    error = await rejection(loadTheUser());
  });
  test('has its class, name and request, and passes its own guard alone', () => {
    expect(error).toBeInstanceOf(core.HawserError);
    expect(error).toBeInstanceOf(core[name]);
    expect(error.name).toBe(name);
    expect(error.request.headers['x-key']).toBe('SECRET');
    expect(
      Object.keys(core)
        .filter((key) => /^is\w+Error$/.test(key) && core[key](error))
        .sort(),
    ).toEqual(['isHawserError', `is${name}`].sort());
  });
  test('names the method, origin, path and awaiting function', () => {
    expect(error.message).toContain(`GET ${server.url}/path `);
    expect(error.stack).toContain('loadTheUser');
  });
  test('prints without secrets', () => {
    for (const text of [
      inspect(error, { depth: null }),
      JSON.stringify(error),
      inspect(new Error('outer', { cause: error }), { depth: null }),
    ]) {
      expect(text).toContain(name);
      expect(text).not.toContain('SECRET');
    }
  });
});

test('a refused connection has a code and a cause', async () => {
  const server = await serve();
  await server.close();
  const error = await rejection(client(server.url).get());
  expect([error.name, error.code]).toEqual(['NetworkError', 'ECONNREFUSED']);
  expect(error.cause).toBeDefined();
});

test.each([new Error('no route to /?token=SECRET'), 'SECRET', undefined])(
  'whatever a transport throws (%p) is a NetworkError with a hidden cause',
  async (cause) => {
    const error = await rejection(
      hawser('https://api.test')
        .transport(() => {
          throw cause;
        })
        .get(),
    );
    expect(error.name).toBe('NetworkError');
    expect(error.cause).toBe(cause);
    expect(inspect(error, { depth: null }) + JSON.stringify(error)).not.toContain('SECRET');
  },
);

test('guards refuse look-alikes', () => {
  for (const value of [
    undefined,
    null,
    'HTTPError',
    { name: 'HTTPError', status: 404 },
    new DOMException('', 'TimeoutError'),
  ])
    expect([
      core.isHawserError(value),
      core.isHTTPError(value),
      core.isTimeoutError(value),
    ]).toEqual([false, false, false]);
});

test('guards hold for a second copy in another realm', async () => {
  const other = runInNewContext(
    `${await bundle("export * from 'hawser'", { format: 'iife', globalName: 'copy' })}; copy`,
  );
  const request = { method: 'GET', url: 'https://api.test', attempt: 0 };
  expect(core.isTooLargeError(new other.TooLargeError(request, 1))).toBe(true);
  expect(other.isTooLargeError(new core.TooLargeError(request, 1))).toBe(true);
});
