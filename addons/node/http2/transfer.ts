import type { ClientHttp2Stream, OutgoingHttpHeaders } from 'node:http2';
import { Readable } from 'node:stream';
import { ProtocolFailure } from '../../../src/host/failures.js';
import { isStream } from '../../../src/request/body-kinds.js';
import type { Fifo } from '../../common/fifo.js';
import type { Handler } from '../exchange.js';
import type { Flow } from '../inbox.js';
import { contentLengthOf, type Outgoing } from '../outgoing.js';
import type { Route } from '../routes/index.js';
import { silenceFailure } from '../silence.js';
import type { Connection } from './connection.js';
import { Upload } from './upload.js';

/** RFC 9113 section 7: the server has done nothing with the request. */
const REFUSED_STREAM = 7;
const HTTP_1_1_REQUIRED = 13;
const FRAME_SIZE_ERROR = 6;

/** RFC 9113 section 8.2.2: headers that HTTP/2 forbids. `Host` travels as `:authority`. */
const FORBIDDEN =
  /^(connection|host|http2-settings|keep-alive|proxy-connection|transfer-encoding|upgrade)$/;

function headersOf(outgoing: Outgoing): OutgoingHttpHeaders {
  const { origin, path, method, headers } = outgoing;
  const allowed = Object.entries(headers).filter(
    ([name, value]) => !FORBIDDEN.test(name) && (name !== 'te' || value === 'trailers'),
  );
  const own: OutgoingHttpHeaders = Object.fromEntries(allowed);
  own['content-length'] = contentLengthOf(outgoing);
  const authority = headers.host ?? origin.slice('https://'.length);
  return { ':method': method, ':scheme': 'https', ':authority': authority, ':path': path, ...own };
}

/** One request over HTTP/2, on as many streams as it takes until a server processes it. */
export class Transfer implements Flow {
  /** Set once the server has asked for HTTP/1.1, as IIS does to get a client certificate. */
  needsHttp1 = false;
  readonly #outgoing: Outgoing;
  readonly #handler: Handler;
  readonly #upload: Upload | undefined;
  #stream: ClientHttp2Stream | undefined;
  /** Aborting this resets the stream with CANCEL. `stream.close` would first end the upload, as if it were whole. */
  readonly #canceller = new AbortController();
  #leaveQueue: (() => void) | undefined;
  #silence: NodeJS.Timeout | undefined;
  #hasBegun = false;
  #isOver = false;

