import { Heartbeat } from '../common/workerd.js';

/** One server, and whether requests should stay away from it. */
export class Replica {
  /** When it may be probed, by `performance.now()`. Unset while it is healthy. */
  #downUntil: number | undefined;
  /** Set while a request is finding out whether it is back. */
  #probe: Heartbeat | undefined;

  constructor(
    /** Without a slash at its end. */
    readonly base: string,
    readonly cooldown: number,
  ) {}

  /** Whether it is healthy, or due for a probe that nobody has begun. */
  get isAvailable(): boolean {
    const isBeingProbed = this.#probe && !this.#probe.hasStopped;
    return (
      this.#downUntil === undefined || (!isBeingProbed && performance.now() >= this.#downUntil)
    );
  }

  /** What follows the base in a URL, if the URL is under it. */
  restOf(url: string): string | undefined {
    const rest = url.startsWith(this.base) ? url.slice(this.base.length) : undefined;
    return rest !== undefined && /^([/?]|$)/.test(rest) ? rest : undefined;
  }

  /** Notes a request. Returns a function that takes how it went: `undefined` if that says nothing of the server. */
  use(): (isHealthy: boolean | undefined) => void {
    const downUntil = this.#downUntil;
    const probe =
      downUntil !== undefined && this.isAvailable ? (this.#probe = new Heartbeat()) : undefined;
    return (isHealthy) => {
      probe?.end();
      if (this.#probe === probe) this.#probe = undefined;
      if (isHealthy === false) this.#downUntil = performance.now() + this.cooldown;
      // A success counts only if its request began after the latest failure.
      else if (isHealthy && this.#downUntil === downUntil) this.#downUntil = undefined;
    };
  }
}
