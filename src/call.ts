import type { Extensions, NoExtensions } from './addon.js';
import { addTo, type Catcher, type CatcherHost, Catching, findCatcher } from './catchers.js';
import type { Client } from './client.js';
import { dispatch } from './dispatch.js';
import { brand, type Branded, HTTPError, isHostError } from './errors.js';
import { FULL } from './host/build.js';
import { checkCatcher, checkOrWithdraw } from './host/checks.js';
import { nativeOf } from './host/direct-body.js';
import { hasPlainResponse } from './host/frameworks/native-response.js';
import { isRecorded } from './host/frameworks/sveltekit.js';
import { whenCollected } from './lifetime.js';
import { mapError } from './map-error.js';
import { type Bytes, copyChunks, joinChunks } from './response/bytes.js';
import type { Content } from './response/content.js';
import { readBody, readErrorBody } from './response/read.js';
import { discard } from './response/response.js';
import type { TextOptions } from './response/text.js';
import { abortable, ignore, isThenable } from './signals.js';
import type { CallInfo, CallState } from './state.js';

/** One request in flight, with its addons' readers. Awaiting it gives the `Response`. */
export type Call<
  Caught = never,
  Context = unknown,
  Added extends Extensions = NoExtensions,
> = BaseCall<Caught, Context, Added> & Required<Added>['readers'];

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

/** Gives a client that would send a call's request again, with these catchers. */
export type Replay = (catchers: readonly Catcher[]) => unknown;

type NoSchema = 'Add the schema() addon to pass a schema';

function parseJson(content: Content, schema: unknown): unknown {
  if (schema !== undefined) throw new TypeError('Add the schema() addon to pass a schema');
  return content.json();
}

/** One request in flight: it collects catchers and a reader, sends, and gives the outcome. */
export class BaseCall<
  out Caught = never,
  out Context = unknown,
  out Added extends Extensions = NoExtensions,
