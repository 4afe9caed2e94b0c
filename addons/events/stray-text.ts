const FIELD = /^(data|event|id|retry)(:|$)/;

/** The most characters of stray text that are kept. */
const MAX_LENGTH = 2 ** 20;

/** How often one text is parsed to see whether it is whole. After that, the next event or the end tells. */
const MAX_TRIES = 8;

/** The members of a JSON object, or of the first in a list. `undefined` if the text is no JSON. */
function membersOf(text: string): Record<string, unknown> | undefined {
  try {
    return Object([JSON.parse(text)].flat()[0]) as Record<string, unknown>;
  } catch {
    return undefined;
  }
}

function isError(text: string): boolean {
  const members = membersOf(text);
  if (!members) return /"error"\s*:/.test(text);
  const { error, errors, type } = members;
  return !!error || (Array.isArray(errors) && errors.length > 0) || type === 'error';
}

/**
 * Whether text looks like an error page or message. Between events it may be harmless, but a stream that ends
 * with it has failed.
 */
const isMessage = (text: string): boolean =>
  text.startsWith('<') ||
  Object.entries(membersOf(text) ?? {}).some(
    ([name, value]) => value && /^(detail|message|msg)$/i.test(name),
  );

/**
 * Finds an error that a server has written outside the events of a stream, on one line or many. The
 * standard would have it ignored, and the answer then looks whole. At most 1 MiB of it is kept.
 */
export class StrayText {
  #text = '';
  #tries = 0;
  /** The last whole JSON text, if no event has followed it. */
  #last = '';

  /** Takes each line of the stream, and gives the text of an error that ends with it. */
  add(line: string): string | undefined {
    if (FIELD.test(line)) {
      this.#last = '';
      return this.#text ? this.#close(false) : undefined;
    }
    const isFirst = !this.#text;
    if (isFirst && !/^\s*[[{<]/.test(line)) return undefined;
    if (this.#text.length < MAX_LENGTH) this.#text += isFirst ? line : `\n${line}`;
    const mayClose = isFirst || /^[\]}]+\s*$/.test(line);
    const isWhole = mayClose && this.#tries++ < MAX_TRIES && membersOf(this.#text);
    return isWhole ? this.#close(true) : undefined;
  }

  /** Gives the text of an error that the stream has ended with. */
  end(): string | undefined {
    const text = this.#text.trim() || this.#last;
    return isError(text) || isMessage(text) ? text : undefined;
  }

  #close(mayBeLast: boolean): string | undefined {
    const text = this.#text.trim();
    this.#text = '';
    this.#tries = 0;
    this.#last = mayBeLast ? text : '';
    return isError(text) ? text : undefined;
  }
}
