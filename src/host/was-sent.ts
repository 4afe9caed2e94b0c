import type { NetworkError } from '../errors.js';
import { isConnectFailure } from './failures.js';

/**
 * The key by which a transport tells whether a request has left. It sets `init[isWritten]` to `false` at first,
 * and to `true` once it begins to write.
 */
export const isWritten: unique symbol = /* @__PURE__ */ Symbol.for('hawser.isWritten');

export interface Tracked {
  [isWritten]?: boolean;
}

/** Knows whether any request of a call can have reached a server. It says no only on proof. */
export class SendTracker {
  /** The requests in the transport's hands; `undefined` once any request may have reached a server. */
  #pending: Tracked[] | undefined = [];

  get mayHaveArrived(): boolean {
    return this.#pending?.some((init) => init[isWritten] !== false) ?? true;
  }

  begin(init: object): void {
    this.#pending?.push(init);
  }

  answer(): void {
    this.#pending = undefined;
  }

  fail(init: RequestInit & Tracked, error: unknown): void {
    // If the transport follows redirects, the connection that failed may have been its second.
    const isFirstHop = (init.redirect ?? 'follow') !== 'follow';
    const mayHaveLeft = init[isWritten] ?? !(isFirstHop && isConnectFailure(error as NetworkError));
    this.#pending = mayHaveLeft ? undefined : this.#pending?.filter((other) => other !== init);
  }
}
