import type { Addon, Extensions } from './addon.js';
import type { Call, CallHost, CoreCall, CoreCallHost } from './call-types.js';
import type { CatcherHost } from './catchers.js';
import type { KernelClient } from './client.js';
import type { Codec } from './content.js';
import type { FetchOptions } from './request.js';
import { type Optional } from './request.js';

/**
 * An immutable builder of requests, with its addons' methods.
 * @typeParam Caught What its catchers may return.
 * @typeParam Context The values given to `.context()`.
 * @typeParam Added What its addons bring.
 */
export type Client<
  Caught = never,
  Context = unknown,
  Added extends Extensions = Extensions,
> = BaseClient<Caught, Context, Added> & NonNullable<Added['methods']>;

/** A client of `hawser/core`, with its addons' methods. Its type parameters are those of a `Client`. */
export type CoreClient<
  Caught = never,
  Context = unknown,
  Added extends Extensions = Extensions,
> = BaseCoreClient<Caught, Context, Added> & NonNullable<Added['methods']>;

/** A client of `hawser/core`, without its addons' methods. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface BaseCoreClient<
  out Caught = never,
  out Context = unknown,
  out Added extends Extensions = Extensions,
> extends KernelClient<Caught, Context, Added, 'core'> {}

/** A client of `hawser` or `hawser/lite`, without its addons' methods. */
export interface BaseClient<
  out Caught = never,
  out Context = unknown,
  out Added extends Extensions = Extensions,
> extends KernelClient<Caught, Context, Added, 'full'> {
  /**
   * Sets the largest body, after decompression, that `.json()` and the like will read.
   * @default 256 MiB
   */
  maxBytes(limit: number): this;
  /**
   * Replaces how JSON is read, written or both.
   * @example api.codec({ parse: (text) => JSON.parse(text, reviveDates) })
   */
  codec(codec: Optional<Codec>): this;
}

/** Ties the catchers' types to a client. */
export interface ClientHost<Caught, Context, Added extends Extensions> extends CatcherHost {
  next: Client<Caught | this['result'], Context, Added>;
  replay: Client<Caught, Context, Added>;
  errors: Added['errors'];
}

/** Ties the catchers' types to a client of `hawser/core`. */
export interface CoreClientHost<Caught, Context, Added extends Extensions> extends CatcherHost {
  next: CoreClient<Caught | this['result'], Context, Added>;
  replay: CoreClient<Caught, Context, Added>;
  errors: Added['errors'];
}

/** Where a client came from: `hawser/core`, or an entry that has all the methods. */
export type Entry = 'core' | 'full';

type OwnMethods = 'method' | 'headers' | 'body' | 'signal';
type Options = FetchOptions | Omit<RequestInit, OwnMethods>;

/** The types that differ by entry, so that a chain keeps the methods that it began with. */
export interface ByEntry<Caught, Context, Added extends Extensions> {
  core: {
    addon: Addon<Extensions, Context> & { '~needs'?: never };
    /** The core does not check `.options()` at run time, so its type refuses `headers`, `signal` and the like. */
    options: Options & Partial<Record<OwnMethods, never>>;
    client: CoreClient<Caught, Context, Added>;
    call: CoreCall<Caught, Context, Added>;
    clientHost: CoreClientHost<Caught, Context, Added>;
    callHost: CoreCallHost<Caught, Context, Added>;
  };
  full: {
    addon: Addon<Extensions, Context>;
    options: Options;
    client: Client<Caught, Context, Added>;
    call: Call<Caught, Context, Added>;
    clientHost: ClientHost<Caught, Context, Added>;
    callHost: CallHost<Caught, Context, Added>;
  };
}

/** A `URL`, under a name by which the compiler's message says what is wrong with another object. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars
export interface Path<Hint> extends URL {}

export type BodyFirst = 'The body comes first, and then the path: .post(body, path)';
