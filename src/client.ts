import {
  type Absent,
  addAddons,
  type Addon,
  type Extensions,
  type ExtensionsOf,
  type NoExtensions,
} from './addon.js';
import { BaseCall, type Call, type Replay } from './call.js';
import { addTo, type Catcher, type CatcherHost, Catching } from './catchers.js';
import { check, checkFunction, checkNumber, checkObject, MAX_DELAY, TOKEN } from './check.js';
import { FULL } from './host/build.js';
import { checkCatcher, checkCodec } from './host/checks.js';
import type { Middleware, Stage } from './middleware.js';
import { addHeaders, type AuthProvider, type HeaderValues } from './request/headers.js';
import { addQuery, type QueryValues } from './request/query.js';
import type { FetchOptions, Optional } from './request/request.js';
import { appendUrl, NO_TARGET, type PathParams, urlOf } from './request/target.js';
import {
  type BodyFirst,
  checkBodyFirst,
  checkValues,
  type Path,
  type VerbBody,
} from './request/verb.js';
import type { Codec } from './response/content.js';
import { install, type Settings } from './settings.js';
import { CallState } from './state.js';
import type { Transport } from './transport.js';

/**
 * An immutable builder of requests, with its addons' methods.
 * @typeParam Caught What its catchers may return.
 * @typeParam Context The values given to `.context()`.
 * @typeParam Added What its addons bring.
 */
export type Client<
  Caught = never,
  Context = unknown,
  Added extends Extensions = NoExtensions,
> = BaseClient<Caught, Context, Added> & Required<Added>['methods'];

/** Ties the catchers' types to a client. */
export interface ClientHost<Caught, Context, Added extends Extensions> extends CatcherHost {
  next: Client<Caught | this['result'], Context, Added>;
  replay: Client<Caught, Context, Added>;
  errors: Added['errors'];
}

/** The immutable builder: each method gives a new client, and each verb a call. */
export class BaseClient<
  out Caught = never,
  out Context = unknown,
  out Added extends Extensions = NoExtensions,
