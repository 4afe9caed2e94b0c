import { once } from 'node:events';
import type {
  ClientHttp2Session,
  ClientHttp2Stream,
  ClientSessionRequestOptions,
  OutgoingHttpHeaders,
} from 'node:http2';
import type { Socket } from 'node:net';
import { ProtocolFailure } from '../../http/failure.js';

/** The most that a server may send on one stream ahead of its reader, and on a whole connection. */
const STREAM_WINDOW = 2 ** 20;
const CONNECTION_WINDOW = 16 * 2 ** 20;

/** One HTTP/2 connection. It keeps the process alive only while it has streams. */
export class Connection {
  /** How many streams are open or promised. */
  load = 0;
  /** Once the server has sent GOAWAY, the ID of the last stream that it may process. */
  lastAccepted: number | undefined;
  readonly closed: Promise<void>;
  readonly #session: ClientHttp2Session;
  readonly #idleTime: number;
  #idleTimer: NodeJS.Timeout | undefined;

  private constructor(session: ClientHttp2Session, idleTime: number) {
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
    const connection = new Connection(session, idleTime);
    const silent = new ProtocolFailure('UND_ERR_CONNECT_TIMEOUT', 'The server sent no settings');
    const timer = setTimeout(() => session.destroy(silent), timeout);
    const cut = connection.closed.then(() => {
      throw new ProtocolFailure('ECONNRESET', 'The server closed the connection');
    });
    await Promise.race([once(session, 'remoteSettings'), cut]).finally(() => clearTimeout(timer));
    if (connection.isOpen) session.setLocalWindowSize(CONNECTION_WINDOW);
    return connection;
  }

  get isOpen(): boolean {
    return !this.#session.closed && !this.#session.destroyed && this.lastAccepted === undefined;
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
    if (--this.load || !this.isOpen) return;
    this.#session.unref();
    this.#idleTimer = setTimeout(() => this.#session.close(), this.#idleTime).unref();
  }

  request(headers: OutgoingHttpHeaders, options: ClientSessionRequestOptions): ClientHttp2Stream {
    return this.#session.request(headers, options);
  }

  /** Resolves when the streams that are open have ended. */
  close(): Promise<void> {
    this.#session.ref();
    this.#session.close();
    return this.closed;
  }
}
