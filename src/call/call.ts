import type { Extensions } from '../addon.js';
import type { Content, TextOptions } from '../body/content.js';
import { mediaTypeOf } from '../body/media-type.js';
import { readBytes, wholeOf } from '../body/read.js';
import { bodyOf, discard, nativeOf } from '../body/response.js';
import type { Client } from '../client/client.js';
import { abortable, throwIfAborted } from './abort.js';
import { addTo, type Catcher, type CatcherHost, Catching, findCatcher } from './catchers.js';
import { whenCollected } from './collected.js';
import { dispatch } from './dispatch.js';
import { andThen, isPending, type Soon } from './soon.js';
import { type CallInfo, type CallState, owners } from './state.js';
import { toHTTPError } from './status.js';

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

/** What a stream reader that is chained at once may add to its call. */
export interface OpenOptions {
  /** Ends the call, as a signal of the caller's would. */
  signal?: AbortSignal | undefined;
  /** Sees the response before `start` does, and may fail the call. */
  inspect?: ((response: Response, call: CallInfo) => unknown) | undefined;
}

/** What `.jsonWithResponse()` gives. The response's body has been read. */
export interface WithResponse<Data> {
  data: Data;
  response: Response;
}

function parseJson(content: Content, schema: unknown): unknown {
  if (schema !== undefined) throw new TypeError('Add the schema() addon to pass a schema');
  return content.json();
}