  constructor(outgoing: Outgoing, handler: Handler) {
    const { body } = (this.#outgoing = outgoing);
    this.#handler = handler;
    this.#upload = isStream(body) ? new Upload(body) : undefined;
    handler.onWaiting(this);
  }

  pause(): void {
    this.#stream?.pause();
  }

  resume(): void {
    // The silence so far was our own doing.
    this.#silence?.refresh();
    this.#stream?.resume();
  }

  abort(reason: Error): void {
    this.fail(reason);
  }

  fail(error: unknown): void {
    if (this.#isOver) return;
    this.#end(true);
    this.#handler.onResponseError(this, error);
  }

  /** Resolves when the queue admits the request. If that is given up first, it leaves the queue. */
  async waitIn(queue: Fifo<() => void>): Promise<void> {
    this.#handler.onQueue(true);
    await new Promise<void>((admit) => {
      if (!this.#isOver) this.#leaveQueue = queue.push(admit);
    });
    this.#handler.onQueue(false);
  }

  /** Gives the request to a route of HTTP/1.1, with the part of its body that has been read already. */
  moveTo(route: Route): void {
    if (this.#isOver) return;
    const upload = this.#upload;
    const outgoing = { ...this.#outgoing };
    if (upload && this.#hasBegun) {
      const chunks = upload.chunks(outgoing.headers['content-length']);
      const body = Readable.from(chunks, { objectMode: false });
      // Destroying it waits behind a read that is pending, which only closing the upload ends.
      const destroy = body._destroy.bind(body);
      body._destroy = (error, done) => {
        upload.close();
        destroy(error, done);
      };
      outgoing.body = body;
    }
    route.dispatch(outgoing, this.#handler);
  }

  /** Resolves when the stream has closed: with an error if the request may be sent again. */
  async sendOn(connection: Connection): Promise<Error | undefined> {
    const refused = (): Error =>
      new ProtocolFailure('REFUSED_STREAM', 'The server refused the request');
    try {
      if (this.#isOver) return undefined;
      this.needsHttp1 = connection.goawayCode === HTTP_1_1_REQUIRED;
      if (!connection.isOpen) return refused();
      this.#hasBegun = true;
      this.#handler.onRequestStart(this);
      this.#handler.onSocket(connection.socket);
      const { body } = this.#outgoing;
      const stream = connection.request(headersOf(this.#outgoing), {
        endStream: body === null,
        waitForTrailers: !!this.#upload,
        signal: this.#canceller.signal,
      });
      this.#stream = stream;
      const closing = this.#receive(stream);
      this.#watch(stream, connection);
      if (this.#upload)
        this.#pump(this.#upload, stream).catch(
          (error: unknown) => this.#stream === stream && !stream.closed && this.fail(error),
        );
      else if (body !== null) stream.end(body);

      const { hasAnswer, error } = await closing;
      if (!hasAnswer && this.#isOver) connection.doubt();
      if (this.#isOver) return undefined;
      this.#stream = undefined;
      this.#upload?.pause();
      const isPastLast = (stream.id ?? Infinity) > (connection.lastAccepted ?? Infinity);
      this.needsHttp1 = [stream.rstCode, connection.goawayCode].includes(HTTP_1_1_REQUIRED);
      // Node gives a GOAWAY's code to all streams, also to those that the server may have processed.
      const isRefused =
        [REFUSED_STREAM, HTTP_1_1_REQUIRED].includes(stream.rstCode) &&
        (stream.rstCode !== connection.goawayCode || this.#outgoing.method === 'GET');
      const isUnprocessed = !hasAnswer && (isRefused || isPastLast);
      if (isUnprocessed && this.#upload?.canRestart !== false) return refused();
      if (isUnprocessed) throw refused();
      throw (
        connection.failure ??
        error ??
        new ProtocolFailure(
          'ERR_HTTP2_STREAM_ERROR',
          `The stream was closed early, with code ${stream.rstCode}`,
        )
      );
    } finally {
      clearTimeout(this.#silence);
      this.#silence = undefined;
      connection.release();
    }
  }

  /** Gives up on a silent server. Node would keep the timer of `stream.setTimeout` after a reset, and the call with it. */
  #watch(stream: ClientHttp2Stream, { socket }: Connection): void {
    const { bodyTimeout } = this.#outgoing;
    if (!bodyTimeout) return;
    let hasAnswer = false;
    let written = socket.bytesWritten;
    stream
      .once('response', () => (hasAnswer = true))
      .once('finish', () => this.#silence?.refresh());
    this.#silence = setTimeout(() => {
      // An upload is stuck only if it has bytes to send, and none have gone.
      const isStuck = stream.writableLength && written === socket.bytesWritten;
      written = socket.bytesWritten;
      if (hasAnswer ? stream.isPaused() : !stream.writableFinished && !isStuck)
        this.#silence?.refresh();
      else this.fail(silenceFailure(hasAnswer));
    }, bodyTimeout).unref();
  }

  /** The stream waits for trailers, so that nothing but this function can mark the upload as whole. */
  async #pump(upload: Upload, stream: ClientHttp2Stream): Promise<void> {
    let isWhole = false;
    stream.on('wantTrailers', () => isWhole && stream.sendTrailers({}));
    for await (const chunk of upload.chunks(this.#outgoing.headers['content-length'])) {
      if (!stream.writable) return;
      this.#silence?.refresh();
      await new Promise((resolve) => stream.write(chunk, resolve));
    }
    isWhole = true;
    stream.end();
  }

  /**
   * Hands the response on. Node also ends a stream's data when it is reset, and drops what a slow reader
   * has yet to take. So the data is noted as it is pushed, and its end counts only on an open stream.
   */
  #receive(stream: ClientHttp2Stream): Promise<{ hasAnswer: boolean; error: Error | undefined }> {
    const arrived: Uint8Array[] = [];
    let hasAnswer = false;
    let isWhole = false;
    let error: Error | undefined;
    const deliver = (): void => {
      if (!hasAnswer || this.#isOver) return;
      this.#silence?.refresh();
      for (const chunk of arrived.splice(0)) this.#handler.onResponseData(this, chunk);
      if (!isWhole) return;
      this.#end(this.#outgoing.body !== null && !stream.writableFinished);
      this.#handler.onResponseEnd();
    };
    const complete = (): void => {
      isWhole = true;
      deliver();
    };
    const push = stream.push.bind(stream);
    stream.push = (chunk: Uint8Array | null) => {
      if (chunk) arrived.push(chunk);
      else if (!stream.closed && !stream.destroyed) complete();
      return push(chunk);
    };
    stream.on('response', (fields, flags) => {
      const { ':status': status = 0, ...headers } = fields;
      hasAnswer = true;
      try {
        if (!this.#isOver) this.#handler.onResponseStart(this, status, headers);
      } catch (thrown) {
        this.fail(thrown);
      }
      // The lowest bit is END_STREAM.
      if (flags & 1) isWhole = true;
      deliver();
    });
    stream.on('data', deliver).on('trailers', complete);
    // Node resets a stream whose headers it cannot send with the code of a server's refusal.
    stream.on('frameError', (_, code: number) => {
      if (code === FRAME_SIZE_ERROR)
        this.fail(new ProtocolFailure('HEADERS_TOO_LARGE', 'The headers are too large for HTTP/2'));
    });
    stream.on('error', (thrown: Error) => (error = thrown));
    return new Promise((resolve) =>
      stream.on('close', () => {
        deliver();
        resolve({ hasAnswer, error });
      }),
    );
  }

  #end(cancels: boolean): void {
    this.#isOver = true;
    this.#leaveQueue?.();
    this.#upload?.close();
    // A stream closes only once its data has been taken.
    if (!cancels) this.#stream?.resume();
    else this.#canceller.abort();
  }
}
