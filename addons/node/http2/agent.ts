import { isIP } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { Lru } from '../../common/lru.js';
import type { Handler } from '../exchange.js';
import { DEFAULT_CONNECTION_LIFETIME, DEFAULT_KEEP_ALIVE } from '../keep-alive.js';
import type { NodeTransportOptions } from '../options.js';
import type { Outgoing } from '../outgoing.js';
import { type Connect, DEFAULT_CONNECT_TIMEOUT, targetOf } from '../routes/connect.js';
import type { Route } from '../routes/index.js';
import { Connection } from './connection.js';
import { Pool } from './pool.js';
import { Transfer } from './transfer.js';

/** How many origins are remembered to speak only HTTP/1.1. */
const MAX_HTTP1_ORIGINS = 1000;

/** How often a request that a server did not process is sent again: in all, and while it processes none. */
const MAX_RESENDS = 1000;
const MAX_FRUITLESS_RESENDS = 5;

/** A GOAWAY with this ID only warns that another will follow (RFC 9113 section 6.8). */
const MAX_STREAM_ID = 2 ** 31 - 1;

/** Sends requests over Node's own HTTP/2 where a server offers it, and by `http1` where not. */
export class Http2Agent implements Route {
  readonly #connect: Connect;
  readonly #http1: Route;
  readonly #options: NodeTransportOptions;
  readonly #pools = new Map<string, Pool>();
  readonly #http1Origins = new Lru<string, true>(MAX_HTTP1_ORIGINS);

  constructor(connect: Connect, http1: Route, options: NodeTransportOptions) {
    this.#connect = connect;
    this.#http1 = http1;
    this.#options = options;
  }

  dispatch(outgoing: Outgoing, handler: Handler): unknown {
    const { origin } = outgoing;
    if (!origin.startsWith('https:') || this.#http1Origins.get(origin))
      return this.#http1.dispatch(outgoing, handler);
    const transfer = new Transfer(outgoing, handler);
    return this.#send(transfer, outgoing).catch((error: unknown) => transfer.fail(error));
  }

  prepareToClose(): void {
    for (const pool of this.#pools.values()) pool.watch();
  }

  close(): Promise<unknown> {
    return Promise.all([this.#http1, ...this.#pools.values()].map((part) => part.close()));
  }

  async #send(transfer: Transfer, outgoing: Outgoing): Promise<void> {
    for (let resends = 0, fruitless = 0; ; resends++) {
      const connection = this.#http1Origins.get(outgoing.origin)
        ? undefined
        : await this.#poolOf(outgoing).take(transfer);
      if (!connection) return transfer.moveTo(this.#http1);
      const refusal = await transfer.sendOn(connection).finally(() => {
        if (transfer.needsHttp1) this.#http1Origins.set(outgoing.origin, true);
      });
      if (!refusal) return;
      const hasProcessedOthers = connection.lastAccepted && connection.lastAccepted < MAX_STREAM_ID;
      fruitless = hasProcessedOthers ? 0 : fruitless + 1;
      if (fruitless > MAX_FRUITLESS_RESENDS || resends >= MAX_RESENDS) throw refusal;
    }
  }

  #poolOf({ origin, headers }: Outgoing): Pool {
    // As over HTTP/1.1, a `Host` header names the certificate that is asked for.
    const key = `${origin} ${headers.host ?? ''}`;
    let pool = this.#pools.get(key);
    if (!pool) {
      const forget = (): unknown => this.#pools.get(key) === pool && this.#pools.delete(key);
      const { connections = Infinity } = this.#options;
      pool = new Pool(() => this.#open(origin, headers.host), connections, forget);
      this.#pools.set(key, pool);
    }
    return pool;
  }

  async #open(origin: string, host: string | undefined): Promise<Connection | undefined> {
    const {
      keepAlive = true,
      connectionLifetime: lifetime = DEFAULT_CONNECTION_LIFETIME,
      connectTimeout: opening = DEFAULT_CONNECT_TIMEOUT,
    } = this.#options;
    const name = host && targetOf(new URL(`https://${host}`)).hostname;
    const servername = name && !isIP(name) ? name : undefined;
    const socket = await this.#connect({ ...targetOf(new URL(origin)), servername });
    if ((socket as TLSSocket).alpnProtocol === 'h2') {
      const idle = keepAlive === true ? DEFAULT_KEEP_ALIVE : keepAlive || 0;
      return Connection.open(origin, socket, { idle, lifetime, opening });
    }
    socket.destroy();
    this.#http1Origins.set(origin, true);
    return undefined;
  }
}
