import { setTimeout as sleep } from 'node:timers/promises';
import { runInNewContext } from 'node:vm';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { bundle } from '../support/child.js';
import { rejection } from '../support/server.js';

/** Like React Native: no streams, no TextDecoder, no weak references, and signals without a reason. */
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
  clone() {
    return new BareResponse(this.#inner.clone().body, this);
  }
}

const never = () => new Promise(() => {});
let code;

beforeAll(async () => {
  code = await bundle("export * from 'hawser'", { format: 'iife', globalName: 'copy' });
});

function bare(fetch) {
  const globals = {
    fetch,
    AbortController: BareController,
    Response: BareResponse,
    Request,
    URL,
    URLSearchParams,
    FormData,
    setTimeout,
    clearTimeout,
    WeakRef: undefined,
    FinalizationRegistry: undefined,
  };
  return runInNewContext(`${code}; copy`, globals).hawser('https://api.test');
}

const answering = (body, status = 200) =>
  bare(
    async () => new BareResponse(body, { status, headers: { 'content-type': 'application/json' } }),
  );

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
});