>
  extends Catching<CallHost<Caught, Context, Added>>
  implements Promise<Response | Caught>
{
  /** For the types alone. */
  declare readonly '~caught': [Caught];
  readonly #call: CallState;
  readonly #replay: Replay;
  /** An accepted response, or the failure. */
  readonly #response: Promise<Response>;
  /** What was done about a failure, so that neither addons nor handlers see it twice. */
  #done: Map<unknown, Promise<unknown>> | undefined;
  #catchers: readonly Catcher[];
  /** The response that came through the middleware, of whatever status. */
  #received: Response | undefined;
  /** The body. Each reader joins it for itself. */
  #chunks: Uint8Array[] | Promise<Uint8Array[]> | undefined;
  /** Each stops one of the caller's signals from cancelling the `Response` that `.res()` gave. */
  #unlinks: (() => void)[] | undefined;
  #hasReader: boolean | undefined;
  #isReported: boolean | undefined;

  /** @internal */
  constructor(call: CallState, replay: Replay) {
    super();
    this.#call = call;
    this.#replay = replay;
    this.#catchers = call.settings.catchers;
    this.#response = this.#send();
    Object.assign(this, call.settings.readers);
  }

  /** So that a call counts as a `Promise`. */
  get [Symbol.toStringTag](): string {
    return 'Call';
  }

  /** @internal */
  [addTo](catcher: Catcher): this {
    if (FULL) checkOrWithdraw(this, () => checkCatcher(catcher));
    this.#catchers = [catcher, ...this.#catchers];
    return this;
  }

  /**
   * Parses the body as JSON; an empty body gives `undefined`. `T` is not checked: for that, add the
   * `schema()` addon and pass a schema.
   */
  json<T = unknown>(schema?: NoSchema): Promise<T | Caught> {
    return this.read((content) => parseJson(content, schema) as T, 'application/json');
  }

  /**
   * Like `.json()`, and gives the response too, for its status and headers.
   * @example const { data, response } = await api.get('/users').jsonWithResponse<User[]>();
   */
  jsonWithResponse<T = unknown>(schema?: NoSchema): Promise<WithResponse<T> | Caught> {
    return this.read(
      async (content) => ({
        data: (await parseJson(content, schema)) as T,
        response: nativeOf(content.response),
      }),
      'application/json',
    );
  }

  /**
   * Decodes the body by its byte-order mark, the encoding that you name, its charset or else UTF-8.
   * @example api.get('/export.csv').text({ encoding: 'gbk' })
   */
  text(options?: TextOptions): Promise<string | Caught> {
    return this.read((content) => content.text(options));
  }

  /** The body as bytes. */
  bytes(): Promise<Bytes | Caught> {
    return this.#read((content) => content.bytes, copyChunks);
  }

  /** The body as an `ArrayBuffer`. */
  arrayBuffer(): Promise<ArrayBuffer | Caught> {
    return this.#read((content) => content.bytes.buffer, copyChunks);
  }

  /** The body as a `Blob` of its content type. */
  blob(): Promise<Blob | Caught> {
    // React Native's `Blob` cannot be made of bytes, so there the response makes it.
    if (hasPlainResponse())
      return this.open<unknown>((response) => response.blob()) as Promise<Blob>;
    return this.read(({ bytes, response: { headers } }) => new Response(bytes, { headers }).blob());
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

  /**
   * For a call whose body is not wanted. It frees the connection, and gives `undefined`.
   * @example await api.delete('/users/{id}', { id }).discard();
   */
  discard(): Promise<undefined | Caught> {
    return this.#take((response) => {
      // If a reader such as `.json()` was chained too, the body is that one's.
      if (this.#call.buffering) return undefined;
      discard(response);
      this.#end();
    });
  }

  /** The `Response`, unread. The timeout ends with the headers; a signal still cancels the body. */
  res(): Promise<Response | Caught> {
    return this.open((response, { buffering, lifetime, settings: { signals } }) => {
      const native = nativeOf(response);
      const body =
        !buffering && signals.length && (FULL && isRecorded(native) ? native : native.body);
      if (!body) return native;
      // Nothing tells when the caller has finished reading, so the links last while the body is reachable.
      for (const signal of signals) {
        const unlink = lifetime.follow(signal);
        whenCollected?.register(body, unlink);
        if (FULL) (this.#unlinks ??= []).push(unlink);
      }
      return native;
    });
  }

  /**
   * The base of `.json()` and every reader like it: reads the whole body and hands it to `parse`, under the
   * timeout, the signal, `maxBytes` and the catchers.
   * @param accept The `Accept` header to send, unless the user set one.
   * @example call.read((content) => parseCsv(content.text()), 'text/csv')
   */
  read<T>(parse: (content: Content) => T | PromiseLike<T>, accept?: string): Promise<T | Caught> {
    return this.#read(parse, joinChunks, accept);
  }

  #read<T>(
    parse: (content: Content) => T | PromiseLike<T>,
    join: typeof joinChunks,
    accept?: string,
  ): Promise<T | Caught> {
    const call = this.#call;
    call.buffering = true;
    // From here on the reader watches the signals.
    if (FULL) this.#unlinks?.forEach((unlink) => unlink());
    return this.#take(async (response) => {
      const bytes = join(await (this.#chunks ??= readBody(response, call)));
      const parsed = parse(call.contentOf(call.mainRequest, response, bytes));
      // Async work, such as a validation, is under the deadline too.
      const value = isThenable(parsed) ? await abortable(parsed, call.signal) : parsed;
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
    const response = (this.#received = await abortable(dispatch(call), call.signal, discard));
    const request = (call.mainRequest = call.request);
    if (call.accepts(response)) return response;
    const refusal = await readErrorBody(response, call, (content) => content.data());
    throw new HTTPError(request, refusal.response, refusal.data);
  }

  /** Runs a reader on the response. A failure of either goes to the catchers. */
  async #take<T>(
    use: (response: Response) => T | Promise<T>,
    accept?: string,
  ): Promise<T | Caught> {
    // The call has no lifetime until its request leaves.
    if (accept && !this.#call.lifetime) this.#call.request.headers.accept ??= accept;
    this.#hasReader = true;
    try {
      return await use(await this.#response);
    } catch (error) {
      return (await this.#recover(error)) as Caught;
    }
  }

  /** @param unread A response that is left for the caller to read. */
  #end(unread?: Response, failed = false, error?: unknown): void {
    const call = this.#call;
    call.lifetime.end(unread);
    if (this.#isReported || (FULL && isHostError(error))) return;
    this.#isReported = true;
    const request = failed && call.owns(error) ? error.request : call.mainRequest;
    for (const addon of call.settings.addons)
      addon.onOutcome?.({ request, response: this.#received, failed, error }, call);
  }

  #recover(thrown: unknown): Promise<unknown> {
    return this.#once(thrown, async () => {
      const call = this.#call;
      discard(this.#received);
      call.lifetime.end();
      const error = await mapError(thrown, call).catch((other: unknown) => other);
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
    const result = this.#done?.get(key) ?? work();
    (this.#done ??= new Map()).set(key, result);
    return result;
  }
}
