import { describe, expect, test } from '@jest/globals';
import { hooks } from 'hawser/addons';
import { readBytes } from 'hawser/kit';
import { client } from '../../support/client.js';
import { json, rejection, sequence, serve } from '../../support/server.js';
import { quickRetry } from '../script.js';

/** `{"id":1}` in two parts, so that it has not arrived with the headers. */
const inParts =
  (status = 200) =>
  (_, response) => {
    response.writeHead(status, { 'content-type': 'application/json' }).write('{"id"');
    setTimeout(() => response.end(':1}'), 10);
  };

describe.each([{}, { attemptTimeout: 5000 }])('a body that retry(%j) has read', (options) => {
  test('serves several readers, with the response that the transport gave', async () => {
    const { url } = await serve(inParts());
    let given;
    const transport = async (...args) => (given = await fetch(...args));
    const api = client(url)
      .transport(transport)
      .addon(quickRetry(options), hooks({ beforeRequest() {} }));
    const call = api.get();
    const { data, response } = await call.jsonWithResponse();
    expect([data, await call.text()]).toEqual([{ id: 1 }, '{"id":1}']);
    expect(response).toBe(given);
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

describe("call.handOver in a stranger's middleware", () => {
  const middleware = async (request, next, call) => {
    const response = await next(request);
    return call.handOver(middleware, response, await readBytes(response, request, Infinity));
  };

  test('serves a buffering reader, a raw response and an HTTPError', async () => {
    const { url } = await serve(sequence(inParts(), inParts(), inParts(400)));
    const api = client(url).addon({ isTidy: true, middleware: { retry: middleware } });
    expect(await api.get().json()).toEqual({ id: 1 });
    expect(await (await api.get()).json()).toEqual({ id: 1 });
    expect((await rejection(api.get().json())).data).toEqual({ id: 1 });
  });

  test('may stand in two stages', async () => {
    const { url } = await serve(inParts());
    const twice = { isTidy: true, middleware: { call: middleware, network: middleware } };
    expect(await client(url).addon(twice).get().json()).toEqual({ id: 1 });
  });

  test('gives each call its own bytes, though all pass one Response', async () => {
    const template = new Response();
    const answer = (request, _, call) =>
      call.handOver(answer, template, new TextEncoder().encode(request.headers['x-user']));
    const api = client('http://127.0.0.1').addon({ isTidy: true, middleware: { call: answer } });
    const users = ['a', 'b', 'c'];
    const calls = users.map((user) => api.headers({ 'x-user': user }).get().text());
    expect(await Promise.all(calls)).toEqual(users);
  });

  test('is still held to maxBytes', async () => {
    const { url } = await serve(inParts());
    const api = client(url).addon({ isTidy: true, middleware: { retry: middleware } });
    expect((await rejection(api.maxBytes(7).get().json())).name).toBe('TooLargeError');
  });
});
