import {
  abort,
  type Call,
  type CallInfo,
  type Client,
  onAbort,
  type StreamControls,
  throwIfAborted,
} from '../../src/index.js';
import { Connection, type StreamOptions } from './connection.js';

/** The items that a catcher's value puts into a stream. */
export type CaughtItems<Caught> = Caught extends null | undefined | void
  ? never
  : Caught extends string
    ? Caught
    : Caught extends Iterable<infer Item> | AsyncIterable<infer Item>
      ? Item
      : Caught;

/** An accepted response, as `Stream.connect` gives it. Anything else from there is a catcher's value. */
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

/** What ties a stream to its caller: their signals, and their leaving the loop. */
export class Stream {
  readonly #controller = new AbortController();
  readonly #options: StreamOptions;
  readonly #accept: string | undefined;
  #unlinks: (() => void)[] | undefined;

  constructor(options: StreamOptions, accept?: string) {
    this.#options = options;
    this.#accept = accept;
  }

  /** Aborts when a caller's signal does, or when the caller leaves. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** Takes a call's response, after `inspect`, which may throw for the catchers. */
  connect(
    call: Call<unknown>,
    inspect?: (response: Response, call: CallInfo) => void,
  ): Promise<unknown> {
    return call.open((response, info, controls) => {
      inspect?.(response, info);
      if (!this.signal.aborted) {
        this.#unlinks ??= info.settings.signals.map((signal) =>
          onAbort(signal, (reason) => this.#end(reason)),
        );
      }
      return new Opened(new Connection(response, info, this.signal, this.#options), controls);
    }, this.#accept);
  }

  /** A client for sending the call again, as part of this stream. */
  again({ controls }: Opened): Client<unknown> {
    return controls.replay().signal(this.signal);
  }

  /**
   * Hands the items to the caller. A generator alone will not do: its `return` waits for a read that
   * may never end, and skips `finally` if the generator has not started.
   */
  deliver<Item>(
    opening: Promise<unknown>,
    items: AsyncGenerator<unknown>,
  ): AsyncIterableIterator<Item> {
    const left = new Error('The caller left the stream');
    const finished = { done: true, value: undefined } as const;
    const iterator: AsyncIterableIterator<Item> = {
      [Symbol.asyncIterator]: () => iterator,
      next: async () => {
        try {
          const result = await items.next();
          if (result.done) this.#end(left);
          else throwIfAborted(this.signal);
          return result as IteratorResult<Item>;
        } catch (error) {
          this.#end(left);
          void items.return(undefined);
          if (error === left) return finished;
          throw error;
        }
      },
      return: () => {
        this.#end(left);
        opening.catch(() => {});
        items.return(undefined).catch(() => {});
        return Promise.resolve(finished);
      },
    };
    return iterator;
  }

  #end(reason: unknown): void {
    this.#unlinks?.forEach((unlink) => unlink());
    if (!this.signal.aborted) abort(this.#controller, reason);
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
      yield* itemsOfCaught(await opened.controls.recover(error));
    }
  }
  return stream.deliver(opening, items());
}
