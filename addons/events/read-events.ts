import { createParser } from 'eventsource-parser';
import {
  type Call,
  type CallInfo,
  type Client,
  isNetworkError,
  isTimeoutError,
  type Middleware,
  ParseError,
} from '../../src/index.js';
import { mediaTypeOf } from '../../src/response/media-type.js';
import { readErrorBody } from '../../src/response/read.js';
import { headerOf } from '../../src/response/response.js';
import { toBinaryString, utf8 } from '../common/binary-string.js';
import { isLasting } from '../common/failures.js';
import { MAX_SERVER_WAIT, serverWait } from '../common/server-wait.js';
import { isTransient } from '../common/statuses.js';
import type { Connection, StreamOptions } from '../common/streams/connection.js';
import { itemsOfCaught, Opened, Stream } from '../common/streams/stream.js';
import { wait } from '../kit/signals.js';
import { StrayText } from './stray-text.js';

/** A server-sent event. */
export interface ServerEvent {
  /** Its type; `'message'` if the server names none. */
  event: string;
  data: string;
  /** The last ID that the server has set, by this event or an earlier one. */
  id: string | undefined;
}

/** How an event stream reconnects. */
export interface ReconnectOptions {
  /**
   * The wait in milliseconds, until the server's `retry:` sets another.
   * @default 3000
   */
  delay?: number | undefined;
  /**
   * How many failures in a row are followed by another try.
   * @default 10
   */
  limit?: number | undefined;
}

/** Options of `.events()`. */
export interface EventsOptions extends StreamOptions {
  /**
   * Sends the request again, with `Last-Event-ID`, when the stream ends, loses its connection or goes idle.
   * @default false
   */
  reconnect?: boolean | ReconnectOptions | undefined;
}

/** What carries over from one connection to the next. */
interface Position {
  /** Empty once the server has cleared it. */
  id: string | undefined;
  delay: number;
  failures: number;
}

const EVENT_STREAM = 'text/event-stream';
const COLON = 58;

async function checkEventStream(given: Response, call: CallInfo): Promise<void> {
  const { essence } = mediaTypeOf(headerOf(given, 'content-type'));
  if (given.status === 204 || essence === EVENT_STREAM) return;
  const { response, data = '' } = await readErrorBody(given, call, (content) =>
    content.text({ strict: false }),
  );
  throw new ParseError(call.request, 'no event stream', { response, text: data as string });
}

/** @param isLast Whether no reconnection follows, in which the server would repeat an unended event. */
async function* parseEvents(
  connection: Connection,
  position: Position,
  isLast: boolean,
): AsyncGenerator<ServerEvent> {
  // The standard has invalid bytes become U+FFFD.
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  const ready: ServerEvent[] = [];
  // Followed here, as the parser drops an ID that comes without data, and a reconnection needs it.
  let { id } = position;
  let size = 0;
  const parser = createParser({
    onEvent: ({ event = 'message', data }) => ready.push({ event, data, id: id || undefined }),
    onRetry: (delay) => (position.delay = delay),
  });

  const stray = new StrayText();
  const failOn = (text: string | undefined): void => {
    if (text) throw connection.parseError('an error in place of an event', text);
  };

  // An event stream is UTF-8 whatever its label says.
  for await (const batch of connection.batches({})) {
    for (const bytes of batch) {
      position.failures = 0;
      if (bytes[0] === COLON) continue;
      size = bytes.length ? size + bytes.length : 0;
      if (size > connection.maxLineBytes) throw connection.tooLarge();
      const line = decoder.decode(bytes);
      failOn(stray.add(line));
      const newId = /^id(?:: ?([^\0]*))?$/.exec(line);
      if (newId) id = newId[1] ?? '';
      if (!line) position.id = id;
      parser.feed(`${line}\n`);
      if (ready.length) yield ready.pop() as ServerEvent;
    }
  }
  failOn(stray.end());
  if (isLast) parser.feed('\n');
  yield* ready;
}

/** Turns one connection's events into items. It returns `true` if the server has said that they are the last. */
export type Convert = (
  events: AsyncGenerator<ServerEvent>,
  connection: Connection,
) => AsyncGenerator<unknown, unknown>;

export function readEvents<Item>(
  call: Call,
  options: EventsOptions,
  convert: Convert = (events) => events,
): AsyncIterableIterator<Item> {
  const { reconnect = false } = options;
  const { delay = 3000, limit = 10 } = typeof reconnect === 'object' ? reconnect : {};
  const position: Position = { id: undefined, delay, failures: 0 };
  const stream = new Stream(options, EVENT_STREAM);
  const opening = stream.connect(call, checkEventStream);
  const failed = {};

  /** Gives an `Opened`, or a catcher's value once the failures are past their limit. */
  async function connectAgain(client: Client<unknown>): Promise<unknown> {
    const { id } = position;
    if (id !== undefined) {
      // A header holds bytes, and the standard sends an ID as UTF-8.
      client = client.headers({ 'last-event-id': id ? toBinaryString(utf8(id)) : undefined });
    }
    for (let asked = 0; ; position.failures++) {
      await wait(Math.max(position.delay, asked), stream.signal);
      let isConnecting = true;
      const countAsFailure = (...keys: (string | number)[]): void => {
        if (position.failures >= limit) return;
        void next.catcher(keys as string[], (error) => {
          // A replay by one of the caller's catchers inherits this one, and must not get its marker.
          if (!isConnecting || isLasting(error)) throw error;
          return failed;
        });
      };
      const watchStatus: Middleware = async (request, pass) => {
        const response = await pass(request);
        const { status, ok } = response;
        const named = ok ? undefined : serverWait(response);
        asked = named ?? 0;
        // A client that accepts the status finds no event stream.
        if (isTransient(status, named !== undefined) && asked <= MAX_SERVER_WAIT)
          countAsFailure(status, 'ParseError');
        return response;
      };
      asked = 0;
      const next = client.use(watchStatus).send();
      countAsFailure('NetworkError', 'TimeoutError');
      const opened = await stream.connect(next, checkEventStream);
      isConnecting = false;
      if (opened !== failed) return opened;
    }
  }

  async function* items(): AsyncGenerator<unknown> {
    let opened = await opening;
    // Only the first call is the caller's own: later ones carry our catcher, signal and header.
    let first: Opened | undefined;
    while (opened instanceof Opened) {
      first ??= opened;
      const { connection } = opened;
      try {
        const isDone = yield* convert(parseEvents(connection, position, !reconnect), connection);
        if (isDone || !reconnect || connection.response.status === 204) return;
      } catch (error) {
        const maySucceed = (isNetworkError(error) || isTimeoutError(error)) && !isLasting(error);
        if (!reconnect || !maySucceed || position.failures++ >= limit) {
          connection.close();
          opened = await stream.recover(first, error);
          break;
        }
      }
      connection.close();
      opened = await connectAgain(stream.again(first));
    }
    yield* itemsOfCaught(opened);
  }
  return stream.deliver(items());
}
