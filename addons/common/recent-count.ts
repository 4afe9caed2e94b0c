const SLICES = 20;

/** Counts events in a sliding window, in fixed memory. An event expires up to 5% of the window early. */
export class RecentCount {
  readonly #sliceLength: number;
  readonly #slices = new Map<number, number>();

  constructor(window: number) {
    this.#sliceLength = window / SLICES;
  }

  add(): void {
    const now = this.#expire();
    this.#slices.set(now, (this.#slices.get(now) ?? 0) + 1);
  }

  get total(): number {
    this.#expire();
    let total = 0;
    for (const count of this.#slices.values()) total += count;
    return total;
  }

  /** Drops the slices that have left the window, and gives the number of the present one. */
  #expire(): number {
    const now = Math.floor(performance.now() / this.#sliceLength);
    for (const slice of this.#slices.keys()) {
      if (slice > now - SLICES) break;
      this.#slices.delete(slice);
    }
    return now;
  }
}
