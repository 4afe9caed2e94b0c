import { ignore } from './abort.js';
import type { Extensions } from './addon.js';
import { addTo, type Catcher, type CatcherHost, Catching, findCatcher } from './catchers.js';
import { check } from './check.js';
import type { Client } from './client.js';
import type { Config } from './config.js';
import type { Content } from './content.js';
import { type CallInfo, Flight } from './flight.js';
import { directBodyOf } from './response.js';

/** One request in flight, with its addons' readers. Awaiting it gives the `Response`. */
export type Call<
  Caught = never,
  Context = unknown,
  Added extends Extensions = Extensions,
> = BaseCall<Caught, Context, Added> & NonNullable<Added['readers']>;

/** What the catchers of a call or a client may return. For an addon's types: `Promise<T | CaughtBy<this>>`. */
export type CaughtBy<Self> = Self extends { '~caught': [infer Caught] } ? Caught : never;

/** Ties the catchers' types to a call. */
export interface CallHost<Caught, Context, Added extends Extensions> extends CatcherHost {
  next: Call<Caught | this['result'], Context, Added>;
  replay: Client<Caught, Context, Added>;
  errors: Added['errors'];
}

/** What a stream reader needs once the call has handed it the response. */
export interface StreamControls {
  /** Takes a later failure to the catchers. Gives a handler's value, or rejects. */
  recover(error: unknown): Promise<unknown>;
  /** A client that holds this call's URL, method, body and catchers. */
  replay(): Client<unknown>;
}

/** A call without its addons' readers. */
export class BaseCall<
  out Caught = never,
  out Context = unknown,
  out Added extends Extensions = Extensions,
>
  extends Catching<CallHost<Caught, Context, Added>>
  implements Promise<Response | Caught>
{
  /** For the types alone. */
  declare readonly '~caught': [Caught];
  readonly #flight: Flight;
  readonly #response: Promise<Response>;
  readonly #replay: (catchers: readonly Catcher[]) => Client;
  #catchers: readonly Catcher[];
  #hasReader = false;
  #content: Promise<Content> | undefined;
  /** The result of a call that ended before any reader came. */
  #unclaimed: Promise<unknown> | undefined;
  /** What was done about a failure, so that neither addons nor handlers see it twice. */
  #done: Map<unknown, Promise<unknown>> | undefined;

  /** @internal */
  constructor(config: Config, caller: Error, replay: (catchers: readonly Catcher[]) => Client) {
    super();
    this.#flight = new Flight(config, caller);
    this.#catchers = config.catchers;
    this.#replay = replay;
    this.#response = this.#flight.send();
    // With nobody waiting the call still ends, its catchers still run, and a failure is unhandled.
    const end = (): void => {
      if (!this.#hasReader) this.#unclaimed = this.res();
    };
    this.#response.then(end, end);
    Object.assign(this, config.readers);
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
  json<T = unknown>(): Promise<T | Caught>;
  json(schema?: unknown): Promise<unknown> {
    return this.read((content) => {
      check(schema === undefined, 'To pass a schema to .json(), the schema() addon', 'added');
      return content.json();
    }, 'application/json');
  }

  /** Decodes the body by its byte-order mark, else by its declared charset, else as UTF-8. */
  text(): Promise<string | Caught> {
    return this.read((content) => content.text());
  }

  /** The body as bytes. */
  bytes(): Promise<Uint8Array<ArrayBuffer> | Caught> {
    return this.read(({ bytes }) => new Uint8Array(bytes));
  }

  /** The body as an `ArrayBuffer`. */
  arrayBuffer(): Promise<ArrayBuffer | Caught> {
    return this.read(({ bytes }) => new Uint8Array(bytes).buffer);
  }

  /** The body as a `Blob` of its content type. */
  blob(): Promise<Blob | Caught> {
    return this.read(({ bytes, type }) => new Blob([bytes], { type: type ?? '' }));
  }

  /** Parses a multipart or URL-encoded body. */
  formData(): Promise<FormData | Caught> {
    return this.read((content) =>
      new Response(content.bytes, { headers: content.response.headers })
        .formData()
        .catch((cause) => {
          throw content.parseError('invalid form data', cause);
        }),
    );
  }

  /** The `Response`, unread. The timeout ends with the headers; a signal still cancels the body. */
  res(): Promise<Response | Caught> {
    return this.#take((response) => {
      const native = directBodyOf(response)?.toNative() ?? response;
      if (!this.#flight.buffering) this.#flight.succeed(response, native.body);
      return native;
    });
  }

  /**
   * The base of every buffering reader: reads the whole body and hands it to `parse`, under the
   * timeout, the signal, `maxBytes` and the catchers.
   * @param accept The `Accept` header to send, unless the user set one.
   * @example call.read((content) => parseCsv(content.text()), 'text/csv')
   */
  read<T>(parse: (content: Content) => T | PromiseLike<T>, accept?: string): Promise<T | Caught> {
    const flight = this.#flight;
    flight.buffering = true;
    return this.#take(async (response) => {
      const value = await flight.guard(parse(await (this.#content ??= flight.read(response))));
      flight.succeed();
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
  ): Promise<T | Caught> {
    return this.#take((response) => {
      const value = start(response, this.#flight, {
        recover: (error) => this.#recover(error),
        replay: () => this.#replay(this.#catchers),
      });
      this.#flight.succeed(response);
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

  get [Symbol.toStringTag](): string {
    return 'Call';
  }

  #take<T>(use: (response: Response) => T | Promise<T>, accept?: string): Promise<T | Caught> {
    if (accept) this.#flight.prefer(accept);
    this.#hasReader = true;
    this.#unclaimed?.catch(ignore);
    return this.#response.then(use).catch((error) => this.#recover(error) as Promise<Caught>);
  }

  #recover(thrown: unknown): Promise<unknown> {
    const flight = this.#flight;
    return this.#once(thrown, () => flight.fail(thrown)).catch((error: unknown) => {
      const catcher = flight.owns(error) && findCatcher(this.#catchers, error);
      if (!catcher) throw error;
      // Leaving this catcher out of the replay is what ends a loop of 401s.
      const others = this.#catchers.filter((other) => other !== catcher);
      return this.#once(catcher, async () => await catcher.handler(error, this.#replay(others)));
    });
  }

  #once(key: unknown, work: () => Promise<unknown>): Promise<unknown> {
    this.#done ??= new Map();
    const result = this.#done.get(key) ?? work();
    this.#done.set(key, result);
    return result;
  }
}
