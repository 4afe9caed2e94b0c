import type { Handler } from '../exchange.js';
import type { Outgoing } from '../outgoing.js';
import type { Route } from '../routes/index.js';
import type { Rules } from './connection.js';
import { Pool } from './pool.js';

/**
 * Sends requests over HTTP/1.1. undici has pools too, but they take a connection whose time is up if a timer is
 * late, and cannot withdraw a request that waits: that would keep its body, and then waste a connection.
 */
export class Http1Agent implements Route {
  readonly #rules: Rules;
  /** The origins that have a connection. */
  readonly #pools = new Map<string, Pool>();

  constructor(rules: Rules) {
    this.#rules = rules;
  }

  dispatch(outgoing: Outgoing, handler: Handler): void {
    const { origin } = outgoing;
    let pool = this.#pools.get(origin);
    if (!pool) {
      pool = new Pool(origin, this.#rules, () => this.#pools.delete(origin));
      this.#pools.set(origin, pool);
    }
    pool.dispatch(outgoing, handler);
  }

  close(): Promise<unknown> {
    return Promise.all([...this.#pools.values()].map((pool) => pool.close()));
  }
}
