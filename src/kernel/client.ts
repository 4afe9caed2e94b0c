import type { Absent, Addon, Extensions, ExtensionsOf } from './addon.js';
import type { Replay } from './call.js';
import { addTo, type Catcher, Catching } from './catchers.js';
import type { BodyFirst, ByEntry, Client, Entry, Path } from './client-types.js';
import type { Middleware, Stage } from './dispatch.js';
import { addHeaders, type AuthProvider, type HeaderValues, pairsOf } from './request.js';
import { extend, type Settings } from './settings.js';
import { joinUrl, type PathParams, type QueryValues } from './target.js';
import type { Transport } from './transport.js';

/** The key of the method that gives a client with other settings. A name could clash with an addon's method. */
export const derive = Symbol();

/** Whether an addon takes the place of an earlier one. */
const replaces = (addon: Addon, { name, middleware }: Addon): unknown =>
  name &&
  name === addon.name &&
  (!addon.accumulates || (middleware && middleware === addon.middleware));

/** The immutable builder: each method gives a new client, and each verb a call. */
export class KernelClient<
  Caught = never,
  Context = unknown,
  Added extends Extensions = Extensions,
  From extends Entry = 'core',
> extends Catching<ByEntry<Caught, Context, Added>[From]['clientHost']> {
  /** For the types alone. Through these, a helper that is generic in its client keeps that client's types. */
  declare readonly '~caught': [Caught];
  declare readonly '~context': Context;
  declare readonly '~added': Added;
  readonly #settings: Settings;

  /** @internal */
  constructor(settings: Settings) {
    super();
    this.#settings = settings;
    extend(this, settings, 'defaultMethods', 'methods');
    // Frozen objects are also left alone by Vue's proxies, through which private fields fail.
    Object.freeze(this);
  }

  /** Sets the whole URL. This is the only way to move a client to another origin. */
  base(url: string | URL): this {
    return this[derive]({ target: this.#settings.parts.url({ path: '', query: [] }, url) });
  }

  /**
   * Appends a path, and fills its `{name}` placeholders with percent-encoded values. `{+name}` keeps slashes.
   * @example api.url('/users/{id}', { id })
   */
  url<Path extends string>(path: Path | URL, ...params: PathParams<Path>): this;
  url(path: string | URL, params?: object): this {
    const { parts, target } = this.#settings;
    return this[derive]({ target: parts.url(target, path, params) });
  }

  /**
   * Adds to the query. A later key replaces an earlier one; `undefined` and `null` remove it.
   * @example api.query({ tag: ['a', 'b'], filter: { since: new Date() } })
   */
  query(values: QueryValues | undefined): this {
    const { parts, target } = this.#settings;
    return this[derive]({ target: { ...target, query: parts.query(target.query, values ?? '') } });
  }

  /**
   * Merges headers without regard to case; `undefined` removes one.
   * @example api.headers({ 'x-api-key': key })
   */
  headers<Names extends object>(values: HeaderValues<Names> | undefined): this {
    const added = Object.fromEntries(pairsOf(values ?? {})) as Record<string, string>;
    return this[derive]({ headers: addHeaders({ ...this.#settings.headers }, added) });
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
    return this.headers({ authorization: authorization as string });
  }

  /**
   * Sets the body. Strings and native body kinds pass through, and anything else is sent as JSON.
   * A function makes the body anew for each attempt.
   */
  body(value: unknown): this {
    return this[derive]({ body: value, bodyIsJson: false });
  }

  /** Sets a body that is always sent as JSON, a string too. */
  json(value: unknown): this {
    return this[derive]({ body: value, bodyIsJson: true });
  }

  /**
   * Sets one deadline, in milliseconds, for the whole call: attempts, waits, and the reading of the body by
   * `.json()` or the like.
   * @default false
   */
  timeout(ms: number | false): this {
    return this[derive]({ timeout: ms });
  }

  /** Adds a signal that cancels the call. Signals that were added earlier still do. */
  signal(signal: AbortSignal | null | undefined): this {
    return this[derive]({ signals: this.#settings.signals.concat(signal ?? []) });
  }

  /**
   * Sets which statuses count as success.
   * @default 200 to 299
   * @example api.acceptStatus((status) => status < 500)
   */
  acceptStatus(predicate: (status: number) => boolean): this {
    return this[derive]({ acceptStatus: predicate });
  }

  /**
   * Merges other options for `fetch`. Their values are passed by reference.
   * @example api.options({ credentials: 'include', next: { revalidate: 60 } })
   */
  options(init: ByEntry<Caught, Context, Added>[From]['options'] | undefined): this {
    return this[derive]({ options: { ...this.#settings.options, ...init } });
  }

  /** Merges data for middleware and hooks, who find it in `request.context`. It is never sent. */
  context<Values extends object>(
    values: Values,
  ): ByEntry<
    this['~caught'][0],
    Omit<this['~context'], keyof Values> & Values,
    this['~added']
  >[From]['client'] {
    return this[derive]({ context: { ...this.#settings.context, ...values } });
  }

  /**
   * Sets the function that sends requests.
   * @default the global `fetch`, looked up on each call
   */
  transport(transport: Transport): this {
    return this[derive]({ transport });
  }

  /** Adds middleware to a stage. Inside a stage, what was added first is outermost. */
  use(middleware: Middleware<Context>, stage: Stage = 'call'): this {
    return this.addon({ middleware: { [stage]: middleware } }) as unknown as this;
  }

  /**
   * Adds addons. A named one replaces an earlier one of that name, and `false` or `undefined` adds nothing.
   * @example api.addon(retry(), schema())
   */
  addon<Addons extends readonly (ByEntry<Caught, Context, Added>[From]['addon'] | Absent)[]>(
    // The union lets a factory such as `hooks()` infer the context from where it is passed.
    ...addons: Addons | (ByEntry<Caught, Context, Added>[From]['addon'] | Absent)[]
  ): ByEntry<
    this['~caught'][0],
    this['~context'],
    this['~added'] & ExtensionsOf<Addons>
  >[From]['client'] {
    const all = [...this.#settings.addons];
    for (const addon of addons as (Addon | Absent)[]) {
      if (!addon) continue;
      const index = all.findIndex((earlier) => replaces(addon, earlier));
      all[index < 0 ? all.length : index] = addon;
    }
    return this[derive]({ addons: all });
  }

  /** Removes the addon of this name, if there is one. */
  without(name: string): this {
    return this[derive]({ addons: this.#settings.addons.filter((addon) => addon.name !== name) });
  }

  /** The URL that would be sent. */
  toUrl(): string {
    return joinUrl(this.#settings.target);
  }

  /** Sends a GET. */
  get(path?: string | URL): ByEntry<Caught, Context, Added>[From]['call'] {
    return this.#verb('GET', path);
  }

  /** Sends a HEAD. */
  head(path?: string | URL): ByEntry<Caught, Context, Added>[From]['call'] {
    return this.#verb('HEAD', path);
  }

  /** Sends a DELETE. */
  delete(path?: string | URL): ByEntry<Caught, Context, Added>[From]['call'] {
    return this.#verb('DELETE', path);
  }

  /** @deprecated The body comes first, so this sends the path as the body. Use `.post(body, path)`, or `.url(path).post()`. To send such text, use `.body(text)`. */
  post(
    body: `/${string}`,
    path?: string | Path<BodyFirst>,
  ): ByEntry<Caught, Context, Added>[From]['call'];
  /**
   * Sends a POST. The body comes first.
   * @example api.post({ name: 'Ada' }, '/users')
   */
  post(
    body?: unknown,
    path?: string | Path<BodyFirst>,
  ): ByEntry<Caught, Context, Added>[From]['call'];
  post(body?: unknown, path?: string | URL): ByEntry<Caught, Context, Added>[From]['call'] {
    return this.#verb('POST', path, body);
  }

  /** @deprecated The body comes first, so this sends the path as the body. Use `.put(body, path)`, or `.url(path).put()`. To send such text, use `.body(text)`. */
  put(
    body: `/${string}`,
    path?: string | Path<BodyFirst>,
  ): ByEntry<Caught, Context, Added>[From]['call'];
  /** Sends a PUT. The body comes first. */
  put(
    body?: unknown,
    path?: string | Path<BodyFirst>,
  ): ByEntry<Caught, Context, Added>[From]['call'];
  put(body?: unknown, path?: string | URL): ByEntry<Caught, Context, Added>[From]['call'] {
    return this.#verb('PUT', path, body);
  }

  /** @deprecated The body comes first, so this sends the path as the body. Use `.patch(body, path)`, or `.url(path).patch()`. To send such text, use `.body(text)`. */
  patch(
    body: `/${string}`,
    path?: string | Path<BodyFirst>,
  ): ByEntry<Caught, Context, Added>[From]['call'];
  /** Sends a PATCH. The body comes first. */
  patch(
    body?: unknown,
    path?: string | Path<BodyFirst>,
  ): ByEntry<Caught, Context, Added>[From]['call'];
  patch(body?: unknown, path?: string | URL): ByEntry<Caught, Context, Added>[From]['call'] {
    return this.#verb('PATCH', path, body);
  }

  /**
   * Sends with any method.
   * @default GET, or in a catcher the method of the call that failed
   */
  send(method: string = this.#settings.method): ByEntry<Caught, Context, Added>[From]['call'] {
    return this.#verb(method.toUpperCase());
  }

  /** @internal */
  [addTo](catcher: Catcher): this {
    return this[derive]({ catchers: [catcher, ...this.#settings.catchers] });
  }

  /** @internal */
  [derive]<Derived>(changes: Partial<Settings>): Derived {
    // The type parameters exist for the compiler alone, so each caller names the type that it gives.
    return new (this.constructor as typeof KernelClient)({
      ...this.#settings,
      ...changes,
    }) as Derived;
  }

  #verb<Sent>(method: string, path: string | URL = '', body?: unknown): Sent {
    let client = this as unknown as Client;
    // A replay has been through `init`: a second run would undo its fresh token, or add its catcher again.
    if (!this.#settings.isReplay)
      for (const addon of this.#settings.addons) if (addon.init) client = addon.init(client);
    // The verb's arguments come last, so that a base that `init` sets does not drop the path.
    const { parts, target } = client.#settings;
    const settings: Settings = {
      ...client.#settings,
      ...(body !== undefined && { body, bodyIsJson: false }),
      target: parts.url(target, path),
      method,
    };
    const replay: Replay = (catchers) => this[derive]({ ...settings, catchers, isReplay: true });
    return new parts.Call(new parts.State(settings), replay) as Sent;
  }
}
