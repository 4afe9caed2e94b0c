import { once } from 'node:events';
import type {
  ClientHttp2Session,
  ClientHttp2Stream,
  ClientSessionRequestOptions,
  OutgoingHttpHeaders,
} from 'node:http2';
import type { Socket } from 'node:net';
import { ProtocolFailure } from '../../../src/http/failure.js';

/** The most that a server may send on one stream ahead of its reader, and on a whole connection. */
const STREAM_WINDOW = 2 ** 20;
const CONNECTION_WINDOW = 16 * 2 ** 20;

/** How long a connection that is in doubt has to answer a ping, in milliseconds. */
const PING_TIMEOUT = 1000;

/** One HTTP/2 connection. It keeps the process alive only while it has streams. */
export class Connection {
  /** How many streams are open or promised. */
  load = 0;
  /** Once the server has sent GOAWAY, the ID of the last stream that it may process. */
  lastAccepted: number | undefined;
  readonly closed: Promise<void>;
  readonly #session: ClientHttp2Session;
  readonly #socket: Socket;
  readonly #idleTime: number;
  #idleTimer: NodeJS.Timeout | undefined;
  #pingTimer: NodeJS.Timeout | undefined;
  #isSilent = false;

  private constructor(session: ClientHttp2Session, socket: Socket, idleTime: number) {
    this.#socket = socket;
    this.#session = session;
    this.#idleTime = idleTime;
    this.closed = new Promise((resolve) => session.once('close', resolve));
    session.on('goaway', (_, lastStreamId: number) => (this.lastAccepted = lastStreamId));
    session.on('close', () => clearTimeout(this.#idleTimer));
    // Each stream hears of it too.
    session.on('error', () => {});
  }

  /** Resolves once the server's settings are known, as they limit the streams. */
  static async open(
    origin: string,
    socket: Socket,
    idleTime: number,
    timeout: number,
  ): Promise<Connection> {
    const { connect } = await import('node:http2');
    const session = connect(origin, {
      createConnection: () => socket,
      settings: { enablePush: false, initialWindowSize: STREAM_WINDOW },
      // In megabytes. Node's 10 would refuse streams beside a large upload; the windows bound what arrives.
      maxSessionMemory: 2 ** 20,
    });
    const connection = new Connection(session, socket, idleTime);
    const silent = new ProtocolFailure('UND_ERR_CONNECT_TIMEOUT', 'The server sent no settings');
    const timer = setTimeout(() => session.destroy(silent), timeout);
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
    return !closed && !destroyed && !this.#isSilent && this.lastAccepted === undefined;
  }

  get hasRoom(): boolean {
    return this.load < Math.max(1, this.#session.remoteSettings.maxConcurrentStreams ?? 100);
  }

  /** Counts a stream in. `release` must follow. */
  reserve(): this {
    this.load++;
    clearTimeout(this.#idleTimer);
    this.#session.ref();
    return this;
  }

  release(): void {
    if (!--this.load && this.#isSilent) this.#drop();
    if (this.load || !this.isOpen) return;
    this.#session.unref();
    this.#idleTimer = setTimeout(() => this.#session.close(), this.#idleTime).unref();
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

  /** A session would wait for the other side to end the socket. */
  #drop(): void {
    this.#session.destroy();
    this.#socket.destroy();
  }

  /** Resolves when the streams that are open have ended. */
  close(): Promise<void> {
    this.#session.ref();
    this.#session.close();
    return this.closed;
  }
}
