import { Heartbeat } from '../common/workerd.js';

/** What a request showed of a server. One that is `refusing` has answered, with a status such as 500. */
type Health = 'healthy' | 'refusing' | 'unreachable';

/** One server, and whether requests should stay away from it. */
export class Replica {
  /** When it may be probed, by `performance.now()`. Unset while it is healthy. */
  #downUntil: number | undefined;
  #isPardoned = false;
  #health: Health = 'healthy';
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
      this.#downUntil === undefined ||
      (!isBeingProbed && (this.#isPardoned || performance.now() >= this.#downUntil))
    );
  }

  get isHealthy(): boolean {
    return this.#health === 'healthy';
  }

  /** Makes it due for a probe at once, if it has at least answered. */
  pardon(): void {
    if (this.#health === 'refusing') this.#isPardoned = true;
  }

  /** What follows the base in a URL, if the URL is under it. */
  restOf(url: string): string | undefined {
    const rest = url.startsWith(this.base) ? url.slice(this.base.length) : undefined;
    return rest !== undefined && /^([/?]|$)/.test(rest) ? rest : undefined;
  }

  /** Notes a request. Returns a function that takes how it went: `undefined` if that says nothing of the server. */
  use(): (health: Health | undefined) => void {
    const downUntil = this.#downUntil;
    const probe =
      downUntil !== undefined && this.isAvailable ? (this.#probe = new Heartbeat()) : undefined;
    return (health) => {
      probe?.end();
      if (this.#probe === probe) this.#probe = undefined;
      // A success counts only if its request began after the latest failure.
      if (!health || (health === 'healthy' && this.#downUntil !== downUntil)) return;
      this.#health = health;
      this.#isPardoned = false;
      this.#downUntil = this.isHealthy ? undefined : performance.now() + this.cooldown;
    };
  }
}
