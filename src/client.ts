import { addAddons, type Addon, type Extensions, type ExtensionsOf } from './addon.js';
import type { Codec } from './body.js';
import { BaseCall, type Call } from './call.js';
import { addTo, type Catcher, type CatcherHost, Catching } from './catchers.js';
import { check, checkFunction, checkNumber, checkObject, MAX_DELAY } from './check.js';
import { type Config, defaultConfig, withAddons } from './config.js';
import { type AuthProvider, checkMethod, type HeaderValues, mergeHeaders } from './headers.js';
import { mergeQuery, type QueryValues } from './query.js';
import type { FetchOptions } from './request.js';
import { captureCaller } from './stack.js';
import type { Middleware, Stage } from './stages.js';
import type { Transport } from './transport.js';
import { appendUrl, isUrl, joinUrl, type PathParams, toTarget } from './url.js';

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

/** A client without its addons' methods. */
export class BaseClient<
  out Caught = never,
  out Context = unknown,
  out Added extends Extensions = Extensions,
> extends Catching<ClientHost<Caught, Context, Added>> {
  /** For the types alone. */
  declare readonly '~caught': [Caught];
  readonly #config: Config;

  /** @internal */
  constructor(config: Config) {
    super();
    this.#config = config;
    // Frozen objects are also left alone by Vue's proxies, through which private fields fail.
    Object.freeze(Object.assign(this, config.methods));
  }

  /** Sets the whole URL. This is the only way to move a client to another origin. */
  base(url: string | URL): this {
    return this.#with({ target: toTarget(url) });
  }

  /**
   * Appends a path, and fills its `{name}` placeholders with percent-encoded values.
   * @example api.url('/users/{id}', { id })
   */
  url<Path extends string>(path: Path | URL, ...params: PathParams<Path>): this;
  url(path: string | URL, params?: object): this {
    return this.#with({ target: appendUrl(this.#config.target, path, params) });
  }

  /**
   * Adds to the query. A later key replaces an earlier one; `undefined` and `null` remove it.
   * @example api.query({ tag: ['a', 'b'], filter: { since: new Date() } })
   */
  query(values: QueryValues): this {
    const { target } = this.#config;
    return this.#with({ target: { ...target, query: mergeQuery(target.query, values) } });
  }

  /**
   * Merges headers without regard to case; `undefined` removes one.
   * @example api.headers({ 'x-api-key': key })
   */
  headers<Names extends object>(values: HeaderValues<Names>): this {
    return this.#with({ headers: mergeHeaders(this.#config.headers, values) });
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
      ? this.#with({ headers: { ...this.#config.headers, authorization } })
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
    return this.#with({ timeout: ms === false ? ms : checkNumber(ms, 'timeout', 1, MAX_DELAY) });
  }

  /** Adds a signal that cancels the call. Signals that were added earlier still do. */
  signal(signal: AbortSignal | null | undefined): this {
    if (signal == null) return this.#with({});
    check(typeof signal.aborted === 'boolean', 'signal', 'an AbortSignal');
    return this.#with({ signals: [...this.#config.signals, signal] });
  }

  /**
   * Sets the most decoded bytes that a buffering reader takes.
   * @default 256 MiB
   */
  maxBytes(limit: number): this {
    return this.#with({ maxBytes: checkNumber(limit, 'maxBytes') });
  }

  /**
   * Sets which statuses count as success.
   * @default 200 to 299
   * @example api.acceptStatus((status) => status < 500)
   */
  acceptStatus(predicate: (status: number) => boolean): this {
    return this.#with({ acceptStatus: checkFunction(predicate, 'acceptStatus') });
  }

  /**
   * Replaces how JSON is read, written or both.
   * @example api.codec({ parse: (text) => JSON.parse(text, reviveDates) })
   */
  codec(codec: Partial<Codec>): this {
    check(codec?.parse ?? codec?.stringify, 'codec', '{ parse, stringify }');
    const pick = <Name extends keyof Codec>(name: Name): Codec[Name] =>
      checkFunction(codec[name] ?? this.#config.codec[name], name).bind(codec) as Codec[Name];
    return this.#with({ codec: { parse: pick('parse'), stringify: pick('stringify') } });
  }

  /**
   * Merges other options for `fetch`. Their values are passed by reference.
   * @example api.options({ credentials: 'include', next: { revalidate: 60 } })
   */
  options(init: FetchOptions | Omit<RequestInit, 'method' | 'headers' | 'body' | 'signal'>): this {
    const options: FetchOptions = { ...this.#config.options, ...checkObject(init, 'options') };
    for (const key of ['method', 'headers', 'body', 'signal']) {
      check(options[key] === undefined, key, 'set by its own method, not by .options()');
    }
    return this.#with({ options });
  }

  /** Merges data for middleware and hooks, who find it in `request.context`. It is never sent. */
  context<Values extends object>(
    values: Values,
  ): Client<Caught, Omit<Context, keyof Values> & Values, Added> {
    return this.#with({ context: { ...this.#config.context, ...checkObject(values, 'context') } });
  }

  /**
   * Sets the function that sends requests.
   * @default the global `fetch`, looked up on each call
   */
  transport(transport: Transport): this {
    return this.#with({ transport: checkFunction(transport, 'transport') });
  }

  /** Adds middleware to a stage. Inside a stage, what was added first is outermost. */
  use(middleware: Middleware<Context>, stage: Stage = 'call'): this {
    return this.#withAddons([{ middleware: { [stage]: middleware } }]);
  }

  /**
   * Adds addons. A named one replaces an earlier one of that name.
   * @example api.addon(retry(), schema())
   */
  addon<Addons extends readonly Addon<Extensions, Context>[]>(
    // The union lets a factory such as `hooks()` infer the context from where it is passed.
    ...addons: Addons | Addon<Extensions, Context>[]
  ): Client<Caught, Context, Added & ExtensionsOf<Addons>> {
    return this.#withAddons(addons);
  }

  /** Removes the addon of this name, if there is one. */
  without(name: string): this {
    check(typeof name === 'string', "The addon's name", 'a string');
    return this.#with(withAddons(this.#config.addons.filter((addon) => addon.name !== name)));
  }

  /** The URL that would be sent. */
  toUrl(): string {
    return joinUrl(this.#config.target);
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

  /**
   * Sends a POST. The body comes first.
   * @example api.post({ name: 'Ada' }, '/users')
   */
  post(body?: unknown, path?: string | URL): Call<Caught, Context, Added> {
    return this.#verb('POST', path, body);
  }

  /** Sends a PUT. The body comes first. */
  put(body?: unknown, path?: string | URL): Call<Caught, Context, Added> {
    return this.#verb('PUT', path, body);
  }

  /** Sends a PATCH. The body comes first. */
  patch(body?: unknown, path?: string | URL): Call<Caught, Context, Added> {
    return this.#verb('PATCH', path, body);
  }

  /**
   * Sends with any method.
   * @default GET, or in a catcher the method of the call that failed
   */
  send(method: string = this.#config.method): Call<Caught, Context, Added> {
    return this.#verb(checkMethod(method));
  }

  /** @internal */
  [addTo](catcher: Catcher): this {
    return this.#with({ catchers: [catcher, ...this.#config.catchers] });
  }

  #verb(method: string, path?: string | URL, body?: unknown): Call<Caught, Context, Added> {
    check(
      body === undefined || path === undefined || typeof path === 'string' || isUrl(path),
      'The arguments',
      `in the order .${method.toLowerCase()}(body, path)`,
    );
    let config = this.#config;
    // A replay has been through `init`: a second run would undo its fresh token, or add its catcher again.
    for (const addon of config.isReplay ? [] : config.addons) {
      if (addon.init) {
        const client = addon.init(new BaseClient(config));
        check(client instanceof BaseClient, 'The result of init', 'a client');
        config = client.#config;
      }
    }
    // The verb's arguments come last, so that a base that `init` sets does not drop the path.
    const target = path === undefined ? config.target : appendUrl(config.target, path);
    config = { ...config, method, target };
    if (body !== undefined) config = { ...config, body, bodyIsJson: false };
    const replay = (catchers: readonly Catcher[]): BaseClient =>
      new BaseClient({ ...config, catchers, isReplay: true });
    return new BaseCall(config, captureCaller(), replay) as Call<Caught, Context, Added>;
  }

  #withAddons<Derived>(added: readonly Addon[]): Derived {
    return this.#with(withAddons(addAddons(this.#config.addons, added)));
  }

  /** The type parameters exist for the compiler alone, so each caller names the type that it gives. */
  #with<Derived>(changes: Partial<Config>): Derived {
    return new BaseClient({ ...this.#config, ...changes }) as Derived;
  }
}

/**
 * Makes a client.
 * @example const user = await hawser('https://api.example.com').get('/users/1').json();
 */
export const hawser = (base: string | URL = ''): Client =>
  new BaseClient(defaultConfig(toTarget(base)));
