import { type HawserRequest, TooLargeError } from '../../src/index.js';
import type { BodyReader } from '../../src/response/response.js';
import { Fifo } from '../common/fifo.js';

interface Branch {
  request: HawserRequest;
  maxBytes: number;
  chunks: Fifo<Uint8Array>;
  size: number;
  /** Settles the read that is waiting, if there is one. */
  wake?: () => void;
  end?: { error?: unknown; failed: boolean };
}

/**
 * One body for several readers, at the pace of the fastest. Unlike a tee, it bounds what it keeps
 * for a slow reader: one that falls behind by more than its `maxBytes` fails.
 */
export class FanOut {
  readonly #source: BodyReader;
  readonly #branches = new Set<Branch>();
  #isPulling = false;

  constructor(source: BodyReader) {
    this.#source = source;
  }

  /** All branches must be made before the first is read. */
  branch(request: HawserRequest, maxBytes: number): BodyReader & { fail(error: unknown): void } {
    const branch: Branch = { request, maxBytes, chunks: new Fifo(), size: 0 };
    this.#branches.add(branch);
    return {
      closed: this.#source.closed,
      read: async () => {
        if (!branch.chunks.size && !branch.end) {
          await new Promise<void>((wake) => {
            branch.wake = wake;
            void this.#pull();
          });
        }
        const value = branch.chunks.shift();
        if (!value && branch.end?.failed) throw branch.end.error;
        branch.size -= value?.length ?? 0;
        return { done: !value, value };
      },
      cancel: () => Promise.resolve(this.#drop(branch, { failed: false })),
      fail: (error) => this.#drop(branch, { failed: true, error }),
    };
  }

  async #pull(): Promise<void> {
    if (this.#isPulling) return;
    this.#isPulling = true;
    let chunk: Uint8Array | undefined;
    let end: Branch['end'];
    try {
      chunk = (await this.#source.read()).value;
      if (!chunk) end = { failed: false };
    } catch (error) {
      end = { failed: true, error };
    }
    this.#isPulling = false;
    for (const branch of this.#branches) {
      branch.end = end;
      if (chunk && branch.size > branch.maxBytes) {
        this.#drop(branch, {
          failed: true,
          error: new TooLargeError(branch.request, branch.maxBytes),
        });
      } else if (chunk) {
        branch.chunks.push(chunk);
        branch.size += chunk.length;
      }
      branch.wake?.();
    }
  }

  #drop(branch: Branch, end: Branch['end']): void {
    if (!this.#branches.delete(branch)) return;
    branch.chunks = new Fifo();
    branch.end = end;
    branch.wake?.();
    if (!this.#branches.size) this.#source.cancel().catch(() => {});
  }
}
