import { afterEach, jest } from '@jest/globals';
import { cache, cacheStatus } from 'hawser/addons';
import { client } from '../../support/client.js';
import { serve } from '../../support/server.js';

afterEach(() => jest.restoreAllMocks());

export const FRESH = { 'cache-control': 'max-age=60' };

export const httpDate = (seconds = 0) => new Date(Date.now() + seconds * 1000).toUTCString();

/** Moves the clock on. It keeps running. */
export function pass(seconds) {
  const now = Date.now.getMockImplementation?.() ?? Date.now;
  jest.spyOn(Date, 'now').mockImplementation(() => now() + seconds * 1000);
}

/** Answers v1, v2 and so on. With `validates`, a conditional request gets a 304 and those headers. */
export function versions(headers = FRESH, { status = 200, validates } = {}) {
  let count = 0;
  return (request, response) => {
    response.setHeader('date', httpDate());
    const isConditional = request.headers['if-none-match'] || request.headers['if-modified-since'];
    if (validates && isConditional) response.writeHead(304, validates).end();
    else response.writeHead(status, headers).end(`v${++count}`);
  };
}

/** A server, a client with a cache, and what its `onError` has heard. */
export async function setup(handler = versions(), options = {}) {
  const server = await serve(handler);
  const errors = [];
  const addon = cache({ onError: (error) => errors.push(error), ...options });
  return { server, errors, addon, api: client(server.url).addon(addon) };
}

/** Makes a GET and reads it, whatever its status. Gives text such as 'hit v1'. */
export async function ask(api, path) {
  const response = await api.acceptStatus(() => true).get(path);
  return `${cacheStatus(response)} ${await response.text()}`;
}

export const twice = async (api, path) => [await ask(api, path), await ask(api, path)];
export const STORED = ['miss v1', 'hit v1'];
export const NOT_STORED = ['miss v1', 'miss v2'];
