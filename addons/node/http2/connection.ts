import { once } from 'node:events';
import type {
  ClientHttp2Session,
  ClientHttp2Stream,
  ClientSessionRequestOptions,
  OutgoingHttpHeaders,
} from 'node:http2';
import type { Socket } from 'node:net';
import { ProtocolFailure } from '../../../src/host/failures.js';
import { dateNow } from '../../../src/host/frameworks/next.js';
import { relayOf } from './relay.js';

/** The most that a server may send on one stream ahead of its reader, and on a whole connection. */
const STREAM_WINDOW = 2 ** 20;
const CONNECTION_WINDOW = 16 * 2 ** 20;

/** How long a connection that may be dead has to answer a ping, in milliseconds. */
const PING_TIMEOUT = 1000;

/** How long a server has to close its side of a connection that is finished, in milliseconds. */
const GOODBYE_TIMEOUT = 1000;

/** While the transport closes, a server that still owes a response is pinged this often, and must answer. */
const CLOSING_PING_INTERVAL = 3000;

/** Node's default of 128 would refuse responses that pass over HTTP/1.1. Their size is still limited. */
const MAX_HEADERS = 4096;

/** In milliseconds: how long a connection is kept idle, takes new requests, and may take to open. */
export interface Times {
  idle: number;
  lifetime: number;
  opening: number;
}

/** One HTTP/2 connection. It keeps the process alive only while it has streams. */
export class Connection {
  /** How many streams are open or promised. */
  load = 0;
  /** Once the server has sent GOAWAY, the ID of the last stream that it may process. */
  lastAccepted: number | undefined;
  /** The error code of that GOAWAY. */
  goawayCode: number | undefined;
  readonly closed: Promise<void>;
  readonly #session: ClientHttp2Session;
  readonly socket: Socket;
  /** Is called when a stream has ended, or the server has changed what it takes. */
  onChange = (): void => {};
  readonly #idleTime: number;
  /** By `Date.now()`, which unlike a timer goes on while the process is blocked or the machine sleeps. */
  readonly #retiresAt: number;
  #idleUntil = Infinity;
  #idleTimer: NodeJS.Timeout | undefined;
  #pingTimer: NodeJS.Timeout | undefined;
  #watchTimer: NodeJS.Timeout | undefined;
  #isSilent = false;
  #isClosing = false;

