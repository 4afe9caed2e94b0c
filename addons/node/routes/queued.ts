import { Fifo } from '../../common/fifo.js';
import type { Handler } from '../exchange.js';
import type { Outgoing } from '../outgoing.js';
import type { Route } from './index.js';

interface Line {
  running: number;
  /** One entry for each request whose caller is still waiting. */
  waiting: Fifo<() => void>;
}

/**
 * Holds requests back until their origin has a connection for them. undici has a queue too, but cannot
 * withdraw a request from it: one that was given up would keep its body, and then waste a connection.
 */
export class Queued implements Route {
  readonly #route: Route;
  readonly #max: number;
  /** The origins that have a request running. */
  readonly #lines = new Map<string, Line>();

  constructor(route: Route, max: number) {
    this.#route = route;
    this.#max = max;
  }

  dispatch(outgoing: Outgoing, handler: Handler): void {
    const line = this.#lines.get(outgoing.origin) ?? { running: 0, waiting: new Fifo() };
    this.#lines.set(outgoing.origin, line);
    if (line.running < this.#max) {
      line.running++;
      return this.#send(line, outgoing, handler);
    }
    // A promise, so that the request goes out in its caller's async context, and not in that of the one before.
    void new Promise<void>((admit) => {
      handler.onWaiting({ pause() {}, resume() {}, abort: line.waiting.push(admit) });
    }).then(() => this.#send(line, outgoing, handler));
  }

  close(): Promise<unknown> {
    return this.#route.close();
  }

  #send(line: Line, outgoing: Outgoing, handler: Handler): void {
    let hasLeft = false;
    const leave = (): void => {
      if (hasLeft) return;
      hasLeft = true;
      const admit = line.waiting.shift();
      if (admit) admit();
      else if (!--line.running) this.#lines.delete(outgoing.origin);
    };
    // Calls that share a signal are aborted one by one, so this one may have left the queue just before its
    // own abort.
    if (handler.isAborted) return leave();
    this.#route.dispatch(outgoing, {
      isAborted: false,
      onWaiting: (flow) => handler.onWaiting(flow),
      onSocket: (socket) => handler.onSocket(socket),
      onRequestStart: (flow) => handler.onRequestStart(flow),
      onResponseStart: (...head) => handler.onResponseStart(...head),
      onResponseData: (flow, chunk) => handler.onResponseData(flow, chunk),
      onResponseEnd() {
        leave();
        handler.onResponseEnd();
      },
      onResponseError(flow, error) {
        leave();
        handler.onResponseError(flow, error);
      },
    });
  }
}
