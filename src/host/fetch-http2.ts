// From version 26, Node's `fetch` speaks HTTP/2. Left alone, it takes a body that was reset for a whole one, drops
// the unread end of a body that has trailers, and ends a failed upload as if it were whole. Node's diagnostics
// channels give the stream of each request, on which all three can be mended. Other requests are not touched.

/* eslint-disable no-restricted-imports -- types alone */
import type { AsyncLocalStorage } from 'node:async_hooks';
import type { ClientHttp2Stream } from 'node:http2';
/* eslint-enable no-restricted-imports */
import { ignore } from '../signals.js';
import type { Transport, TransportInit } from '../transport.js';
import { ProtocolFailure } from './failures.js';

/** The first major version of undici whose `fetch` offers HTTP/2. */
const FIRST_WITH_HTTP2 = 8;

/** RFC 9113 section 6.2. */
const END_STREAM = 1;

/** Has a value while one of our calls to `fetch` is at work. It is `false` on any other runtime. */
let ourFetch: AsyncLocalStorage<true> | false | undefined;

/** Calls a transport. If that leads to Node's `fetch` and to HTTP/2, the request's stream is guarded. */
export function guardHttp2(send: Transport, url: string, init: TransportInit): Promise<Response> {
  if (send.sendsAsIs || !url.startsWith('https:')) return send(url, init);
  ourFetch ??= parseInt(globalThis.process?.versions?.undici ?? '') >= FIRST_WITH_HTTP2 && listen();
  return ourFetch ? ourFetch.run(true, send, url, init) : send(url, init);
}

function listen(): AsyncLocalStorage<true> {
  const { process: host } = globalThis;
  const storage = new (host.getBuiltinModule('node:async_hooks').AsyncLocalStorage)<true>();
  const { subscribe } = host.getBuiltinModule('node:diagnostics_channel');
  const requestOf = (message: unknown): object => (message as { request: object }).request;
  const ours = new WeakSet<object>();
  let isOpening = false;

  subscribe('undici:request:create', (message) => {
    if (storage.getStore()) ours.add(requestOf(message));
  });
  // Over HTTP/2, the request's stream is opened right after this.
  subscribe('undici:client:sendHeaders', (message) => {
    isOpening = ours.has(requestOf(message));
    if (isOpening) queueMicrotask(() => (isOpening = false));
  });
  subscribe('http2.client.stream.created', (message) => {
    if (isOpening) guard((message as { stream: ClientHttp2Stream }).stream);
    isOpening = false;
  });
  return storage;
}

function guard(stream: ClientHttp2Stream): void {
  let isWhole = false;
  stream.once('response', (_, flags) => (isWhole ||= !!(flags & END_STREAM)));

  // On either event undici stops reading. It adds its listeners once the stream is open.
  queueMicrotask(() => {
    stream.removeAllListeners('aborted').removeAllListeners('trailers');
    stream.once('trailers', () => (isWhole = true));
  });

  // Node also ends the data of a stream that was reset. The end counts only on one that is still open.
  const push = stream.push.bind(stream);
  stream.push = (chunk: unknown) => {
    isWhole ||= chunk === null && !stream.closed;
    if (chunk !== null || isWhole || stream.destroyed) return push(chunk);
    // After the events of frames that came before the reset, which may yet show that all has arrived.
    setTimeout(() => {
      if (isWhole) push(null);
      else stream.destroy();
    });
    return false;
  };

  // A reset with the code CANCEL is no error to Node, which also drops the data that is still unread.
  const destroy = stream.destroy.bind(stream);
  stream.on('error', ignore).destroy = (error) => {
    if (!isWhole || stream.readableLength)
      error ??= new ProtocolFailure('ERR_HTTP2_STREAM_ERROR', 'The stream was reset');
    return destroy(error);
  };

  // `close` would first end the upload. An abort resets the stream with CANCEL.
  stream.close = () => stream.destroy(new DOMException('The request was aborted', 'AbortError'));
}
