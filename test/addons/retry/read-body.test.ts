import { describe, expect, test } from '@jest/globals';
import { hooks } from 'hawser/addons';
import { client } from '../../support/client.js';
import { json, sequence, serve } from '../../support/server.js';
import { quickRetry } from '../script.js';

/** `{"id":1}` in two parts, so that it has not arrived with the headers. */
const inParts =
  (status = 200) =>
  (_, response) => {
    response.writeHead(status, { 'content-type': 'application/json' }).write('{"id"');
    setTimeout(() => response.end(':1}'), 10);
  };

describe.each([{}, { attemptTimeout: 5000 }])('a body that retry(%j) has read', (options) => {
  test('serves several readers, with a response like that of the transport', async () => {
    const { url } = await serve(inParts());
    let given;
    const transport = async (...args) => (given = await fetch(...args));
    const api = client(url)
      .transport(transport)
      .addon(quickRetry(options), hooks({ beforeRequest() {} }));
    const call = api.get();
    const { data, response } = await call.jsonWithResponse();
    expect([data, await call.text()]).toEqual([{ id: 1 }, '{"id":1}']);
    expect([response.url, response.status, [...response.headers]]).toEqual([
      given.url,
      given.status,
      [...given.headers],
    ]);
    expect(response.bodyUsed).toBe(true);
  });

  test.each(['call', 'retry'])('can be read by middleware further out, in %s', async (stage) => {
    const { url } = await serve(inParts());
    let seen;
    const look = async (request, next) => {
      const response = await next(request);
      seen = await response.clone().json();
      return response;
    };
    const api = client(url).use(look, stage).addon(quickRetry(options));
    expect([await api.get().json(), seen]).toEqual([{ id: 1 }, { id: 1 }]);
  });

  test('can be read by middleware that wraps the stock one', async () => {
    const { url } = await serve(inParts());
    const stock = quickRetry(options);
    const retry = async (...args) =>
      Response.json([await (await stock.middleware.retry(...args)).json()]);
    const api = client(url).addon({ ...stock, middleware: { retry } });
    expect(await api.get().json()).toEqual([{ id: 1 }]);
  });

  test('can be read by shouldRetry, for an error status that the client accepts', async () => {
    const { url } = await serve(sequence(inParts(404), json({ id: 2 })));
    const shouldRetry = async ({ response }) => (await response.json()).id === 1;
    const api = client(url)
      .acceptStatus(() => true)
      .addon(quickRetry({ ...options, shouldRetry }));
    expect(await api.get().json()).toEqual({ id: 2 });
  });
});
