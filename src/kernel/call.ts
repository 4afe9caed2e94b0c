import { check } from '../check.js';
import { isHostError } from '../hosts/errors.js';
import { type Bytes, discard } from '../http/bodies.js';
import type { Extensions } from './addon.js';
import type { OpenOptions, StreamControls } from './call-types.js';
import { addTo, type Catcher, Catching, findCatcher } from './catchers.js';
import type { ByEntry, Client, Entry } from './client-types.js';
import type { Content, TextOptions } from './content.js';
import { dispatch } from './dispatch.js';
import { brand, type Branded } from './errors.js';
import { extend } from './settings.js';
import { ignore } from './signals.js';
import type { CallInfo, CallState } from './state.js';

/** Gives a client that would send a call's request again, with these catchers. */
export type Replay = (catchers: readonly Catcher[]) => unknown;

/** One request in flight: it collects catchers and a reader, sends, and gives the outcome. */
export class KernelCall<
  Caught = never,
  Context = unknown,
  Added extends Extensions = Extensions,
  From extends Entry = 'core',
>
  extends Catching<ByEntry<Caught, Context, Added>[From]['callHost']>
  implements Promise<Response | Caught>
{
  /** For the types alone. */
  declare readonly '~caught': [Caught];
  /** For the types alone, so that a call counts as a `Promise`. */
  declare readonly [Symbol.toStringTag]: string;
  readonly #call: CallState;
  readonly #replay: Replay;
  /** An accepted response, or the failure. */
  readonly #response: Promise<Response>;
  /** What was done about a failure, so that neither addons nor handlers see it twice. */
  readonly #done = new Map<unknown, Promise<unknown>>();
  #catchers: readonly Catcher[];
  /** The response that came through the middleware, of whatever status. */
  #received: Response | undefined;
  #bytes: Promise<Bytes> | undefined;
  #hasReader: boolean | undefined;
  #isReported: boolean | undefined;

  /** @internal */
  constructor(call: CallState, replay: Replay) {
    super();
    this.#call = call;
    this.#replay = replay;
    this.#catchers = call.settings.catchers;
    this.#response = this.#send();
    extend(this, call.settings, 'defaultReaders', 'readers');
  }

  /** @internal */
  [addTo](catcher: Catcher): this {
    this.#catchers = [catcher, ...this.#catchers];
    return this;
  }

  /**
   * Parses the body as JSON; an empty body gives `undefined`. `T` is not checked: for that, add the
   * `schema()` addon and pass a schema.
   */
  json<T = unknown>(schema?: 'Add the schema() addon to pass a schema'): Promise<T | Caught> {
    return this.read((content) => {
      check(!schema, 'schema()', 'added');
      return content.json() as T;
    }, 'application/json');
  }

  /** The body as UTF-8 text. */
  text(): Promise<string | Caught>;
  text(options?: TextOptions): Promise<string | Caught> {
    return this.read((content) => content.text(options));
  }

  /** The body as bytes. */
  bytes(): Promise<Bytes | Caught> {
    return this.read(({ bytes }) => bytes);
  }

  /** The body as a `Blob` of its content type. */
  blob(): Promise<Blob | Caught> {
    return this.read(({ bytes, response: { headers } }) => new Response(bytes, { headers }).blob());
  }

  /** The `Response`, unread. The timeout ends with the headers; a signal still cancels the body. */
  res(): Promise<Response | Caught> {
    return this.open((response, { lifetime, settings }) => {
      for (const signal of settings.signals) lifetime.follow(signal);
      return response;
    });
  }

  /**
   * The base of `.json()` and every reader like it: reads the whole body and hands it to `parse`, under the
   * timeout, the signal, `maxBytes` and the catchers.
   * @param accept The `Accept` header to send, unless the user set one.
   * @example call.read((content) => parseCsv(content.text()), 'text/csv')
   */
  read<T>(parse: (content: Content) => T | PromiseLike<T>, accept?: string): Promise<T | Caught> {
    const call = this.#call;
    call.buffering = true;
    return this.#take(async (response) => {
      const bytes = await (this.#bytes ??= call.settings.parts.read(response, call));
      // Async work, such as a validation, is under the deadline too.
      const value = await call.lifetime.race(parse(call.contentOf(call.request, response, bytes)));
      this.#end();
      return value;
    }, accept);
  }

  /**
   * The base of every stream reader: hands `start` the unread response, under the catchers. From
   * then on the body is the reader's to cancel, also when one of `call.settings.signals` aborts.
   * @param accept The `Accept` header to send, unless the user set one.
   */
  open<T>(
    start: (response: Response, call: CallInfo, controls: StreamControls) => T,
    accept?: string,
    { signal, inspect }: OpenOptions = {},
  ): Promise<T | Caught> {
    const call = this.#call;
    if (signal) call.settings = { ...call.settings, signals: [...call.settings.signals, signal] };
    return this.#take(async (response) => {
      await inspect?.(response, call);
      const value = start(response, call, {
        recover: (error) => this.#recover(error),
        replay: () => this.#replay(this.#catchers) as Client<unknown>,
      });
      // If a reader such as `.json()` was chained too, the call ends when that one is done.
      if (!call.buffering) this.#end(response);
      return value;
    }, accept);
  }

  then<Fulfilled = Response | Caught, Rejected = never>(
    onFulfilled?: ((value: Response | Caught) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((reason: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    return this.res().then(onFulfilled, onRejected);
  }

  catch<Rejected = never>(
    onRejected?: ((reason: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Response | Caught | Rejected> {
    return this.res().catch(onRejected);
  }

  finally(onFinally?: (() => void) | null): Promise<Response | Caught> {
    return this.res().finally(onFinally);
  }

  /** Gives an accepted response, or rejects. */
  async #send(): Promise<Response> {
    // The catchers and the reader that are chained at once must be in place first.
    await Promise.resolve();
    // With nobody waiting the call still ends, its catchers still run, and a failure is unhandled.
    if (!this.#hasReader)
      void this.#response.catch(ignore).then(() => void (this.#hasReader || this.res()));
    const call = this.#call;
    call.start();
    const response = (this.#received = await call.lifetime.race(dispatch(call)));
    if (call.accepts(response)) return response;
    throw await call.settings.parts.error(response, call);
  }

  /** Runs a reader on the response. A failure of either goes to the catchers. */
  #take<T>(use: (response: Response) => T | Promise<T>, accept?: string): Promise<T | Caught> {
    // The call has no lifetime until its request leaves.
    if (accept && !this.#call.lifetime) this.#call.request.headers.accept ??= accept;
    this.#hasReader = true;
    return this.#response.then(use).catch((error) => this.#recover(error) as Promise<Caught>);
  }

  /** @param unread A response that is left for the caller to read. */
  #end(unread?: Response, failed = false, error?: unknown): void {
    const call = this.#call;
    call.lifetime.end(unread);
    if (this.#isReported || isHostError(error)) return;
    this.#isReported = true;
    for (const addon of call.settings.addons) {
      addon.onOutcome?.({ request: call.request, response: this.#received, failed, error }, call);
    }
  }

  #recover(thrown: unknown): Promise<unknown> {
    return this.#once(thrown, async () => {
      const call = this.#call;
      discard(this.#received);
      call.lifetime.end();
      const error = await call.settings.parts
        .mapError(thrown, call)
        .catch((other: unknown) => other);
      this.#end(undefined, true, error);
      if (!call.owns(error)) throw error;
      (error as Branded)[brand] = call;
      const catcher = findCatcher(this.#catchers, error);
      if (!catcher) throw error;
      // Leaving this catcher out of the replay is what ends a loop of 401s.
      const others = this.#catchers.filter((other) => other !== catcher);
      return this.#once(catcher, async () => await catcher.handler(error, this.#replay(others)));
    });
  }

  #once(key: unknown, work: () => Promise<unknown>): Promise<unknown> {
    const result = this.#done.get(key) ?? work();
    this.#done.set(key, result);
    return result;
  }
}
