import { FULL } from '../../src/host/build.js';
import type { Connection } from '../common/streams/connection.js';
import { openText } from '../common/streams/encodings.js';
import { lineSplitter } from '../common/streams/line-splitter.js';
import { strayTextOf } from './stray-text.js';

/** A server-sent event. */
export interface ServerEvent {
  /** Its type; `'message'` if the server names none. */
  event: string;
  data: string;
  /** The last ID that the server has set, by this event or an earlier one. */
  id: string | undefined;
}

/** What carries over from one connection to the next. */
export interface Position {
  /** Empty once the server has cleared it. */
  id?: string | undefined;
  delay: number;
  failures: number;
  /** Whether the stream is opened again when it ends. The server then repeats an event that had not ended. */
  goesOn: () => boolean;
}

/** What a reader's `Convert` gives when the server has said that the answer is whole. */
export const END = Symbol();

/**
 * Turns an event into an item, or into nothing.
 * @param hasData By the standard, an event without a `data` line is none.
 * @param isCut Whether the stream has ended in the middle of the event's last line.
 */
export type Convert = (
  event: ServerEvent,
  connection: Connection,
  isCut: boolean,
  hasData: boolean,
) => unknown;

/** The items of one connection, by the HTML standard's rules for an event stream. */
export async function* parseEvents(
  connection: Connection,
  position: Position,
  convert: Convert,
): AsyncGenerator<unknown> {
  const { read } = FULL ? await openText(connection) : connection;
  const split = lineSplitter(connection);
  const checkStray = strayTextOf(connection);
  // The standard has invalid bytes become U+FFFD. A byte-order mark counts only at the start.
  const laterLines = new TextDecoder('utf-8', { ignoreBOM: true });
  let decoder = FULL ? laterLines : new TextDecoder();
  let { id } = position;
  let event = '';
  let data: string[] = [];
  let size = 0;
  let isCut = false;
  let lastField: string | undefined;

  const dispatch = (): unknown =>
    convert(
      { event: event || 'message', data: data.join('\n'), id: id || undefined },
      connection,
      isCut,
      !!data.length,
    );

  for (let chunk, isOpen = true; isOpen; isOpen = !!chunk) {
    chunk = await read();
    for (const bytes of split(chunk)) {
      const line = decoder.decode(bytes);
      const [, field, value = ''] = /^(data|event|id|retry)(?:: ?(.*))?$/s.exec(line) ?? [];
      decoder = laterLines;
      position.failures = 0;
      // JSON or HTML outside the events is judged by `checkStray`.
      isCut = !chunk && /^\s*[^\s[{<]/.test(line);
      lastField = field;
      if (line[0] === ':') continue;
      size = line ? size + bytes.length : 0;
      if (size > connection.maxLineBytes) throw connection.tooLarge();
      checkStray(line, !!field);
      if (field === 'data') data.push(value);
      if (field === 'event') event = value;
      if (field === 'id' && !value.includes('\0')) id = value;
      if (field === 'retry' && chunk && /^\d+$/.test(value)) position.delay = +value;
      if (line) continue;
      position.id = id;
      const item = dispatch();
      event = '';
      data = [];
      if (item) yield item;
    }
  }
  checkStray();
  // The last event may lack its blank line. Only a reader of JSON can tell that a line without a break is whole.
  const isRepeated = position.goesOn() && data[0] !== '[DONE]';
  if (isCut && (lastField !== 'data' || isRepeated)) throw connection.endedEarly();
  if (!isRepeated) yield dispatch();
}
