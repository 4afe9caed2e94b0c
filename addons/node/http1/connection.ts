import type { Socket } from 'node:net';
import { ProtocolFailure } from '../../../src/host/failures.js';
import { dateNow } from '../../../src/host/frameworks/next.js';
import type { Handler } from '../exchange.js';
import { DEFAULT_CONNECTION_LIFETIME, DEFAULT_KEEP_ALIVE, idleTimeOf } from '../keep-alive.js';
import type { UndiciParts } from '../load-undici.cjs';
import type { NodeTransportOptions } from '../options.js';
import type { Outgoing } from '../outgoing.js';
import type { Connect, Target } from '../routes/connect.js';
import type { Pool } from './pool.js';

export interface Rules extends NodeTransportOptions {
  undici: UndiciParts;
  connect: Connect;
}

/** One of undici's clients, which has one socket and takes one request at a time. */
export class Connection {
  readonly #client: InstanceType<UndiciParts['Client']>;
  readonly #rules: Rules;
  readonly #pool: Pool;
  readonly #idleTime: number;
  #socket: Socket | undefined;
  #handler: Handler | undefined;
  #mayDial = false;
  /** By `Date.now()`, which unlike a timer goes on while the process is blocked or the machine sleeps. */
  #retiresAt = 0;
  #idleUntil = 0;

  constructor(origin: string, rules: Rules, pool: Pool) {
    const { keepAlive } = (this.#rules = rules);
    this.#idleTime = typeof keepAlive === 'number' ? keepAlive : DEFAULT_KEEP_ALIVE;
    this.#pool = pool;
    this.#client = new rules.undici.Client(origin, {
      keepAliveTimeout: this.#idleTime,
      pipelining: keepAlive === false ? 0 : undefined,
      allowH2: false,
      connect: (target: Target, callback: (error: unknown, socket?: Socket) => void) =>
        void this.#dial(target).then((socket) => callback(null, socket), callback),
    } as object).on('drain', () => this.#releaseIfDone());
  }

  /** Whether it is open, and neither too old nor idle for so long that the server may have closed it. */
  get isFresh(): boolean {
    return !this.#socket?.destroyed && dateNow() < Math.min(this.#retiresAt, this.#idleUntil);
  }

  send(outgoing: Outgoing, handler: Handler): void {
    this.#handler = handler;
    this.#mayDial = true;
    this.#client.dispatch(outgoing as never, handler);
    this.#releaseIfDone();
  }

  /** Resolves once its request has ended. */
  close(): Promise<void> {
    return this.#client.close();
  }

  #releaseIfDone(): void {
    const handler = this.#handler;
    if (!handler || this.#client.stats.size) return;
    this.#handler = undefined;
    this.#idleUntil = handler.endedAt + (idleTimeOf(handler.keepAlive) ?? this.#idleTime);
    this.#pool.release(this);
  }

  async #dial(target: Target): Promise<Socket> {
    // undici would dial without end for a request whose connections all fail before it is written. It
    // also dials again after an error that has one of its own codes for a lost socket.
    if (!this.#mayDial)
      throw new ProtocolFailure('ECONNRESET', 'The connection failed before any request');
    this.#mayDial = false;
    const socket = (this.#socket = await this.#rules.connect(target));
    this.#retiresAt = dateNow() + (this.#rules.connectionLifetime ?? DEFAULT_CONNECTION_LIFETIME);
    return socket.once('close', () => this.#pool.forgetIfIdle(this));
  }
}
