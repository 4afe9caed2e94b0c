import { Lru } from '../common/lru.js';

const MAX_ORIGINS = 1000;
/** How many of an origin's latest answers count, and how many it takes to know anything. */
const MAX_SAMPLES = 500;
const MIN_SAMPLES = 20;

interface History {
  samples: number[];
  count: number;
  usual?: number;
}

/** A percentile of how long each origin has recently taken to answer. */
export class Latencies {
  readonly #share: number;
  readonly #histories = new Lru<string, History>(MAX_ORIGINS);

  constructor(share: number) {
    this.#share = share;
  }

  /** In whole milliseconds, as timers count. */
  usualFor(origin: string): number | undefined {
    return this.#histories.get(origin)?.usual;
  }

  record(origin: string, ms: number): void {
    const history =
      this.#histories.get(origin) ?? this.#histories.set(origin, { samples: [], count: 0 });
    history.samples[history.count++ % MAX_SAMPLES] = ms;
    if (history.count % MIN_SAMPLES) return;
    const sorted = Float64Array.from(history.samples).sort();
    history.usual = Math.max(1, Math.ceil(sorted[Math.ceil(this.#share * sorted.length) - 1]!));
  }
}
