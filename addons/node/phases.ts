import { subscribe } from 'node:diagnostics_channel';
import type { Socket } from 'node:net';
import type { Trace } from '../common/trace.js';

/** When each step of opening a connection ended, by `performance.now()`. */
export interface Opening {
  start: number;
  lookup?: number;
  connect?: number;
  secureConnect?: number;
}

/** The connections that no request has been sent on yet. Their opening counts for the first that is. */
const openings = new WeakMap<Socket, Opening>();

/** @param opening The steps that have ended already. */
export function timeOpening(socket: Socket, opening: Opening): void {
  openings.set(socket, opening);
  for (const step of ['lookup', 'connect', 'secureConnect'] as const)
    socket.once(step, () => (opening[step] = performance.now()));
}

/** The stopwatch of the request that undici is writing at this very moment. */
let writing: Stopwatch | undefined;
let isSubscribed = false;

/** Fills in a `Trace` as a request goes on. Of a redirected request, the last one counts. */
export class Stopwatch {
  readonly #trace: Trace;
  readonly #startedAt = performance.now();
  #sentAt = 0;

  constructor(trace: Trace) {
    this.#trace = trace;
    // undici reveals a request's socket only on this channel, synchronously after `onRequestStart`.
    if (!isSubscribed)
      subscribe('undici:client:sendHeaders', (message) => {
        writing?.onSocket((message as { socket: Socket }).socket);
        writing = undefined;
      });
    isSubscribed = true;
  }

  onSend(): void {
    this.#sentAt = performance.now();
    this.#trace.phases = { wait: this.#sentAt - this.#startedAt };
    delete this.#trace.address;
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    writing = this;
    queueMicrotask(() => (writing = undefined));
  }

  onSocket(socket: Socket): void {
    if (socket.remoteAddress) this.#trace.address = socket.remoteAddress;
    const opening = openings.get(socket);
    openings.delete(socket);
    if (!opening) return;
    const phases = this.#trace.phases!;
    // The connection may have been begun for another request.
    let from = Math.max(opening.start, this.#startedAt);
    const ends = { dns: opening.lookup, connect: opening.connect, tls: opening.secureConnect };
    for (const name of ['dns', 'connect', 'tls'] as const) {
      const end = ends[name];
      if (end === undefined || end < from) continue;
      phases[name] = end - from;
      phases.wait = Math.max(0, phases.wait! - (end - from));
      from = end;
    }
  }

  onHeaders(): void {
    if (this.#trace.phases) this.#trace.phases.firstByte = performance.now() - this.#sentAt;
  }
}
