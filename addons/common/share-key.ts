import { check } from '../../src/check.js';
import type { Addon, CallInfo, HawserRequest } from '../../src/index.js';
import { headerOf } from '../../src/response/response.js';
import { identityOf, keyOfRecord } from './identity.js';
import { parseList } from './list.js';
import { NEUTRAL_HEADERS } from './neutral-headers.js';
import { randomId } from './random-id.js';

/** Options by which the runtimes' `fetch` takes a client certificate or another route. */
const CONNECTION_OPTIONS = ['agent', 'client', 'dispatcher', 'proxy', 'tls', 'unix'];

/** Keeps apart the keys that stand for objects, which mean nothing in another process. */
let processId: string | undefined;

/** The user behind a request: all that can make a server answer two requests for one URL differently. */
export class ShareKey {
  /** Stands for what middleware further in and the transport may add; '' if they add nothing. */
  readonly added: string;
  /** Whether some middleware further in has no `identity`, so that only sending tells what it adds. */
  readonly isUncertain: boolean;
  /** Whether the transport may add credentials that nobody has declared, as a wrapper of `fetch` can. */
  readonly hasUnknownTransport: boolean;
  readonly #request: HawserRequest;
  readonly #call: CallInfo;
  readonly #ignored: readonly string[];
  readonly #isDeclared: boolean;
  readonly #sentBefore: number;
  #credentials: string | undefined;

  /**
   * @param order The `order` of the addon that calls this, which must be in the `reuse` stage.
   * @param ignored More headers that name no user, in lower case.
   */
  constructor(
    request: HawserRequest,
    call: CallInfo,
    order: number,
    ignored: readonly string[] = [],
  ) {
    this.#request = request;
    this.#call = call;
    this.#sentBefore = call.sent;
    this.#ignored = ignored;
    const { options, context } = request;
    const declared: string[] = [];
    const unknown: unknown[] = [];
    let isDeclared = false;
    for (const addon of call.settings.addons) {
      const { reuse, network } = addon.middleware ?? {};
      const identity = declaredBy(addon, request);
      if (identity) declared.push(identity);
      const isFurtherIn = network ?? (reuse && (addon.order ?? 0) >= order);
      if (isFurtherIn && identity === undefined) unknown.push(reuse, network);
      else if (isFurtherIn && identity) isDeclared = true;
    }
    this.isUncertain = unknown.length > 0;
    this.#isDeclared = isDeclared;

    const { transport } = call.settings;
    check(typeof (transport?.identity ?? '') === 'string', "A transport's identity", 'a string');
    const isUnknown = !!transport && transport.identity == null && transport !== globalThis.fetch;
    this.hasUnknownTransport = isUnknown && !declared.length;
    if (transport?.identity) declared.push(transport.identity);
    if (isUnknown) unknown.push(transport);
    for (const name of CONNECTION_OPTIONS) if (options[name]) unknown.push(name, options[name]);
    if (unknown.length)
      declared.push((processId ??= randomId()), JSON.stringify(unknown.map(identityOf)));
    // Middleware without an `identity` most likely takes the user from the context.
    if (this.isUncertain) declared.push(keyOfRecord(context));
    this.added = declared.length ? JSON.stringify(declared) : '';
  }

  /** The request's headers that may name a user. */
  get names(): string[] {
    return Object.keys(this.#request.headers).filter((name) => this.#counts(name));
  }

  /** The credentials that the request shows, one to a line, or '' if it has none. */
  get credentials(): string {
    return (this.#credentials ??= this.credentialsOf(this.names));
  }

  /** The same, of only these headers. */
  credentialsOf(names: readonly string[]): string {
    const { headers, options } = this.#request;
    return names
      .map((name) => `${name}: ${headers[name]}`)
      .concat(options.credentials || [])
      .sort()
      .join('\n');
  }

  /**
   * Whether a response that has just come back may be shared with every request that has the same
   * `credentials` and `added`. It may not if the request went out with another URL, other credentials or
   * other values for `Vary`, or if middleware may have got the response in some other way than by passing the
   * request on.
   */
  isAnsweredBy(response: Response): boolean {
    const asked = this.#request;
    const sent = this.#call.request;
    const differs = (name: string): boolean => asked.headers[name] !== sent.headers[name];
    if (this.hasUnknownTransport && this.#showsHiddenUser(response, sent)) return false;
    // An addon with an identity has vouched for what it adds. A cookie jar may change in any case.
    if (!this.isUncertain)
      return !differs('cookie') && (this.#isDeclared || !differs('authorization'));
    const names = Object.keys({ ...asked.headers, ...sent.headers });
    if (names.some((name) => differs(name) && this.#counts(name))) return false;
    // Middleware that left a varied header out this time may add it for the next caller.
    const varied = parseList(headerOf(response, 'vary'));
    return (
      this.wasPassedOn &&
      sent.url === asked.url &&
      !response.redirected &&
      !varied.some((name) => differs(name) || this.#lacks(asked, name))
    );
  }

  /** Whether exactly one request has gone out since this was made, with the connection options unchanged. */
  get wasPassedOn(): boolean {
    const { sent, request } = this.#call;
    const isKept = (name: string): boolean => request.options[name] === this.#request.options[name];
    // A hedge that has yet to go out shows nothing of what middleware added to the first request.
    return (
      sent === this.#sentBefore + 1 &&
      !request.isHedge &&
      [...CONNECTION_OPTIONS, 'credentials'].every(isKept)
    );
  }

  /** Whether the server has answered a user, or by a header, that the transport was not given. */
  #showsHiddenUser(response: Response, sent: HawserRequest): boolean {
    const isPrivate = /\bprivate\b/i.test(headerOf(response, 'cache-control') ?? '');
    return (
      (isPrivate && !sent.headers.authorization && !sent.headers.cookie) ||
      parseList(headerOf(response, 'vary')).some((name) => this.#lacks(sent, name))
    );
  }

  /** Whether a request lacks a header that may name a user. Most APIs vary by `Origin`, which only browsers send. */
  #lacks({ headers }: HawserRequest, name: string): boolean {
    return !(name in headers) && name !== 'origin' && this.#counts(name);
  }

  #counts(name: string): boolean {
    return !NEUTRAL_HEADERS.includes(name) && !this.#ignored.includes(name);
  }
}

/**
 * An addon's `identity` for a request. A value that is not text counts as undeclared, so that users are not merged.
 */
function declaredBy({ identity }: Addon, request: HawserRequest): string | undefined {
  const value: unknown = typeof identity === 'function' ? identity(request) : identity;
  // `identity` must be synchronous. We throw below, so silence this promise's rejection.
  if (value instanceof Promise) value.catch(() => {});
  const isGiven = typeof identity !== 'function' || Object(value) !== value;
  check(isGiven, 'The result of identity', 'a string');
  return typeof value === 'string' ? value : undefined;
}
