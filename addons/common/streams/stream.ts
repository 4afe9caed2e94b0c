import { FULL } from '../../../src/host/build.js';
import type { Call, CallInfo, OpenOptions, StreamControls } from '../../../src/index.js';
import { Lifetime, whenCollected } from '../../../src/lifetime.js';
import { abortable, ignore, onAbort, throwIfAborted } from '../../../src/signals.js';
import { Connection, type StreamOptions } from './connection.js';

/** The items that a catcher's value puts into a stream. */
export type CaughtItems<Caught> = Caught extends null | undefined | void
  ? never
  : Caught extends string
    ? Caught
    : Caught extends Iterable<infer Item> | AsyncIterable<infer Item>
      ? Item
      : Caught;

/** A catcher's value ends a stream: a list or another stream with its items, and `null` with none. */
export async function* itemsOfCaught(value: unknown): AsyncGenerator<unknown> {
  if (value == null) return;
  const isIterable =
    typeof value === 'object' && (Symbol.asyncIterator in value || Symbol.iterator in value);
  if (isIterable) yield* value as AsyncIterable<unknown>;
  else yield value;
}

/**
 * What a stream is aborted with when it ends. Not an `Error`, whose stack would keep the stream in memory.
 * Nor is it one shared object: Node's `fetch` puts a stack on the reason, which would keep a call in memory.
 */
class Left {
  readonly name = 'AbortError';
  readonly message = 'The caller left the stream';
}

/** How long the request of a stream that was left at once has to go out, in milliseconds. */
const TIME_TO_SEND = 1000;

/** Takes a call's response as part of a stream. It gives a `Connection`, or else a catcher's value. */
export type Connect = (call: Call<unknown>) => Promise<unknown>;

/**
 * Reads a response with `parse`, until the caller's signals abort or the caller leaves the loop. A failure, before
 * the headers or after, goes to the catchers.
 * @param parse Also gets what it needs to connect again, and a signal that aborts when the stream ends.
 * @param inspect Sees each response first, and may throw for the catchers.
 */
export function readStream<Item>(
  first: Call,
  options: StreamOptions,
  parse: (connection: Connection, connect: Connect, signal: AbortSignal) => AsyncIterable<unknown>,
  accept?: string,
  inspect?: OpenOptions['inspect'],
): AsyncIterableIterator<Item> {
  const lifetime = new Lifetime();
  const { signal } = lifetime;
  let isLinked = false;

  function end(reason: unknown = new Left()): void {
    if (FULL) whenCollected?.unregister(lifetime);
    lifetime.abort(reason);
    lifetime.end();
  }

  /** A catcher may answer with another stream, which then ends with this one. */
  function own(outcome: Promise<unknown>): Promise<unknown> {
    const leave = (value: unknown): unknown => {
      const inner = value as Partial<AsyncIterator<unknown>> | undefined;
      return inner?.next && inner.return?.();
    };
    outcome.then(
      (value) => lifetime.onEnd(() => void Promise.resolve(value).then(leave).catch(ignore)),
      ignore,
    );
    return abortable(outcome, signal);
  }

  function start(response: Response, call: CallInfo, controls: StreamControls): Connection {
    // The call has stopped listening to the caller's signals, since it ends with the headers.
    if (!isLinked) for (const given of call.settings.signals) lifetime.onEnd(onAbort(given, end));
    isLinked = true;
    return new Connection(response, call, controls, signal, options);
  }

  const connect: Connect = (call) => {
    const request = new Lifetime();
    // A verb always sends, so if the stream is left at once the request gets time to go out.
    let timer = setTimeout(() => {
      if (signal.aborted) timer = setTimeout(() => request.abort(new Left()), TIME_TO_SEND);
      else request.onEnd(request.follow(signal));
    });
    const opening = call.open(start, accept, { signal: request.signal, inspect });
    return own(
      opening.finally(() => {
        clearTimeout(timer);
        request.end();
      }),
    );
  };

  const opening = connect(first);
  // The loop hears of a failure when it begins, however late that is.
  opening.catch(ignore);

  async function* read(): AsyncGenerator<unknown> {
    let opened = await opening;
    if (opened instanceof Connection) {
      try {
        yield* parse(opened, connect, signal);
        return;
      } catch (error) {
        opened.close();
        opened = await own(opened.controls.recover(error));
      }
    }
    yield* itemsOfCaught(opened);
  }
  return deliver(read(), lifetime, end);
}

/**
 * Hands the items to the caller. A generator alone will not do: its `return` waits for a read that
 * may never end, and skips `finally` if the generator has not started.
 */
function deliver<Item>(
  items: AsyncGenerator<unknown>,
  lifetime: Lifetime,
  end: () => void,
): AsyncIterableIterator<Item> {
  const leave = (): Promise<IteratorResult<Item>> => {
    end();
    items.return(undefined).catch(ignore);
    return Promise.resolve({ done: true, value: undefined });
  };
  const iterator: AsyncIterableIterator<Item> = {
    [Symbol.asyncIterator]: () => iterator,
    async next() {
      try {
        const result = await items.next();
        if (result.done) return leave();
        throwIfAborted(lifetime.lazySignal);
        return result as IteratorResult<Item>;
      } catch (error) {
        const finished = leave();
        if (error instanceof Left) return finished;
        throw error;
      }
    },
    return: leave,
  };
  // A stream that is dropped frees its connection, as a response does.
  if (FULL) whenCollected?.register(iterator, end, lifetime);
  return iterator;
}
