import type { Call } from './call.js';
import type { Client } from './client.js';
import type { HawserError } from './errors.js';
import { FULL } from './host/build.js';
import { checkAddon } from './host/checks.js';
import type { Middleware, Stage } from './middleware.js';
import type { FieldStyle } from './request/fields.js';
import type { HawserRequest } from './request/request.js';
import type { CallInfo } from './state.js';

/** What addons add to the types of a client. */
export interface Extensions {
  /** Methods of the client. One that returns `this` keeps the whole chain's type. */
  methods?: unknown;
  /** Readers of the call. Add `CaughtBy<this>` to a result so that catchers' values join it. */
  readers?: unknown;
  /** Error types by name, for `.catcher(name)`. */
  errors?: unknown;
}

/** No extensions. Unlike `Extensions`, it vanishes from a type once an addon is joined to it. */
export type NoExtensions = NonNullable<unknown>;

/** How a call ended, before any catcher ran. */
export interface Outcome {
  /** The request as it was last sent. */
  request: HawserRequest;
  /** The response, if one came through the middleware. */
  response: Response | undefined;
  /** Whether the call failed. `error` cannot tell: anything may be thrown, `undefined` too. */
  failed: boolean;
  error?: unknown;
}

/** What a failed attempt left. */
export interface RetryState<Context = unknown> {
  request: HawserRequest<Context>;
  /** The number of the retry in question, from 1. */
  retryCount: number;
  /** The response, if the attempt failed by its status. */
  response?: Response | undefined;
  /** The error, if it failed in any other way. */
  error?: HawserError | undefined;
}

/** Return this from `beforeRetry` to end the retries: the last outcome goes to the catchers. */
export const stop: unique symbol = /* @__PURE__ */ Symbol.for('hawser.stop');

type RetryStep = HawserRequest | Response | typeof stop | undefined;

/** An object that extends a client. Every member is optional. */
export interface Addon<Added extends Extensions = Extensions, Context = unknown> {
  /** An addon replaces an earlier one of the same name, and `.without(name)` removes it. */
  name?: string;
  /** Joins earlier addons of its name rather than replacing them. The same one is not added twice. */
  accumulates?: boolean;
  /** Middleware by stage. */
  middleware?: { [Name in Stage]?: Middleware<Context> };
  /**
   * Inside a stage, a lower order is further out; equals keep the order in which they were added.
   * @default 0
   */
  order?: number;
  /** Methods for the client. */
  methods?: Added['methods'] & ThisType<Client<never, unknown, Added>>;
  /** Readers for the call, built on its `read` or `open`. */
  readers?: Added['readers'] & ThisType<Call<never, unknown, Added>>;
  /** Names and joins the fields of queries and forms. Of several, the latest counts. */
  fieldStyle?: FieldStyle;
  /** For the types alone: never read at run time. */
  errors?: Added['errors'];
  /** Runs when a verb is called, and returns the client to send with. */
  init?(client: Client): Client;
  /** Sees the request as the verb has made it, before the verb returns. It must not throw. */
  onStart?(request: HawserRequest): void;
  /** Sees each Hawser error before the catchers do, and returns the error to go on with. */
  mapError?(error: HawserError, call: CallInfo): unknown;
  /** Runs once, when the call has its final outcome and before any catcher. */
  onOutcome?(outcome: Outcome, call: CallInfo): void;
  /** Whatever retries a call runs this before each wait. It must not throw. */
  onRetry?(state: RetryState & { delay: number }, call: CallInfo): void;
  /**
   * Whatever retries a call runs this after each wait, with the next attempt's request. It gives the
   * request to send, a response to answer with, or the kit's `stop`; nothing keeps the request.
   */
  beforeRetry?(state: RetryState, call: CallInfo): RetryStep | PromiseLike<RetryStep>;
  /** Whatever races a second request against a slow one runs this as it does so. It must not throw. */
  onHedge?(state: { request: HawserRequest; delay: number }, call: CallInfo): void;
  /** Origins that stand for each other, as replicas do. Credentials that are meant for one go to all. */
  sameOrigins?: readonly string[];
  /** Whether other calls are waiting for this request, so that a queue should let it go first. */
  isUrgent?(request: HawserRequest): boolean;
  /**
   * Names the credentials that its middleware adds: `''` if it adds none, or else text that differs between
   * users. `cache()` and `dedupe()` share less past an addon that does not say.
   * @example identity: ({ context }) => context.tenant
   */
  identity?: string | { of(request: HawserRequest<Context>): string }['of'];
}

/** What `condition && addon()` gives when the condition does not hold. */
export type Absent = false | null | undefined | '' | 0;

/** By its name where it can be, which keeps a client's type short enough to read. */
type Named<Added> =
  Required<Extensions> extends Added
    ? unknown
    : Partial<Added> extends Added
      ? Added
      : Partial<Added>;

type MembersOf<Given> = Pick<Given, keyof Given & keyof Extensions>;

/** What an addon's type declares, or what a bare object shows. */
type AddedBy<Given> = [Given] extends [Addon<infer Added, infer Context>]
  ? [keyof Addon, Addon<Added, Context>] extends [keyof Given, Given]
    ? Named<Added>
    : MembersOf<Given>
  : MembersOf<Given>;

/** The extensions that a list of addons brings. One that may be absent brings none. */
export type ExtensionsOf<Addons> = Addons extends readonly [infer First, ...infer Rest]
  ? ([Extract<First, Absent>] extends [never] ? AddedBy<First> : unknown) & ExtensionsOf<Rest>
  : unknown;

/** Whether an addon takes the place of an earlier one. */
const replaces = (addon: Addon, { name, middleware }: Addon): unknown =>
  name &&
  name === addon.name &&
  (!addon.accumulates || (middleware && middleware === addon.middleware));

export function addAddons(earlier: readonly Addon[], added: readonly (Addon | Absent)[]): Addon[] {
  const addons = [...earlier];
  for (const addon of added) {
    if (!addon) continue;
    if (FULL) checkAddon(addon);
    const index = addons.findIndex((other) => replaces(addon, other));
    addons[index < 0 ? addons.length : index] = addon;
  }
  return addons;
}
