const LF = 10;
const CR = 13;

/** Cuts bytes into lines at CR, LF or CRLF, wherever the chunks end. Each byte is looked at once. */
export class LineSplitter {
  readonly #maxBytes: number;
  readonly #tooLarge: () => Error;
  /** The start of a line that is still coming: the first `#length` bytes of a buffer that doubles. */
  #pending = new Uint8Array();
  #length = 0;
  #followsCr = false;

  constructor(maxBytes: number, tooLarge: () => Error) {
    this.#maxBytes = maxBytes;
    this.#tooLarge = tooLarge;
  }

  /** The lines that this chunk completes. Each is valid only until the next is asked for. */
  *split(chunk: Uint8Array): Generator<Uint8Array> {
    let start = 0;
    for (let index = 0; index < chunk.length; index++) {
      const byte = chunk[index];
      if (byte === CR || (byte === LF && !this.#followsCr)) {
        yield this.#complete(chunk.subarray(start, index));
      }
      if (byte === CR || byte === LF) start = index + 1;
      this.#followsCr = byte === CR;
    }
    this.#append(chunk.subarray(start));
  }

  /** The last line, if the body ended without a line break. */
  *flush(): Generator<Uint8Array> {
    if (this.#length) yield this.#complete(new Uint8Array());
  }

  #complete(end: Uint8Array): Uint8Array {
    if (!this.#length && end.length <= this.#maxBytes) return end;
    this.#append(end);
    const line = this.#pending.subarray(0, this.#length);
    this.#length = 0;
    return line;
  }

  #append(bytes: Uint8Array): void {
    const length = this.#length + bytes.length;
    if (length > this.#maxBytes) throw this.#tooLarge();
    if (length > this.#pending.length) {
      const grown = new Uint8Array(Math.min(length * 2, this.#maxBytes));
      grown.set(this.#pending.subarray(0, this.#length));
      this.#pending = grown;
    }
    this.#pending.set(bytes, this.#length);
    this.#length = length;
  }
}
