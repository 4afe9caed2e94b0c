import type { Extensions } from './addon.js';
import type { KernelCall } from './call.js';
import type { CatcherHost } from './catchers.js';
import type { Client, CoreClient } from './client-types.js';
import type { TextOptions } from './content.js';
import type { CallInfo } from './state.js';

/** One request in flight, with its addons' readers. Awaiting it gives the `Response`. */
export type Call<
  Caught = never,
  Context = unknown,
  Added extends Extensions = Extensions,
> = BaseCall<Caught, Context, Added> & NonNullable<Added['readers']>;

/** A call of `hawser/core`, with its addons' readers. Awaiting it gives the `Response`. */
export type CoreCall<
  Caught = never,
  Context = unknown,
  Added extends Extensions = Extensions,
> = BaseCoreCall<Caught, Context, Added> & NonNullable<Added['readers']>;

/** A call of `hawser/core`, without its addons' readers. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface BaseCoreCall<
  out Caught = never,
  out Context = unknown,
  out Added extends Extensions = Extensions,
> extends KernelCall<Caught, Context, Added, 'core'> {}

/** A call of `hawser` or `hawser/lite`, without its addons' readers. */
export interface BaseCall<
  out Caught = never,
  out Context = unknown,
  out Added extends Extensions = Extensions,
> extends KernelCall<Caught, Context, Added, 'full'> {
  /**
   * Like `.json()`, and gives the response too, for its status and headers.
   * @example const { data, response } = await api.get('/users').jsonWithResponse<User[]>();
   */
  jsonWithResponse<T = unknown>(
    schema?: 'Add the schema() addon to pass a schema',
  ): Promise<WithResponse<T> | Caught>;
  /**
   * Decodes the body by its byte-order mark, else by what it declares, else as UTF-8. `hawser/lite`
   * reads no declaration.
   * @example api.get('/export.csv').text({ encoding: 'gbk', strict: true })
   */
  text(options?: TextOptions): Promise<string | Caught>;
  /** The body as an `ArrayBuffer`. */
  arrayBuffer(): Promise<ArrayBuffer | Caught>;
  /** Parses a multipart or URL-encoded body. */
  formData(): Promise<FormData | Caught>;
}

/** What the catchers of a call or a client may return. For an addon's types: `Promise<T | CaughtBy<this>>`. */
export type CaughtBy<Self> = Self extends { '~caught': [infer Caught] } ? Caught : never;

/** Ties the catchers' types to a call. */
export interface CallHost<Caught, Context, Added extends Extensions> extends CatcherHost {
  next: Call<Caught | this['result'], Context, Added>;
  replay: Client<Caught, Context, Added>;
  errors: Added['errors'];
}

/** Ties the catchers' types to a call of `hawser/core`. */
export interface CoreCallHost<Caught, Context, Added extends Extensions> extends CatcherHost {
  next: CoreCall<Caught | this['result'], Context, Added>;
  replay: CoreClient<Caught, Context, Added>;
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
