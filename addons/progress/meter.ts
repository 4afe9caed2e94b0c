import { observe } from '../common/callbacks.js';

/** How far a body has come. */
export interface Progress {
  /** From 0 to 1. It is 1 once, at the end. */
  percent: number;
  transferredBytes: number;
  /** 0 if unknown. */
  totalBytes: number;
}

/** Hears of progress. What it throws goes to the console, and does not fail the call. */
export type ProgressListener = (progress: Progress) => unknown;

/** Turns byte counts into reports that start at 0, never go back or overshoot, and end with 1. */
export class Meter {
  readonly #listener: ProgressListener;
  #total: number;
  #transferred = 0;
  #percent = 0;

  constructor(listener: ProgressListener, total: number) {
    this.#listener = listener;
    this.#total = total;
    this.#report();
  }

  advanceTo(transferred: number, total = this.#total): void {
    if (this.#percent === 1 || transferred <= this.#transferred) return;
    this.#transferred = transferred;
    // A browser may hide that a body is compressed, and then it outgrows its stated length.
    this.#total = transferred > total ? 0 : total;
    if (transferred === this.#total) return;
    if (this.#total) this.#percent = Math.max(this.#percent, transferred / this.#total);
    this.#report();
  }

  finish(): void {
    if (this.#percent === 1) return;
    this.#percent = 1;
    this.#transferred = Math.max(this.#transferred, this.#total);
    this.#report();
  }

  #report(): void {
    const progress = {
      percent: this.#percent,
      transferredBytes: this.#transferred,
      totalBytes: this.#total,
    };
    observe(this.#listener, progress);
  }
}
