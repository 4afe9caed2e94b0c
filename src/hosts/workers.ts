// workerd gives each incoming request its own timers and I/O, and drops them when the request ends. So work
// that one request began may vanish without a word, and a request that waits only for such work is ended.

/** Whether this runtime is workerd, as in Cloudflare Workers. */
export const isWorkerd = (): boolean => 'WebSocketPair' in globalThis;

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
export function keepAwake(check: () => void): () => void {
  let isOn = isWorkerd();
  const tick = (): void => {
    if (isOn) check();
    if (isOn) setTimeout(tick, INTERVAL);
  };
  if (isOn) setTimeout(tick, INTERVAL);
  // Not `clearTimeout`: called from another request, it would clear one of that request's timers.
  return () => void (isOn = false);
}

/**
 * A heartbeat, which shows whether the incoming request that made it is still running. Outside workerd it
 * never stops.
 */
export class Pulse {
  /** Call it when the work is over. */
  readonly end: () => void;
  #lastBeat = isWorkerd() ? Date.now() : undefined;

  constructor() {
    this.end = keepAwake(() => (this.#lastBeat = Date.now()));
  }

  get hasStopped(): boolean {
    return this.#lastBeat !== undefined && Date.now() - this.#lastBeat > MAX_SILENCE;
  }
}

/** Gives a function that tells whether its caller may use the streams of the current request. */
export function sameRequestTest(): () => boolean {
  const probe = isWorkerd() ? new Response('x') : undefined;
  return () => {
    try {
      probe?.clone();
      return true;
    } catch {
      return false;
    }
  };
}
