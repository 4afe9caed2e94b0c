import { ProtocolFailure } from '../../src/host/failures.js';
import { Fifo } from '../common/fifo.js';
import type { Exchange } from './exchange.js';
import type { Router } from './routes/index.js';
import type { OriginStats } from './stats.js';

/** A transport's requests, from their start to its closing. */
export class Running {
  /** One for each request in flight. In V8, a long-lived `Set` would keep the finished ones until a full collection. */
  readonly exchanges = new Fifo<Exchange>();
  readonly #router: Router | undefined;
  /** The requests that have no final response yet, and so may still need a connection for a redirect. */
  #unanswered = 0;
  #onIdle: (() => void) | undefined;
  #closed: Promise<void> | undefined;
  #isCut = false;

  constructor(router?: Router) {
    this.#router = router;
  }

  /** @param isHop Whether the request follows a redirect, and so belongs to one that began before. */
  enter(isHop: boolean): void {
    this.#check(this.#closed && !(isHop && this.#unanswered));
    this.#unanswered++;
  }

  /** A redirect may still be followed while the transport closes, but not after its time is up. */
  checkRedirect(): void {
    this.#check(this.#isCut);
  }

  leave(): void {
    if (!--this.#unanswered) this.#onIdle?.();
  }

  close(timeout = Infinity): Promise<void> {
    const router = this.#router;
    if (!router) return Promise.resolve();
    this.#closed ??= (async () => {
      router.prepareToClose();
      if (this.#unanswered) await new Promise<void>((resolve) => (this.#onIdle = resolve));
      await router.close();
    })();
    if (timeout === Infinity) return this.#closed;
    const timer = setTimeout(() => this.#cut(router), timeout);
    return this.#closed.finally(() => clearTimeout(timer));
  }

  stats(): OriginStats[] {
    const byOrigin = new Map<string, OriginStats>();
    const at = (origin: string): OriginStats =>
      byOrigin.get(origin) ??
      byOrigin.set(origin, { origin, connections: 0, running: 0, waiting: 0 }).get(origin)!;
    for (const origin of this.#router?.sockets.values() ?? []) at(origin).connections++;
    for (const { origin, isSent } of this.exchanges.toArray())
      at(origin)[isSent ? 'running' : 'waiting']++;
    return [...byOrigin.values()];
  }

  #check(isClosed: unknown): void {
    if (isClosed)
      throw Object.assign(new Error('The transport is closed'), { code: 'UND_ERR_CLOSED' });
  }

  #cut(router: Router): void {
    this.#isCut = true;
    for (const exchange of this.exchanges.toArray())
      exchange.cut(
        new ProtocolFailure(
          'UND_ERR_DESTROYED',
          'The transport was closed before the request had ended',
        ),
      );
    for (const socket of router.sockets.keys()) socket.destroy();
  }
}
