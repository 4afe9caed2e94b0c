import type { Agent, ClientRequest, IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { Readable } from 'node:stream';
import { ProtocolFailure } from '../../../src/host/failures.js';
import { dateNow } from '../../../src/host/frameworks/next.js';
import { isStream } from '../../../src/request/body-kinds.js';
import type { Handler } from '../exchange.js';
import type { Flow } from '../inbox.js';
import { idleTimeOf } from '../keep-alive.js';
import type { RawHeaders } from '../lazy-response.js';
import { contentLengthOf, type Outgoing } from '../outgoing.js';
import { timeOpening } from '../phases.js';
import { targetOf } from '../routes/connect.js';
import { silenceFailure } from '../silence.js';
import type { HttpAgent } from './index.js';

/** Until when each idle socket may be used, by `Date.now()`. An agent goes by timers, which may be late. */
const idleUntil = new WeakMap<Socket, number>();

const timeoutOf = (agent: object | undefined): number | undefined =>
  (agent as { options?: { timeout?: number } } | undefined)?.options?.timeout;

/** Node's own `headers` drops the repeats of some names. */
function headersOf({ rawHeaders }: IncomingMessage): RawHeaders {
  const headers = Object.create(null) as RawHeaders;
  for (let index = 0; index < rawHeaders.length; index += 2) {
    const [name, value] = [rawHeaders[index]!.toLowerCase(), rawHeaders[index + 1]!];
    headers[name] = name in headers ? [headers[name]!, value].flat() : value;
  }
  return headers;
}

/** One request on `node:http`, which tells its handler what undici would. */
export class AgentRequest implements Flow {
  readonly #outgoing: Outgoing;
  readonly #handler: Handler;
  readonly #agent: Agent;
  /** For how many milliseconds the server may be silent; 0 is no limit. */
  readonly #silence: number;
  readonly #upload: Readable | undefined;
  #request: ClientRequest;
  #response: IncomingMessage | undefined;
  /** Stops whatever watches for silence at the moment. */
  #unwatch: (() => void) | undefined;
  #isQueued = false;
  #isOver = false;

  constructor(outgoing: Outgoing, handler: Handler, agent: HttpAgent | undefined) {
    const { body, bodyTimeout = 0 } = (this.#outgoing = outgoing);
    const { globalAgent } = this.#module;
    this.#handler = handler;
    this.#agent = (agent as Agent | undefined) ?? globalAgent;
    // The global agent's timeout of 5 s is meant for idle sockets.
    this.#silence = (this.#agent !== globalAgent && timeoutOf(agent)) || bodyTimeout;
    if (isStream(body))
      this.#upload = body instanceof Readable ? body : Readable.from(body, { objectMode: false });
    this.#upload?.on('error', (error) => this.abort(error));
    this.#request = this.#open();
    handler.onWaiting(this);
  }

  pause(): void {
    this.#response?.pause();
  }

  resume(): void {
    // The silence so far was our own doing.
    if (this.#silence && !this.#isOver) this.#request.socket?.setTimeout(this.#silence);
    this.#response?.resume();
  }

  abort(reason: Error): void {
    if (this.#isOver) return;
    this.#end(true);
    this.#handler.onResponseError(this, reason);
  }

  /** Looked up for each request, as nock and tracers patch it. An import would load all of Node's `fetch`. */
  get #module(): typeof import('node:http') {
    const name = this.#outgoing.origin.startsWith('https:') ? 'node:https' : 'node:http';
    return process.getBuiltinModule(name as 'node:http');
  }

  #open(): ClientRequest {
    const { origin, path, method, headers } = this.#outgoing;
    const { protocol, hostname, port } = targetOf(new URL(origin));
    const length = contentLengthOf(this.#outgoing);
    if (length) headers['content-length'] = length;
    else if (this.#upload) headers['transfer-encoding'] = 'chunked';
    const agent = this.#agent;
    const request = this.#module.request({
      protocol,
      hostname,
      port,
      path,
      method,
      headers,
      agent,
    });
    const fail = (error: Error): void => {
      // What goes wrong on the socket after a whole response is no failure of this request.
      if (request === this.#request && !this.#response?.complete) this.abort(error);
    };
    request
      .on('socket', (socket) => this.#send(socket))
      .on('response', (response) => this.#receive(response))
      .on('error', fail)
      .on('close', () => {
        if (!this.#response) fail(new ProtocolFailure('ECONNRESET', 'The connection was closed'));
      });

    const queues = Object.values<unknown[] | undefined>(agent.requests ?? {});
    this.#isQueued = queues.some((queue) => queue?.at(-1) === request);
    if (this.#isQueued) this.#handler.onQueue(true);
    else if (this.#silence && !request.reusedSocket) {
      // A proxy's agent gives no socket until its tunnel stands.
      const timer = setTimeout(() => this.abort(silenceFailure(false)), this.#silence);
      this.#unwatch = () => clearTimeout(timer);
    }
    return request;
  }

  /** Nothing is written until now, so a stale socket can still be exchanged for another. */
  #send(socket: Socket): void {
    if (this.#isQueued && !this.#isOver) this.#handler.onQueue(false);
    if (this.#isOver) return;
    const request = this.#request;
    this.#unwatch?.();
    if (dateNow() >= (idleUntil.get(socket) ?? Infinity)) {
      request.destroy();
      this.#request = this.#open();
      return;
    }
    this.#watch(socket);
    const begin = (): void => {
      this.#handler.onRequestStart(this);
      this.#handler.onSocket(socket);
    };
    if (socket.connecting) {
      timeOpening(socket, { start: performance.now() });
      socket.once('encrypted' in socket ? 'secureConnect' : 'connect', begin);
    } else begin();

    const { body } = this.#outgoing;
    // Node would write the headers in the encoding of a string that goes with them.
    if (this.#upload) this.#upload.pipe(request);
    else request.end(typeof body === 'string' ? Buffer.from(body) : (body ?? undefined));
  }

  #watch(socket: Socket): void {
    if (!this.#silence) return;
    const onTimeout = (): void => {
      const { writableEnded, writableLength } = this.#request;
      const waitsForUs = this.#response
        ? this.#response.isPaused()
        : !writableEnded && !writableLength && !socket.connecting;
      if (waitsForUs) socket.setTimeout(this.#silence);
      else this.abort(silenceFailure(!!this.#response));
    };
    const { timeout = 0 } = socket;
    socket.setTimeout(this.#silence).on('timeout', onTimeout);
    this.#unwatch = () => socket.setTimeout(timeout).off('timeout', onTimeout);
  }

  #receive(response: IncomingMessage): void {
    const { socket, statusCode = 0, statusMessage } = (this.#response = response);
    response
      .on('error', (error) => this.abort(error))
      .on('data', (chunk: Buffer) => this.#handler.onResponseData(this, chunk))
      .on('end', () => {
        if (this.#isOver) return;
        this.#end(!!this.#upload && !this.#request.writableEnded);
        this.#handler.onResponseEnd();
        const idleTime =
          idleTimeOf(this.#handler.keepAlive) ?? (timeoutOf(this.#agent) || Infinity);
        idleUntil.set(socket, this.#handler.endedAt + idleTime);
      });
    try {
      this.#handler.onResponseStart(this, statusCode, headersOf(response), statusMessage);
    } catch (error) {
      this.abort(error as Error);
    }
  }

  #end(closes: boolean): void {
    this.#isOver = true;
    this.#unwatch?.();
    this.#upload?.destroy();
    if (closes) this.#request.destroy();
  }
}
