import type { Absent, Addon, Extensions, ExtensionsOf } from '../addon.js';
import type { Codec } from '../body/encode.js';
import type { Call } from '../call/call.js';
import { addTo, type Catcher, type CatcherHost, Catching } from '../call/catchers.js';
import type { FetchOptions } from '../call/request.js';
import type { Middleware, Stage } from '../call/stages.js';
import { CallState } from '../call/state.js';
import { check } from '../check.js';
import type { Transport } from '../transport.js';
import { type Config, stackOf } from './config.js';
import { type AuthProvider, type HeaderValues, toHeaderLayer } from './headers.js';
import { addPairs, type QueryValues, toPairs } from './query.js';
import { appendUrl, joinUrl, type PathParams, type Target, toTarget } from './url.js';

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

/** Ties the catchers' types to a client. */
export interface ClientHost<Caught, Context, Added extends Extensions> extends CatcherHost {
  next: Client<Caught | this['result'], Context, Added>;
  replay: Client<Caught, Context, Added>;
  errors: Added['errors'];
}

/** A `URL`, under a name by which the compiler's message says what is wrong with another object. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars
export interface Path<Hint> extends URL {}

type BodyFirst = 'The body comes first, and then the path: .post(body, path)';

/** A client without its addons' methods. */
export class BaseClient<
  out Caught = never,
  out Context = unknown,
  out Added extends Extensions = Extensions,
