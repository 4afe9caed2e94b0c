import type { Connection } from '../common/streams/connection.js';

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

/**
 * Whether text reports a failure.
 * @param isLast Whether the stream has ended with it. Between events, a page or a mere message may be harmless.
 */
function isFailure(text: string, isLast: boolean): boolean {
  const members = membersOf(text);
  if (!members) return /"error"\s*:/.test(text) || (isLast && text[0] === '<');
  const { error, errors, type } = members;
  const isMessage = ([name, value]: [string, unknown]): unknown =>
    value && /^(detail|message|msg)$/i.test(name);
  return !!(
    error ||
    (errors as unknown[] | undefined)?.length ||
    type === 'error' ||
    (isLast && Object.entries(members).some(isMessage))
  );
}

/**
 * Fails on an error that a server has written outside the events of a stream, on one line or many. The standard
 * would have it ignored, and the answer then looks whole. Call the result with each line, and at the end with none.
 */
export function strayTextOf(connection: Connection): (line?: string, isField?: boolean) => void {
  let text = '';
  let tries = 0;
  /** The last whole JSON text, if no event has followed it. */
  let last = '';

  function close(isLast: boolean): void {
    last = text.trim() || last;
    text = '';
    tries = 0;
    if (last && isFailure(last, isLast))
      throw connection.parseError('an error in place of an event', last);
  }

  return (line, isField) => {
    if (line === undefined || isField) {
      close(!isField);
      last = '';
    } else if (text || /^\s*[[{<]/.test(line)) {
      const mayClose = !text || /^[\]}]+\s*$/.test(line);
      if (text.length < MAX_LENGTH) text += `${line}\n`;
      if (mayClose && tries++ < MAX_TRIES && membersOf(text)) close(false);
    }
  };
}
