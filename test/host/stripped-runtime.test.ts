import { setTimeout as sleep } from 'node:timers/promises';
import { runInNewContext } from 'node:vm';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { z } from 'zod';
import { bundle } from '../support/child.js';
import { rejection } from '../support/server.js';

/** Like React Native: no streams, no weak references, and signals without a reason. */
class BareController {
  signal = Object.assign(new EventTarget(), { aborted: false });
  abort() {
    if (this.signal.aborted) return;
    this.signal.aborted = true;
    this.signal.dispatchEvent(new Event('abort'));
  }
}

class BareResponse {
  #inner;
  constructor(body, init) {
    this.#inner = new Response(body, init);
    Object.assign(this, {
      status: this.#inner.status,
      headers: this.#inner.headers,
      type: 'default',
    });
  }
  arrayBuffer() {
    return this.#inner.arrayBuffer();
  }
  text() {
    return this.#inner.text();
  }
  json() {
    return this.#inner.json();
  }
  clone() {
    return new BareResponse(this.#inner.clone().body, this);
  }
}

const never = () => new Promise(() => {});
let code;

beforeAll(async () => {
  code = await bundle(
    `export * from 'hawser'; export { forceRetry, hooks, retry, schema } from 'hawser/addons';`,
    { packages: 'bundle', format: 'iife', globalName: 'copy' },
  );
});

function load(fetch) {
  const globals = {
    fetch,
    AbortController: BareController,
    Response: BareResponse,
    Request,
    URL,
    URLSearchParams,
    FormData,
    TextDecoder,
    setTimeout,
    clearTimeout,
    WeakRef: undefined,
    FinalizationRegistry: undefined,
  };
  return runInNewContext(`${code}; copy`, globals);
}

const bare = (fetch) => load(fetch).hawser('https://api.test');

const answering = (body, status = 200) =>
  bare(
    async () => new BareResponse(body, { status, headers: { 'content-type': 'application/json' } }),
  );

const json =
  (value, status = 200) =>
  async () =>
    new BareResponse(JSON.stringify(value), {
      status,
      headers: { 'content-type': 'application/json' },
    });
const atOnce = { delay: () => 0 };

/** The addons, and a client whose fetch gives these answers in turn. */
function scripted(...answers) {
  const sent = [];
  const copy = load((_, init) => answers[sent.push(init) - 1]());
  return { ...copy, api: copy.hawser('https://api.test'), sent };
}

test('reads JSON, text and a raw response', async () => {
  const api = answering('\ufeff"é😀"').timeout(9000).signal(new BareController().signal);
  expect([await api.post({}).json(), await api.get().text(), (await api.get()).status]).toEqual([
    'é😀',
    '"é😀"',
    200,
  ]);
});

test('reads error bodies', async () => {
  expect(
    await answering('{"a":"é"}', 404)
      .get()
      .notFound((error) => error.data.a),
  ).toBe('é');
});

test('refuses invalid UTF-8 and large bodies', async () => {
  expect(
    (
      await rejection(
        answering(Uint8Array.of(34, 0xe9, 34))
          .get()
          .json(),
      )
    ).name,
  ).toBe('ParseError');
  expect((await rejection(answering('123').maxBytes(2).get().json())).name).toBe('TooLargeError');
});

describe.each([
  ['headers', never],
  ['a body', async () => Object.assign(new BareResponse(), { arrayBuffer: never })],
])('while waiting for %s', (_, fetch) => {
  test('times out', async () => {
    expect((await rejection(bare(fetch).timeout(10).get().json())).name).toBe('TimeoutError');
  });
  test('aborts with an AbortError', async () => {
    const controller = new BareController();
    const failure = rejection(
      bare(fetch)
        .signal(controller.signal)
        .get()
        .anyError(() => 0)
        .json(),
    );
    await sleep(5);
    controller.abort();
    expect((await failure).name).toBe('AbortError');
  });
  test('an attempt times out, is aborted, and is retried', async () => {
    const { api, retry, sent } = scripted(fetch, json('ok'));
    const client = api.addon(retry({ ...atOnce, attemptTimeout: 500 }));
    expect(await client.get().json()).toBe('ok');
    expect(sent[0].signal.aborted).toBe(true);
  });
  test('the last attempt ends in a TimeoutError, though the signal has no reason', async () => {
    const { api, retry, sent } = scripted(fetch, fetch);
    const client = api.addon(retry({ ...atOnce, limit: 1, attemptTimeout: 10 }));
    expect(await rejection(client.get().json())).toMatchObject({
      name: 'TimeoutError',
      limit: 'attemptTimeout',
    });
    expect(sent).toHaveLength(2);
  });
});

describe('retry', () => {
  test('tries again after a status and after a network fault', async () => {
    const offline = () => Promise.reject(new TypeError('Network request failed'));
    const { api, retry, sent } = scripted(json('busy', 503), offline, json('ok'));
    expect(
      await api
        .addon(retry({ ...atOnce, limit: 2 }))
        .put({ a: 1 })
        .json(),
    ).toBe('ok');
    expect(sent.map(({ body }) => body)).toEqual(Array(3).fill('{"a":1}'));
  });

  test('keeps the last error body, and a raw response, under attemptTimeout', async () => {
    const { api, retry } = scripted(json('first', 503), json('last', 503), json('raw'));
    const client = api.addon(retry({ ...atOnce, limit: 1, attemptTimeout: 9000 }));
    expect(await rejection(client.get().json())).toMatchObject({ status: 503, data: 'last' });
    expect(await (await client.get()).json()).toBe('raw');
  });

  test('stops waiting on an abort', async () => {
    const { api, retry, sent } = scripted(json('busy', 503));
    const controller = new BareController();
    const onRetry = () => void setTimeout(() => controller.abort(), 5);
    const client = api.signal(controller.signal).addon(retry({ delay: () => 60_000, onRetry }));
    expect((await rejection(client.get().json())).name).toBe('AbortError');
    expect(sent).toHaveLength(1);
  });
});

describe('hooks', () => {
  test('change requests, read bodies that the caller still gets, and force a retry', async () => {
    const { api, forceRetry, hooks, retry, sent } = scripted(
      json('busy', 503),
      json('pending'),
      json('done'),
    );
    const client = api.addon(
      retry({ ...atOnce, limit: 2 }),
      hooks({
        beforeRequest: ({ request }) => void (request.headers.id = '7'),
        beforeRetry: async ({ request, response }) =>
          void (request.headers.last = await response?.json()),
        async afterResponse({ response }) {
          if ((await response.json()) === 'pending') return forceRetry({ delay: 0 });
        },
      }),
    );
    expect(await client.get().json()).toBe('done');
    expect(sent[1].headers).toMatchObject({ id: '7', last: 'busy' });
  });

  test('answer without the network, and change an error', async () => {
    const { api, hooks } = scripted();
    const beforeError = ({ error }) => void (error.message = `It is ${error.data}`);
    const client = api.addon(hooks({ beforeRequest: json('gone', 410), beforeError }));
    expect((await rejection(client.get().json())).message).toBe('It is gone');
  });
});

test('schema gives the output, or a SchemaError', async () => {
  const { api, schema } = scripted(json({ name: ' é ' }), json({ name: 1 }));
  const read = () =>
    api
      .addon(schema())
      .get()
      .json(z.object({ name: z.string().trim() }));
  expect(await read()).toEqual({ name: 'é' });
  expect(await rejection(read())).toMatchObject({
    name: 'SchemaError',
    issues: [{ path: ['name'] }],
  });
});