/** Pairs what a reader has made of a body with its response. */
export const withResponse = <Data>(
  { response }: Content,
  parsed: Soon<Data>,
): Soon<WithResponse<Data>> => andThen(parsed, (data) => ({ data, response: nativeOf(response) }));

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
  readonly #call: CallState;
  /** An accepted response, or the failure. */
  readonly #response: Promise<Response>;
  readonly #replay: (catchers: readonly Catcher[]) => Client;
  #catchers: readonly Catcher[];
  /** The response that came through the middleware, of whatever status. */
  #received: Response | undefined;
  #bytes: Soon<Uint8Array<ArrayBuffer>> | undefined;
  #hasReader = false;
  #isReported = false;
  /** Each cuts the link from one of the caller's signals to the raw response. */
  #unlinks: (() => void)[] | undefined;
  /** What was done about a failure, so that neither addons nor handlers see it twice. */
  #done: Map<unknown, Promise<unknown>> | undefined;

  /** @internal */
  constructor(call: CallState, replay: (catchers: readonly Catcher[]) => Client) {
    super();
    this.#call = call;
    this.#catchers = call.config.catchers;
    this.#replay = replay;
    this.#response = this.#send();
    const { readers } = call.config.stack;
    if (readers) Object.assign(this, readers);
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
    return this.read((content) => parseJson(content, schema) as T, 'application/json');
  }

  /**
   * Like `.json()`, and gives the response too, for its status and headers.
   * @example const { data, response } = await api.get('/users').jsonWithResponse<User[]>();
   */
  jsonWithResponse<T = unknown>(
    schema?: 'Add the schema() addon to pass a schema',
  ): Promise<WithResponse<T> | Caught> {
    return this.read(
      (content) => withResponse(content, parseJson(content, schema) as T),
      'application/json',
    );
  }

  /**
   * Decodes the body by its byte-order mark, else by what it declares, else as UTF-8. `hawser/lite`
   * reads no declaration.
   * @example api.get('/export.csv').text({ encoding: 'gbk', strict: true })
   */
  text(options?: TextOptions): Promise<string | Caught> {
    return this.read((content) => content.text(options));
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
    return this.read(({ bytes, type }) => new Blob([bytes], { type: mediaTypeOf(type).value }));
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
      const native = nativeOf(response);
      const { buffering, lifetime, settings } = this.#call;
      if (buffering) return native;
      this.#end(native);
      if (native.body) {
        // Nothing tells when the caller has finished reading, so the links last while the body is reachable.
        this.#unlinks = settings.signals.map((signal) => lifetime.follow(signal));
        for (const unlink of this.#unlinks) whenCollected?.register(native.body, unlink);
      }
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
    const call = this.#call;
    call.buffering = true;
    return this.#take((response) => {
      // A reader that comes after the headers finds the call over, and gets a fresh deadline.
      if (call.lifetime.isOver) call.start();
      const { request, lifetime } = call;
      return andThen((this.#bytes ??= this.#readBytes(response)), (bytes) => {
        const parsed = parse(call.contentOf(request, response, bytes));
        // Async work, such as a validation, is under the deadline too.
        const bounded = isPending(parsed) ? abortable(parsed, lifetime.signal) : parsed;
        return andThen(bounded, (value) => {
          this.#end();
          return value;
        });
      });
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
    if (signal) call.settings.signals = [...call.settings.signals, signal];
    return this.#take(async (response) => {
      if (inspect) await inspect(response, call);
      const value = start(response, call, {
        recover: (error) => this.#recover(error),
        replay: () => this.#replay(this.#catchers),
      });
      this.#end(response);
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

  /** Gives an accepted response, or rejects. */
  async #send(): Promise<Response> {
    // The catchers and the reader that are chained at once must be in place first.
    await Promise.resolve();
    // With nobody waiting the call still ends, its catchers still run, and a failure is unhandled.
    if (!this.#hasReader) {
      this.#response.then(
        () => void (this.#hasReader || this.res()),
        (error) => void (this.#hasReader || this.#recover(error)),
      );
    }
    const call = this.#call;
    call.start();
    const response = (this.#received = await dispatch(call));
    if (call.accepts(response)) return response;
    throw await toHTTPError(response, call);
  }

  #readBytes(response: Response): Soon<Uint8Array<ArrayBuffer>> {
    const { request, lifetime, settings, handedOver } = this.#call;
    const { signal } = lifetime;
    this.#call.handedOver = undefined;
    const isRead = handedOver?.response === response;
    const whole = isRead ? handedOver.bytes : wholeOf(response, settings.maxBytes);
    if (!whole) return readBytes(response, { ...request, signal }, settings.maxBytes);
    throwIfAborted(signal);
    // Taking the reader marks the body as used.
    if (!isRead) bodyOf(response)?.getReader();
    return whole;
  }

  /** @param unread A response that is left for the caller to read. */
  #end(unread?: Response, failed = false, error?: unknown): void {
    const call = this.#call;
    call.lifetime.end(unread);
    this.#unlinks?.forEach((unlink) => unlink());
    if (this.#isReported) return;
    this.#isReported = true;
    for (const addon of call.settings.addons) {
      addon.onOutcome?.({ request: call.request, response: this.#received, failed, error }, call);
    }
  }

  async #take<T>(use: (response: Response) => Soon<T>, accept?: string): Promise<T | Caught> {
    // The call has no lifetime until its request leaves.
    if (accept && !this.#call.lifetime) this.#call.request.headers.accept ??= accept;
    this.#hasReader = true;
    try {
      const value = use(await this.#response);
      return isPending(value) ? await value : value;
    } catch (error) {
      return (await this.#recover(error)) as Caught;
    }
  }

  #recover(thrown: unknown): Promise<unknown> {
    return this.#once(thrown, async () => {
      const call = this.#call;
      discard(this.#received);
      call.lifetime.end();
      const error = await call.config.parts.mapError(thrown, call);
      if (call.owns(error)) owners.set(error, call);
      this.#end(undefined, true, error);
      const catcher = call.owns(error) && findCatcher(this.#catchers, error);
      if (!catcher) throw error;
      // Leaving this catcher out of the replay is what ends a loop of 401s.
      const others = this.#catchers.filter((other) => other !== catcher);
      return await this.#once(
        catcher,
        async () => await catcher.handler(error, this.#replay(others)),
      );
    });
  }

  #once(key: unknown, work: () => Promise<unknown>): Promise<unknown> {
    this.#done ??= new Map();
    const result = this.#done.get(key) ?? work();
    this.#done.set(key, result);
    return result;
  }
}
