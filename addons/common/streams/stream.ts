import type { StandardSchemaV1 } from '@standard-schema/spec';
import { MAX_DELAY } from '../../../src/check.js';
import { isWorkerd } from '../../../src/host/frameworks/workerd.js';
import type { Call, CallInfo, Client, OpenOptions, StreamControls } from '../../../src/index.js';
import { Lifetime, whenCollected } from '../../../src/lifetime.js';
import { abortable, onAbort, throwIfAborted } from '../../../src/signals.js';
import { checkSchema } from '../../kit/schemas.js';
import { aCount, aNumber } from '../options.js';
import { Connection, type StreamOptions } from './connection.js';

/** The items that a catcher's value puts into a stream. */
export type CaughtItems<Caught> = Caught extends null | undefined | void
  ? never
  : Caught extends string
    ? Caught
    : Caught extends Iterable<infer Item> | AsyncIterable<infer Item>
      ? Item
      : Caught;

/** What `Stream.connect` gives for an accepted response. Any other result of it is a catcher's value. */
export class Opened {
  constructor(
    readonly connection: Connection,
    readonly controls: StreamControls,
  ) {}
}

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

/** What ties a stream to its caller: their signals, and their leaving the loop. */
export class Stream {
  readonly #lifetime = new Lifetime();
  readonly #options: StreamOptions;
  readonly #accept: string | undefined;
  #isLinked = false;

  constructor(options: StreamOptions, accept?: string) {
    this.#options = options;
    this.#accept = accept;
  }

  /** Aborts when a caller's signal does, or when the caller leaves. */
  get signal(): AbortSignal {
    return this.#lifetime.signal;
  }

  /** Takes a call's response, after `inspect`, which may throw for the catchers. */
  connect(call: Call<unknown>, inspect?: OpenOptions['inspect']): Promise<unknown> {
    const start = (response: Response, info: CallInfo, controls: StreamControls): Opened => {
      this.#link(info.settings.signals);
      return new Opened(new Connection(response, info, this.signal, this.#options), controls);
    };
    const request = new Lifetime();
    const outcome = call.open(start, this.#accept, { signal: request.signal, inspect });
    this.#abortWithStream(request);
    const end = (): void => request.end();
    outcome.then(end, end);
    return this.#own(outcome);
  }

  /** Takes a failure after the headers to the catchers. */
  recover({ controls }: Opened, error: unknown): Promise<unknown> {
    return this.#own(controls.recover(error));
  }

  /** A client for sending the call again, as part of this stream. */
  again({ controls }: Opened): Client<unknown> {
    return controls.replay().signal(this.signal);
  }

  /**
   * Hands the items to the caller. A generator alone will not do: its `return` waits for a read that
   * may never end, and skips `finally` if the generator has not started.
   */
  deliver<Item>(items: AsyncGenerator<unknown>): AsyncIterableIterator<Item> {
    const finished = { done: true, value: undefined } as const;
    const iterator: AsyncIterableIterator<Item> = {
      [Symbol.asyncIterator]: () => iterator,
      next: async () => {
        try {
          const result = await items.next();
          if (result.done) this.#leave();
          else throwIfAborted(this.signal);
          return result as IteratorResult<Item>;
        } catch (error) {
          this.#leave();
          void items.return(undefined);
          if (error instanceof Left) return finished;
          throw error;
        }
      },
      return: () => {
        this.#leave();
        items.return(undefined).catch(() => {});
        return Promise.resolve(finished);
      },
    };
    // A stream that is dropped frees its connection, as a response does.
    if (!isWorkerd()) whenCollected?.register(iterator, this.#leave.bind(this), this);
    return iterator;
  }

  /**
   * Aborts the request with the stream. A verb always sends, so if the stream is left at once the request
   * gets time to go out.
   */
  #abortWithStream(request: Lifetime): void {
    let timer = setTimeout(() => {
      if (this.signal.aborted) timer = setTimeout(() => request.abort(new Left()), TIME_TO_SEND);
      else request.onEnd(request.follow(this.signal));
    });
    request.onEnd(() => clearTimeout(timer));
  }

  /**
   * Makes the caller's signals end the stream. The call has stopped listening to them, since it ends with the
   * headers.
   */
  #link(signals: readonly AbortSignal[]): void {
    if (this.#isLinked) return;
    this.#isLinked = true;
    for (const signal of signals)
      this.#lifetime.onEnd(onAbort(signal, (reason) => this.#end(reason)));
  }

  /** A catcher may answer with another stream, which then ends with this one. */
  #own(outcome: Promise<unknown>): Promise<unknown> {
    const leaveToo = (value: unknown): unknown => {
      const inner = value as Partial<AsyncIterator<unknown>> | undefined;
      if (typeof inner?.next === 'function')
        this.#lifetime.onEnd(() => void Promise.resolve(inner.return?.()).catch(() => {}));
      return value;
    };
    const owned = abortable(outcome.then(leaveToo), this.signal);
    // The loop hears of a failure when it begins, however late that is.
    owned.catch(() => {});
    return owned;
  }

  #leave(): void {
    this.#end(new Left());
  }

  #end(reason: unknown): void {
    whenCollected?.unregister(this);
    if (!this.signal.aborted) this.#lifetime.abort(reason);
    this.#lifetime.end();
  }
}

/** Reads one response with `parse`. A failure, before the headers or after, goes to the catchers. */
export function readStream<Item>(
  call: Call,
  options: StreamOptions,
  accept: string | undefined,
  parse: (connection: Connection) => AsyncIterable<unknown>,
): AsyncIterableIterator<Item> {
  const stream = new Stream(options, accept);
  const opening = stream.connect(call);

  async function* items(): AsyncGenerator<unknown> {
    const opened = await opening;
    if (!(opened instanceof Opened)) {
      yield* itemsOfCaught(opened);
      return;
    }
    try {
      yield* parse(opened.connection);
    } catch (error) {
      opened.connection.close();
      yield* itemsOfCaught(await stream.recover(opened, error));
    }
  }
  return stream.deliver(items());
}

/** The rules for the options of every stream reader. */
export const streamRules = () => ({ idleTimeout: aNumber(1, MAX_DELAY), maxLineBytes: aCount(1) });

/** The arguments of a reader that takes a schema, options, or both. */
export function schemaAndOptions<Options>(
  first: StandardSchemaV1 | Options | undefined,
  second: Options | undefined,
): [StandardSchemaV1 | undefined, Options] {
  const hasSchema = second !== undefined || '~standard' in Object(first);
  const schema = (hasSchema ? first : undefined) as StandardSchemaV1 | undefined;
  if (schema !== undefined) checkSchema(schema);
  return [schema, ((hasSchema ? second : first) ?? {}) as Options];
}

/** The request is already under way, so a bad argument must also end the call, or its body stays open. */
export function checked<Item>(
  call: Call,
  read: () => AsyncIterableIterator<Item>,
): AsyncIterableIterator<Item> {
  try {
    return read();
  } catch (error) {
    call
      .open(() => {
        throw error;
      })
      .catch(() => {});
    throw error;
  }
}
