import { FULL } from '../../src/host/build.js';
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
import { SAFE_METHODS } from '../common/methods.js';
import { MAX_SERVER_WAIT, serverWait } from '../common/server-wait.js';
import { isTransient } from '../common/statuses.js';
import { Connection, type StreamOptions } from '../common/streams/connection.js';
import type { UntilOption } from '../common/streams/json.js';
import { type Connect, itemsOfCaught, readStream } from '../common/streams/stream.js';
import { wait } from '../kit/signals.js';
import { type Convert, END, parseEvents, type Position } from './parse.js';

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
   * A write goes again only if the server has given an ID.
   * @default false
   */
  reconnect?: boolean | ReconnectOptions | undefined;
}

const EVENT_STREAM = 'text/event-stream';

async function checkEventStream(given: Response, call: CallInfo): Promise<void> {
  const { essence } = mediaTypeOf(headerOf(given, 'content-type'));
  if (given.status === 204 || essence === EVENT_STREAM) return;
  const { response, data = '' } = await readErrorBody(given, call, (content) =>
    content.text({ strict: false }),
  );
  throw new ParseError(call.request, 'no event stream', { response, text: data as string });
}

export function readEvents<Item>(
  call: Call,
  options: EventsOptions & UntilOption<never>,
  convert: Convert,
): AsyncIterableIterator<Item> {
  const { reconnect, until } = options;
  const { delay = 3000, limit = 10 } = Object(reconnect) as ReconnectOptions;

  async function* items(
    first: Connection,
    connect: Connect,
    signal: AbortSignal,
  ): AsyncGenerator<unknown> {
    // Without an ID to resume from, the server would do a write all over again.
    const goesOn = (): boolean =>
      !!reconnect && (!!position.id || SAFE_METHODS.includes(first.call.settings.method));
    const position: Position = { delay, failures: 0, goesOn };
    let opened: unknown = first;
    while (opened instanceof Connection) {
      const isEmpty = opened.response.status === 204;
      try {
        for await (const item of parseEvents(opened, position, convert)) {
          if (item === END) return;
          if (item) yield item;
          if (item && typeof until === 'function' && (await until(item as never))) return;
        }
        if (until) throw opened.endedEarly();
        if (isEmpty || !goesOn()) return;
      } catch (error) {
        const maySucceed =
          (isNetworkError(error) || isTimeoutError(error)) && !(FULL && isLasting(error));
        if (isEmpty || !goesOn() || !maySucceed || position.failures++ >= limit) throw error;
      } finally {
        opened.close();
      }
      // Only the first call is the caller's own: later ones carry our catcher, signal and header.
      opened = await connectAgain(
        first.controls.replay().signal(signal),
        position,
        connect,
        signal,
      );
    }
    yield* itemsOfCaught(opened);
  }

  /** Gives a `Connection`, or a catcher's value once the failures are past their limit. */
  async function connectAgain(
    client: Client<unknown>,
    position: Position,
    connect: Connect,
    signal: AbortSignal,
  ): Promise<unknown> {
    const { id } = position;
    const failed = {};
    if (id !== undefined) {
      // A header holds bytes, and the standard sends an ID as UTF-8.
      client = client.headers({ 'last-event-id': id ? toBinaryString(utf8(id)) : undefined });
    }
    for (let asked = 0; ; position.failures++) {
      await wait(Math.max(position.delay, asked), signal);
      let isConnecting = true;
      const countAsFailure = (...keys: (string | number)[]): void => {
        if (position.failures >= limit) return;
        void next.catcher(keys as string[], (error) => {
          // A replay by one of the caller's catchers inherits this one, and must not get its marker.
          if (!isConnecting || (FULL && isLasting(error))) throw error;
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
      const opened = await connect(next);
      isConnecting = false;
      if (opened !== failed) return opened;
    }
  }

  return readStream(call, options, items, EVENT_STREAM, checkEventStream);
}