> extends Catching<ClientHost<Caught, Context, Added>> {
  /** For the types alone. Through these, a helper that is generic in its client keeps that client's types. */
  declare readonly '~caught': [Caught];
  declare readonly '~context': Context;
  declare readonly '~added': Added;
  readonly #config: Config;
  readonly #target: Target;

  /** @internal */
  constructor(config: Config, target: Target) {
    super();
    this.#config = config;
    this.#target = target;
    if (config.stack.methods) Object.assign(this, config.stack.methods);
    // Frozen objects are also left alone by Vue's proxies, through which private fields fail.
    Object.freeze(this);
  }

  /** Sets the whole URL. This is the only way to move a client to another origin. */
  base(url: string | URL): this {
    return this.#derive(this.#config, toTarget(url));
  }

  /**
   * Appends a path, and fills its `{name}` placeholders with percent-encoded values. `{+name}` keeps slashes.
   * @example api.url('/users/{id}', { id })
   */
  url<Path extends string>(path: Path | URL, ...params: PathParams<Path>): this;
  url(path: string | URL, params?: object): this {
    return this.#derive(this.#config, appendUrl(this.#target, path, params));
  }

  /**
   * Adds to the query. A later key replaces an earlier one; `undefined` and `null` remove it.
   * @example api.query({ tag: ['a', 'b'], filter: { since: new Date() } })
   */
  query(values: QueryValues | undefined): this {
    const { path, query, template } = this.#target;
    return this.#derive(this.#config, {
      path,
      query: addPairs(query, toPairs(values ?? '')),
      template,
    });
  }

  /**
   * Merges headers without regard to case; `undefined` removes one.
   * @example api.headers({ 'x-api-key': key })
   */
  headers<Names extends object>(values: HeaderValues<Names> | undefined): this {
    return this.#with({ headers: this.#config.headers.add(toHeaderLayer(values ?? {})) });
  }

  /** Sets the `Accept` header. */
  accept(type: string | undefined): this {
    return this.headers({ accept: type });
  }

  /** Sets the `Content-Type` header. */
  content(type: string | undefined): this {
    return this.headers({ 'content-type': type });
  }

  /**
   * Sets the `Authorization` header, or a function that is asked for it on every call.
   * @example api.auth(async () => `Bearer ${await session.token()}`)
   */
  auth(authorization: string | AuthProvider | undefined): this {
    return typeof authorization === 'function'
      ? this.#with({ headers: this.#config.headers.add({ authorization }) })
      : this.headers({ authorization });
  }

  /**
   * Sets the body. Strings and native body kinds pass through, and anything else is sent as JSON.
   * A function makes the body anew for each attempt.
   */
  body(value: unknown): this {
    return this.#with({ body: value, bodyIsJson: false });
  }

  /** Sets a body that is always sent as JSON, a string too. */
  json(value: unknown): this {
    return this.#with({ body: value, bodyIsJson: true });
  }

  /**
   * Sets one deadline, in milliseconds, for the whole call: attempts, waits and a buffering reader.
   * @default false
   */
  timeout(ms: number | false): this {
    return this.#with({ timeout: ms });
  }

  /** Adds a signal that cancels the call. Signals that were added earlier still do. */
  signal(signal: AbortSignal | null | undefined): this {
    return this.#with({ signals: this.#config.signals.concat(signal ?? []) });
  }

  /**
   * Sets the most decoded bytes that a buffering reader takes.
   * @default 256 MiB
   */
  maxBytes(limit: number): this {
    return this.#with({ maxBytes: limit });
  }

  /**
   * Sets which statuses count as success.
   * @default 200 to 299
   * @example api.acceptStatus((status) => status < 500)
   */
  acceptStatus(predicate: (status: number) => boolean): this {
    return this.#with({ acceptStatus: predicate });
  }

  /**
   * Replaces how JSON is read, written or both.
   * @example api.codec({ parse: (text) => JSON.parse(text, reviveDates) })
   */
  codec(codec: Partial<Codec>): this {
    const pick = <Name extends keyof Codec>(name: Name): Codec[Name] =>
      (codec[name] ?? this.#config.codec[name]).bind(codec) as Codec[Name];
    return this.#with({ codec: { parse: pick('parse'), stringify: pick('stringify') } });
  }

  /**
   * Merges other options for `fetch`. Their values are passed by reference.
   * @example api.options({ credentials: 'include', next: { revalidate: 60 } })
   */
  options(
    init: FetchOptions | Omit<RequestInit, 'method' | 'headers' | 'body' | 'signal'> | undefined,
  ): this {
    return this.#with({ options: this.#config.options.add({ ...init }) });
  }

  /** Merges data for middleware and hooks, who find it in `request.context`. It is never sent. */
  context<Values extends object>(
    values: Values,
  ): Client<this['~caught'][0], Omit<this['~context'], keyof Values> & Values, this['~added']> {
    return this.#with({ context: this.#config.context.add({ ...values }) });
  }

  /**
   * Sets the function that sends requests.
   * @default the global `fetch`, looked up on each call
   */
  transport(transport: Transport): this {
    return this.#with({ transport });
  }

  /** Adds middleware to a stage. Inside a stage, what was added first is outermost. */
  use(middleware: Middleware<Context>, stage: Stage = 'call'): this {
    return this.addon({ middleware: { [stage]: middleware } }) as unknown as this;
  }

  /**
   * Adds addons. A named one replaces an earlier one of that name, and `false` or `undefined` adds nothing.
   * @example api.addon(retry(), schema())
   */
  addon<Addons extends readonly (Addon<Extensions, Context> | Absent)[]>(
    // The union lets a factory such as `hooks()` infer the context from where it is passed.
    ...addons: Addons | (Addon<Extensions, Context> | Absent)[]
  ): Client<this['~caught'][0], this['~context'], this['~added'] & ExtensionsOf<Addons>> {
    return this.#with({ stack: stackOf(this.#config.stack.addons, addons) });
  }

  /** Removes the addon of this name, if there is one. */
  without(name: string): this {
    const kept = this.#config.stack.addons.filter((addon) => addon.name !== name);
    return this.#with({ stack: stackOf(kept) });
  }

  /** The URL that would be sent. */
  toUrl(): string {
    return joinUrl(this.#target, this.#config.stack.style);
  }

  /** Sends a GET. */
  get(path?: string | URL): Call<Caught, Context, Added> {
    return this.#verb('GET', path);
  }

  /** Sends a HEAD. */
  head(path?: string | URL): Call<Caught, Context, Added> {
    return this.#verb('HEAD', path);
  }

  /** Sends a DELETE. */
  delete(path?: string | URL): Call<Caught, Context, Added> {
    return this.#verb('DELETE', path);
  }

  /** @deprecated The body comes first, so this sends the path as the body. Use `.post(body, path)`, or `.url(path).post()`. To send such text, use `.body(text)`. */
  post(body: `/${string}`, path?: string | Path<BodyFirst>): Call<Caught, Context, Added>;
  /**
   * Sends a POST. The body comes first.
   * @example api.post({ name: 'Ada' }, '/users')
   */
  post(body?: unknown, path?: string | Path<BodyFirst>): Call<Caught, Context, Added>;
  post(body?: unknown, path?: string | URL): Call<Caught, Context, Added> {
    return this.#verb('POST', path, body);
  }

  /** @deprecated The body comes first, so this sends the path as the body. Use `.put(body, path)`, or `.url(path).put()`. To send such text, use `.body(text)`. */
  put(body: `/${string}`, path?: string | Path<BodyFirst>): Call<Caught, Context, Added>;
  /** Sends a PUT. The body comes first. */
  put(body?: unknown, path?: string | Path<BodyFirst>): Call<Caught, Context, Added>;
  put(body?: unknown, path?: string | URL): Call<Caught, Context, Added> {
    return this.#verb('PUT', path, body);
  }

  /** @deprecated The body comes first, so this sends the path as the body. Use `.patch(body, path)`, or `.url(path).patch()`. To send such text, use `.body(text)`. */
  patch(body: `/${string}`, path?: string | Path<BodyFirst>): Call<Caught, Context, Added>;
  /** Sends a PATCH. The body comes first. */
  patch(body?: unknown, path?: string | Path<BodyFirst>): Call<Caught, Context, Added>;
  patch(body?: unknown, path?: string | URL): Call<Caught, Context, Added> {
    return this.#verb('PATCH', path, body);
  }

  /**
   * Sends with any method.
   * @default GET, or in a catcher the method of the call that failed
   */
  send(method: string = this.#config.method): Call<Caught, Context, Added> {
    return this.#verb(method.toUpperCase());
  }

  /** @internal */
  [addTo](catcher: Catcher): this {
    return this.#with({ catchers: [catcher, ...this.#config.catchers] });
  }

  #verb(method: string, path?: string | URL, body?: unknown): Call<Caught, Context, Added> {
    const { stack, isReplay } = this.#config;
    let client = this as BaseClient<unknown> as BaseClient;
    for (const addon of stack.addons) {
      // A replay has been through `init`: a second run would undo its fresh token, or add its catcher again.
      if (addon.init && !isReplay) {
        client = addon.init(client);
        check(client instanceof BaseClient, 'The result of init', 'a client');
      }
    }
    // The verb's arguments come last, so that a base that `init` sets does not drop the path.
    const config = client.#config;
    const payload =
      body === undefined
        ? config
        : { body, bodyIsJson: false, codec: config.codec, stack: config.stack };
    const target = path === undefined ? client.#target : appendUrl(client.#target, path);
    const replay = (catchers: readonly Catcher[]): Client =>
      this.#derive({ ...config, ...payload, method, catchers, isReplay: true }, target);
    return new config.parts.Call(new CallState(config, target, method, payload), replay) as Call<
      Caught,
      Context,
      Added
    >;
  }

  #with<Derived>(changes: Partial<Config>): Derived {
    return this.#derive({ ...this.#config, ...changes }, this.#target);
  }

  /** The type parameters exist for the compiler alone, so each caller names the type that it gives. */
  #derive<Derived>(config: Config, target: Target): Derived {
    return new (this.constructor as typeof BaseClient)(config, target) as Derived;
  }
}