> extends Catching<ClientHost<Caught, Context, Added>> {
  /** For the types alone. Through these, a helper that is generic in its client keeps that client's types. */
  declare readonly '~caught': [Caught];
  declare readonly '~context': Context;
  declare readonly '~added': Added;
  readonly #settings: Settings;

  /** @internal */
  constructor(settings: Settings) {
    super();
    this.#settings = settings;
    Object.assign(this, settings.methods);
    // Frozen objects are also left alone by Vue's proxies, through which private fields fail.
    Object.freeze(this);
  }

  /** Sets the whole URL. This is the only way to move a client to another origin. */
  base(url: string | URL): this {
    return this.#derive({ target: appendUrl(NO_TARGET, url) });
  }

  /**
   * Appends a path, and fills its `{name}` placeholders with percent-encoded values. `{+name}` keeps slashes.
   * @example api.url('/users/{id}', { id })
   */
  url<Path extends string>(path: Path | URL, ...params: PathParams<Path>): this;
  url(path: string | URL, params?: object): this {
    if (FULL)
      check(
        !params || typeof params === 'object',
        'The second argument of .url()',
        'values for {name}',
      );
    return this.#derive({ target: appendUrl(this.#settings.target, path, params ?? {}) });
  }

  /**
   * Adds to the query. A later key replaces an earlier one; `undefined` and `null` remove it.
   * @example api.query({ tag: ['a', 'b'], filter: { since: new Date() } })
   */
  query(values: QueryValues | undefined): this {
    const { target } = this.#settings;
    return this.#derive({ target: { ...target, query: addQuery(target.query, values ?? '') } });
  }

  /**
   * Merges headers without regard to case; `undefined` removes one.
   * @example api.headers({ 'x-api-key': key })
   */
  headers<Names extends object>(values: HeaderValues<Names> | undefined): this {
    return this.#derive({ headers: addHeaders(this.#settings.headers, values ?? {}) });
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
    if (typeof authorization !== 'function') return this.headers({ authorization });
    const others = this.#settings.headers.filter(([name]) => name !== 'authorization');
    return this.#derive({ headers: [...others, ['authorization', authorization]] });
  }

  /**
   * Sets the body. Strings and native body kinds pass through, and anything else is sent as JSON.
   * A function makes the body anew for each attempt.
   */
  body(value: unknown): this {
    return this.#derive({ body: value, bodyIsJson: false });
  }

  /** Sets a body that is always sent as JSON, a string too. */
  json(value: unknown): this {
    return this.#derive({ body: value, bodyIsJson: true });
  }

  /**
   * Sets one deadline, in milliseconds, for the whole call: attempts, waits, and the reading of the body by
   * `.json()` or the like.
   * @default false
   */
  timeout(ms: number | false): this {
    const timeout = ms !== false && ms !== Infinity && checkNumber(ms, 'timeout', 1, MAX_DELAY);
    return this.#derive({ timeout });
  }

  /**
   * Sets the largest body, after decompression, that `.json()` and the like will read.
   * @default 256 MiB
   */
  maxBytes(limit: number): this {
    return this.#derive({ maxBytes: checkNumber(limit, 'maxBytes') });
  }

  /**
   * Replaces how JSON is read, written or both.
   * @example api.codec({ parse: (text) => JSON.parse(text, reviveDates) })
   */
  codec(codec: Optional<Codec>): this {
    if (FULL) checkCodec(codec);
    const pick = <Name extends keyof Codec>(name: Name): Codec[Name] =>
      (codec[name]?.bind(codec) ?? this.#settings.codec[name]) as Codec[Name];
    return this.#derive({ codec: { parse: pick('parse'), stringify: pick('stringify') } });
  }

  /** Adds a signal that cancels the call. Signals that were added earlier still do. */
  signal(signal: AbortSignal | null | undefined): this {
    if (FULL)
      check(signal == null || typeof signal.aborted === 'boolean', 'signal', 'an AbortSignal');
    return this.#derive({ signals: this.#settings.signals.concat(signal ?? []) });
  }

  /**
   * Sets which statuses count as success.
   * @default 200 to 299
   * @example api.acceptStatus((status) => status < 500)
   */
  acceptStatus(predicate: (status: number) => boolean): this {
    if (FULL) checkFunction(predicate, 'acceptStatus');
    return this.#derive({ acceptStatus: predicate });
  }

  /**
   * Merges other options for `fetch`. Their values are passed by reference.
   * @example api.options({ credentials: 'include', next: { revalidate: 60 } })
   */
  options(
    init: FetchOptions | Omit<RequestInit, 'method' | 'headers' | 'body' | 'signal'> | undefined,
  ): this {
    if (FULL && init !== undefined) checkObject(init, 'options');
    const options: FetchOptions = { ...this.#settings.options, ...init };
    for (const key of ['method', 'headers', 'body', 'signal'])
      check(options[key] === undefined, key, 'set by its own method');
    return this.#derive({ options });
  }

  /** Merges data for middleware and hooks, who find it in `request.context`. It is never sent. */
  context<Values extends object>(
    values: Values,
    // With `Omit`, the compiler writes the name `Values` into users' declarations.
  ): Client<
    this['~caught'][0],
    Pick<this['~context'], Exclude<keyof this['~context'], keyof Values>> & Values,
    this['~added']
  > {
    if (FULL) checkObject(values, 'context');
    return this.#derive({ context: { ...this.#settings.context, ...values } });
  }

  /**
   * Sets the function that sends requests.
   * @default the global `fetch`, looked up on each call
   */
  transport(transport: Transport): this {
    if (FULL) checkFunction(transport, 'transport');
    return this.#derive({ transport });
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
    return this.#derive(install(addAddons(this.#settings.addons, addons as (Addon | Absent)[])));
  }

  /** Removes the addon of this name, if there is one. */
  without(name: string): this {
    if (FULL) check(typeof name === 'string', "The addon's name", 'a string');
    return this.#derive(install(this.#settings.addons.filter((addon) => addon.name !== name)));
  }

  /** The URL that would be sent. */
  toUrl(): string {
    return urlOf(this.#settings);
  }

  /**
   * Sends a GET. A path's `{name}` placeholders are filled as by `.url()`.
   * @example api.get('/users/{id}', { id })
   */
  get<Path extends string = ''>(
    path?: Path | URL,
    ...values: PathParams<Path>
  ): Call<Caught, Context, Added>;
  get(path?: string | URL, values?: object): Call<Caught, Context, Added> {
    return this.#verb('GET', path, values);
  }

  /** Sends a HEAD. */
  head<Path extends string = ''>(
    path?: Path | URL,
    ...values: PathParams<Path>
  ): Call<Caught, Context, Added>;
  head(path?: string | URL, values?: object): Call<Caught, Context, Added> {
    return this.#verb('HEAD', path, values);
  }

  /** Sends a DELETE. */
  delete<Path extends string = ''>(
    path?: Path | URL,
    ...values: PathParams<Path>
  ): Call<Caught, Context, Added>;
  delete(path?: string | URL, values?: object): Call<Caught, Context, Added> {
    return this.#verb('DELETE', path, values);
  }

  /**
   * Sends a POST. The body comes first.
   * @example api.url('/users').post({ name: 'Ada' })
   */
  post<Text extends `/${string}`>(
    body?: VerbBody<Text>,
    path?: string | Path<BodyFirst>,
  ): Call<Caught, Context, Added> {
    return this.#write('POST', body, path);
  }

  /** Sends a PUT. The body comes first. */
  put<Text extends `/${string}`>(
    body?: VerbBody<Text>,
    path?: string | Path<BodyFirst>,
  ): Call<Caught, Context, Added> {
    return this.#write('PUT', body, path);
  }

  /** Sends a PATCH. The body comes first. */
  patch<Text extends `/${string}`>(
    body?: VerbBody<Text>,
    path?: string | Path<BodyFirst>,
  ): Call<Caught, Context, Added> {
    return this.#write('PATCH', body, path);
  }

  /**
   * Sends with any method.
   * @default GET, or in a catcher the method of the call that failed
   */
  send(method: string = this.#settings.method): Call<Caught, Context, Added> {
    if (FULL)
      check(typeof method === 'string' && TOKEN.test(method), 'The method', 'a word such as GET');
    return this.#verb(method.toUpperCase());
  }

  /** @internal */
  [addTo](catcher: Catcher): this {
    if (FULL) checkCatcher(catcher);
    return this.#derive({ catchers: [catcher, ...this.#settings.catchers] });
  }

  #derive<Derived>(changes: Partial<Settings>): Derived {
    // The type parameters exist for the compiler alone, so each caller names the type that it gives.
    return clientOf({ ...this.#settings, ...changes }) as Derived;
  }

  #write<Sent>(method: string, body: unknown, path?: string | URL): Sent {
    checkBodyFirst(method, body, path);
    return this.#verb(method, path, undefined, body);
  }

  #verb<Sent>(method: string, path: string | URL = '', values?: object, body?: unknown): Sent {
    let client = this as unknown as Client;
    // A replay has been through `init`: a second run would undo its fresh token, or add its catcher again.
    if (!this.#settings.isReplay) {
      for (const addon of this.#settings.addons)
        if (addon.init) {
          client = addon.init(client);
          if (FULL) check(client instanceof BaseClient, 'The result of init', 'a client');
        }
    }
    // The verb's arguments come last, so that a base that `init` sets does not drop the path.
    const target = appendUrl(client.#settings.target, path, checkValues(path, values));
    const settings: Settings = {
      ...client.#settings,
      ...(body !== undefined && { body, bodyIsJson: false }),
      target,
      method,
    };
    const replay: Replay = (catchers) => clientOf({ ...settings, catchers, isReplay: true });
    return new BaseCall(new CallState(settings), replay) as Sent;
  }
}

/** @internal */
export const clientOf = (settings: Settings): BaseClient => new BaseClient(settings);
