import { describe, expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import { retry, schema } from 'hawser/addons';
import { z } from 'zod';
import { fullTest } from '../support/build.js';
import { client } from '../support/client.js';
import { cut, json, rejection, sequence, serve, stallBody, status } from '../support/server.js';

describe('.jsonWithResponse()', () => {
  test("gives the data and the runtime's own response, and asks for JSON", async () => {
    const { url, requests } = await serve(json([1], 201, { etag: '"a"' }));
    const { data, response } = await client(url).get().jsonWithResponse();
    expect([data, response.status, response.headers.get('etag')]).toEqual([[1], 201, '"a"']);
    expect(Object.getPrototypeOf(response)).toBe(Response.prototype);
    expect(requests[0].headers.accept).toBe('application/json');
  });

  test('is under the timeout, the retry and the schema', async () => {
    const { url } = await serve(
      sequence(cut(), json('ab', 200, { 'x-n': '2' }), json(1), stallBody()),
    );
    const api = client(url).addon(retry({ delay: () => 1 }), schema());
    const Length = z.string().transform((text) => text.length);
    const { data, response } = await api.get().jsonWithResponse(Length);
    expect([data, response.headers.get('x-n')]).toEqual([2, '2']);
    expect((await rejection(api.get().jsonWithResponse(Length))).name).toBe('SchemaError');
    expect((await rejection(api.timeout(30).get().jsonWithResponse())).name).toBe('TimeoutError');
  });

  test("awaits an async codec, and passes a catcher's value as it is", async () => {
    const { url } = await serve(sequence(json(1), status(404)));
    const api = client(url)
      .codec({ parse: async (text) => text + text })
      .notFound(() => null);
    expect((await api.get().jsonWithResponse()).data).toBe('11');
    expect(await api.get().jsonWithResponse()).toBeNull();
  });

  test("gives way to a program's own reader of that name", async () => {
    const api = client((await serve(json(1))).url);
    const own = {
      readers: {
        jsonWithResponse() {
          return this.read((content) => [content.json(), content.response.status]);
        },
      },
    };
    expect(await api.addon(own).get().jsonWithResponse()).toEqual([1, 200]);
    expect(await api.addon(schema(), own).get().jsonWithResponse()).toEqual([1, 200]);
  });

  test('refuses a schema without the addon', async () => {
    const { url } = await serve();
    await expect(client(url).get().jsonWithResponse(z.any())).rejects.toThrow('schema() addon');
  });
});

describe('{+name}', () => {
  const api = hawser('https://a.test/v1');

  test('keeps slashes, and escapes all else', () => {
    const url = api.url('/{+name}:run', { name: 'a b/?#%2e\\/{x}' }).toUrl();
    expect(url).toBe('https://a.test/v1/a%20b/%3F%23%252e%5C/%7Bx%7D:run');
    expect(api.url('{+id}', { id: 7 }).toUrl()).toBe('https://a.test/v1/7');
  });

  test.each(['', '/a', 'a/', 'a//b', 'a/../b', './a', 'https://b.test/c', undefined, ['a']])(
    'refuses %p',
    (name) => {
      expect(() => api.url('{+name}', { name })).toThrow('{+name} must be');
    },
  );

  test('is an ordinary placeholder for a value that has the plus in its own name', () => {
    expect(api.url('{+a}', { '+a': 'b/c' }).toUrl()).toBe('https://a.test/v1/b%2Fc');
  });
});

test('what is absent adds nothing', async () => {
  const { url, requests } = await serve();
  await client(url)
    .headers({ a: 1 })
    .query({ b: 2 })
    .addon(false, undefined, null, '', 0)
    .headers(undefined)
    .query(undefined)
    .options(undefined)
    .get()
    .text();
  expect([requests[0].url, requests[0].headers.a]).toEqual(['/?b=2', '1']);
});

describe('a mock that gives no real Response', () => {
  const mocking = (result) =>
    hawser('https://a.test')
      .transport(async () => result)
      .addon(retry());

  fullTest.each([
    undefined,
    { data: 1 },
    { status: 200, data: 1 },
    { status: 500, data: 1 },
    { status: 200, ok: true, json: async () => 1 },
    { status: 200, headers: {}, text: async () => '1' },
  ])('is told so: %j', async (result) => {
    await expect(mocking(result).get().json()).rejects.toThrow(/must be a Response/);
  });

  fullTest('is told so if only its body cannot be read', async () => {
    const result = { status: 200, headers: new Headers(), json: async () => 1 };
    await expect(mocking(result).get().json()).rejects.toThrow(/must be a Response/);
  });

  test('reaches a caller who awaits the response alone', async () => {
    const result = { status: 200, ok: true };
    expect(await mocking(result).get()).toBe(result);
  });
});

fullTest("an error's stack starts at the function that awaits the call", async () => {
  const { url } = await serve(status(500));
  const loadUser = async () => await client(url).get().json();
  const { stack } = await rejection(loadUser());
  expect(stack.split('\n')[1]).toMatch(/at (async )?loadUser /);
  expect(stack).not.toMatch(/[\\/]src[\\/]/);
});
