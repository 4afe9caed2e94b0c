import { Fifo } from '../../common/fifo.js';
import type { Handler } from '../exchange.js';
import type { Outgoing } from '../outgoing.js';
import { Connection, type Rules } from './connection.js';

/** The connections to one origin, and the requests that wait for one. */
export class Pool {
  /** Each connection, and whether it is idle. */
  readonly #connections = new Map<Connection, boolean>();
  /** The one that was used last is on top. Those that have closed meanwhile are skipped. */
  readonly #idle: Connection[] = [];
  /** One entry for each request whose caller is still waiting. */
  readonly #waiting = new Fifo<(connection: Connection) => void>();
  readonly #origin: string;
  readonly #rules: Rules;
  readonly #onEmpty: () => void;

  constructor(origin: string, rules: Rules, onEmpty: () => void) {
    this.#origin = origin;
    this.#rules = rules;
    this.#onEmpty = onEmpty;
  }

  dispatch(outgoing: Outgoing, handler: Handler): void {
    const connection = this.#take();
    if (connection) return connection.send(outgoing, handler);
    handler.onQueue(true);
    // A promise, so that the request goes out in its caller's async context, and not in that of the one before.
    void new Promise<Connection>((admit) => {
      handler.onWaiting({ pause() {}, resume() {}, abort: this.#waiting.push(admit) });
    }).then((freed) => {
      if (!handler.isAborted) handler.onQueue(false);
      // Calls that share a signal are aborted one by one, so this one may have left the queue just before its
      // own abort.
      if (handler.isAborted) return this.release(freed);
      freed.send(outgoing, handler);
    });
  }

  release(connection: Connection): void {
    const { isFresh } = connection;
    if (!isFresh) this.#drop(connection);
    const admit = this.#waiting.shift();
    if (admit) admit(isFresh ? connection : this.#open());
    else if (isFresh) {
      this.#connections.set(connection, true);
      this.#idle.push(connection);
    } else if (!this.#connections.size) this.#onEmpty();
  }

  forgetIfIdle(connection: Connection): void {
    if (this.#connections.get(connection)) this.release(connection);
  }

  close(): Promise<unknown> {
    return Promise.allSettled([...this.#connections.keys()].map((one) => one.close()));
  }

  #take(): Connection | undefined {
    for (let connection; (connection = this.#idle.pop());) {
      if (connection.isFresh) {
        this.#connections.set(connection, false);
        return connection;
      }
      this.#drop(connection);
    }
    const { connections = Infinity } = this.#rules;
    return this.#connections.size < connections ? this.#open() : undefined;
  }

  #open(): Connection {
    const connection = new Connection(this.#origin, this.#rules, this);
    this.#connections.set(connection, false);
    return connection;
  }

  #drop(connection: Connection): void {
    if (this.#connections.delete(connection)) connection.close().catch(() => {});
  }
}
