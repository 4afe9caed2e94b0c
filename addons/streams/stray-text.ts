import { MAX_ERROR_BYTES } from '../kit/core.js';

const FIELD = /^(data|event|id|retry)(:|$)/;

/** How often one text is parsed to see whether it is whole. After that, the next event or the end tells. */
const MAX_TRIES = 8;

function tellsOfFailure(text: string): boolean {
  try {
    const [value] = [JSON.parse(text) as Record<string, unknown>].flat();
    const { error, errors, detail, message, type } = value ?? {};
    const hasErrors = Array.isArray(errors) && errors.length > 0;
    return !!error || hasErrors || !!detail || typeof message === 'string' || type === 'error';
  } catch {
    return /"error"\s*:/.test(text);
  }
}

/**
 * Finds a JSON error that a server has written between the events of a stream, on one line or many.
 * The standard would have it ignored, and the answer then looks whole. At most 1 MiB of it is kept.
 */
export class StrayText {
  #text = '';
  #tries = 0;

  /** Takes each line of the stream, and gives the text of an error that ends with it. */
  add(line: string): string | undefined {
    if (!this.#text && !/^\s*[[{]/.test(line)) return undefined;
    if (FIELD.test(line)) return this.end();
    const isFirst = !this.#text;
    if (this.#text.length < MAX_ERROR_BYTES) this.#text += isFirst ? line : `\n${line}`;
    const mayClose = isFirst || /^[\]}]+\s*$/.test(line);
    const isClosed = mayClose && this.#tries++ < MAX_TRIES && isJson(this.#text);
    return isClosed ? this.end() : undefined;
  }

  /** Gives the text of an error that is still open. */
  end(): string | undefined {
    const text = this.#text.trim();
    this.#text = '';
    this.#tries = 0;
    return tellsOfFailure(text) ? text : undefined;
  }
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
