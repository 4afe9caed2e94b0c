// workerd gives each incoming request its own timers and I/O, and drops them when the request ends. So work
// that one request began may vanish without a word, and a request that waits only for such work is ended.

import { isWorkerd } from '../../src/host/frameworks/workerd.js';
import { ignore } from '../../src/signals.js';

/**
 * How often a waiting request checks on shared work, and after how long a silence that work counts as lost,
 * in milliseconds.
 */
const INTERVAL = 50;
const MAX_SILENCE = 500;

/**
 * On workerd, calls `check` now and then on a timer of the current request, which keeps that alive.
 * Returns a function that stops it. Elsewhere it does nothing.
 */
export function keepAlive(check: () => void): () => void {
  if (!isWorkerd()) return ignore;
  let isOn = true;
  const tick = (): void => {
    if (isOn) check();
    if (isOn) setTimeout(tick, INTERVAL);
  };
  setTimeout(tick, INTERVAL);
  // Not `clearTimeout`: called from another request, it would clear one of that request's timers.
  return () => void (isOn = false);
}

/**
 * Shows whether the incoming request that made it is still running. Outside workerd it
 * never stops.
 */
export class Heartbeat {
  /** Call it when the work is over. */
  readonly end: () => void;
  #lastBeat = isWorkerd() ? Date.now() : undefined;

  constructor() {
    this.end = keepAlive(() => (this.#lastBeat = Date.now()));
  }

  get hasStopped(): boolean {
    return this.#lastBeat !== undefined && Date.now() - this.#lastBeat > MAX_SILENCE;
  }
}

/** Gives a function that tells whether its caller may use the streams of the current request. */
export function sameRequestTest(): () => boolean {
  if (!isWorkerd()) return () => true;
  const probe = new Response('x');
  return () => {
    try {
      probe.clone();
      return true;
    } catch {
      return false;
    }
  };
}