  private constructor(session: ClientHttp2Session, socket: Socket, times: Times) {
    this.socket = socket;
    this.#session = session;
    this.#idleTime = times.idle;
    this.#retiresAt = dateNow() + times.lifetime;
    this.closed = socket.destroyed
      ? Promise.resolve()
      : new Promise((resolve) => socket.once('close', () => resolve()));
    session.on('goaway', (code: number, lastStreamId: number) => {
      this.goawayCode = code;
      this.lastAccepted = lastStreamId;
      if (!this.load) this.#finish();
      this.onChange();
    });
    session.on('remoteSettings', () => this.onChange());
    session.on('close', () => socket.destroy());
    socket.on('close', () => {
      clearTimeout(this.#idleTimer);
      clearInterval(this.#watchTimer);
    });
    // Each of the session's streams gets the error too, and reports it.
    session.on('error', () => {});
  }

  /** Resolves once the server's settings are known, as they limit the streams. */
  static async open(origin: string, socket: Socket, times: Times): Promise<Connection> {
    const session = process.getBuiltinModule('node:http2').connect(origin, {
      createConnection: () => relayOf(socket),
      maxHeaderListPairs: MAX_HEADERS,
      settings: { enablePush: false, initialWindowSize: STREAM_WINDOW },
      // In megabytes. Node's 10 would refuse streams beside a large upload; the windows bound what arrives.
      maxSessionMemory: 2 ** 20,
    });
    const connection = new Connection(session, socket, times);
    const silent = new ProtocolFailure('UND_ERR_CONNECT_TIMEOUT', 'The server sent no settings');
    const timer = setTimeout(() => session.destroy(silent), times.opening);
    const cut = connection.closed.then(() => {
      throw new ProtocolFailure('ECONNRESET', 'The server closed the connection');
    });
    await Promise.race([once(session, 'remoteSettings'), cut]).finally(() => clearTimeout(timer));
    if (connection.isOpen) session.setLocalWindowSize(CONNECTION_WINDOW);
    // It starts as an idle one: those who asked for it may have found room on another meanwhile.
    connection.reserve().release();
    return connection;
  }

  get isOpen(): boolean {
    const { closed, destroyed } = this.#session;
    const isGone = closed || destroyed || this.socket.destroyed;
    return !isGone && !this.#isSilent && this.lastAccepted === undefined;
  }

  /** Whether it is neither too old for a new request, nor idle for so long that the server may have closed it. */
  get isFresh(): boolean {
    return dateNow() < Math.min(this.#retiresAt, this.#idleUntil);
  }

  /** What the socket failed with, if it has. */
  get failure(): Error | null {
    return this.socket.errored;
  }

  get hasRoom(): boolean {
    return this.load < Math.max(1, this.#session.remoteSettings.maxConcurrentStreams ?? 100);
  }

  /** Reserves room for one stream. `release` must follow. */
  reserve(): this {
    this.load++;
    this.#idleUntil = Infinity;
    clearTimeout(this.#idleTimer);
    this.socket.ref();
    return this;
  }

  release(): void {
    this.load--;
    this.onChange();
    if (this.load || this.socket.destroyed) return;
    this.#idleUntil = dateNow() + this.#idleTime;
    if (this.#isSilent) return this.#drop();
    if (!this.#isClosing) this.socket.unref();
    if (this.#isClosing || !this.isOpen) this.#finish();
    else this.#idleTimer = setTimeout(() => this.#finish(), this.#idleTime).unref();
  }

  request(headers: OutgoingHttpHeaders, options: ClientSessionRequestOptions): ClientHttp2Stream {
    return this.#session.request(headers, options);
  }

  /**
   * For when a request was given up unanswered. A connection that the network has lost gives no sign, and
   * would take every later request too. One that fails to answer a ping gets no more of them.
   */
  doubt(): void {
    if (this.#pingTimer || !this.isOpen) return;
    this.#pingTimer = setTimeout(() => {
      this.#isSilent = true;
      if (!this.load) this.#drop();
    }, PING_TIMEOUT).unref();
    this.#session.ping(() => {
      clearTimeout(this.#pingTimer);
      this.#pingTimer = undefined;
    });
  }

  /** From now on the connection is dropped if the server falls silent. A slow server still answers pings. */
  watch(): void {
    if (this.#watchTimer || this.socket.destroyed) return;
    let bytesBefore: number | undefined;
    const probe = (): void => {
      // After a GOAWAY, Node sends no ping.
      if (this.#session.closed || this.#session.destroyed) return;
      if (this.socket.bytesRead === bytesBefore)
        return this.#drop(new ProtocolFailure('ETIMEDOUT', 'The server has gone silent'));
      bytesBefore = this.socket.bytesRead;
      this.#session.ping(() => {});
    };
    // After the loop has read its sockets, or a stall of our own would pass for the server's silence.
    this.#watchTimer = setInterval(() => setImmediate(probe), CLOSING_PING_INTERVAL).unref();
    if (this.load) probe();
  }

  /** Resolves when the streams that are open have ended. */
  close(): Promise<void> {
    this.#isClosing = true;
    this.socket.ref();
    this.watch();
    if (!this.load) this.#finish();
    return this.closed;
  }

  /** Closes the session. Left to itself, a session would wait without limit for the server to end the socket. */
  #finish(): void {
    clearTimeout(this.#idleTimer);
    if (this.socket.destroyed) return;
    this.#idleTimer = setTimeout(() => this.#drop(), GOODBYE_TIMEOUT).unref();
    this.#session.close();
  }

  #drop(error?: Error): void {
    this.#session.destroy(error);
    this.socket.destroy();
  }
}
