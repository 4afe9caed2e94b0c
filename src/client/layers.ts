/**
 * An immutable value that grows by merging, such as a client's headers. To copy it on each step would
 * make a long chain of steps quadratic, so a step adds a layer, and the layers are merged when the
 * value is needed or they outnumber its entries.
 */
export class Layers<T extends object> {
  readonly #merge: (latestFirst: T[]) => T;
  #top: T;
  #below: Layers<T> | undefined;
  /** How many more layers may go on top before these are merged. */
  #room: number;

  constructor(merge: (latestFirst: T[]) => T, top: T, below?: Layers<T>) {
    this.#merge = merge;
    this.#top = top;
    this.#below = below;
    this.#room = below ? below.#room - 1 : 0;
  }

  add(top: T): Layers<T> {
    if (this.#room < 0) this.#room = Object.keys(this.merged()).length;
    return new Layers(this.#merge, top, this);
  }

  /** The value, which must not be changed. */
  merged(): T {
    if (this.#below) {
      const layers = [this.#top];
      for (let layer: Layers<T> | undefined = this.#below; layer; layer = layer.#below) {
        layers.push(layer.#top);
      }
      this.#top = this.#merge(layers);
      this.#below = undefined;
    }
    return this.#top;
  }
}

/** Merges records. Of two values for a name, the later one stays. */
export const mergeRecords = <T extends object>(latestFirst: T[]): T =>
  Object.assign({}, ...latestFirst.reverse()) as T;
