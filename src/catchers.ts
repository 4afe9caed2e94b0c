import type {
  HawserError,
  HTTPError,
  NetworkError,
  ParseError,
  TimeoutError,
  TooLargeError,
} from './errors.js';

/**
 * Describes what a set of catchers is attached to. `next` is the type that a catcher method
 * returns, written in terms of `this['result']`, the type that the new handler gives.
 */
export interface CatcherHost {
  result: unknown;
  next: unknown;
  /** The client that a handler gets for a replay. */
  replay: unknown;
  /** The addons' error types by name. */
  errors: unknown;
  /** The type of `error.data` by status. */
  data: unknown;
}

type After<Host extends CatcherHost, Result> = (Host & { result: Awaited<Result> })['next'];

interface CoreErrors {
  HTTPError: HTTPError;
  TimeoutError: TimeoutError;
  NetworkError: NetworkError;
  ParseError: ParseError;
  TooLargeError: TooLargeError;
}

/** The error that a status or an error name catches. */
export type ErrorFor<Host extends CatcherHost, Key, Errors = CoreErrors> = Key extends number
  ? HTTPError<Key extends keyof Host['data'] ? Host['data'][Key] : unknown>
  : Key extends keyof Errors
    ? Errors[Key]
    : HawserError;

/** A handler of a status may say what `error.data` is, by annotating its error as `HTTPError<Data>`. */
type Annotated<Kind, Own> = [Kind] extends [HTTPError] ? Own : Kind;

/** A method that adds a handler for one kind of error. */
export type CatcherMethod<Host extends CatcherHost, Kind> = <Result, Own extends Kind = Kind>(
  handler: (error: Annotated<Kind, Own>, request: Host['replay']) => Result,
) => After<Host, Result>;

/** What a handler returns becomes the call's result. The most specific catcher wins, then the latest. */
export interface Catchers<Host extends CatcherHost> {
  /** For the types alone. */
  readonly '~errors': Host['errors'];
  /** Catches status 400. */
  badRequest: CatcherMethod<Host, ErrorFor<Host, 400>>;
  /**
   * Catches status 401.
   * @example .unauthorized(async (error, request) => request.auth(await login()).send().json())
   */
  unauthorized: CatcherMethod<Host, ErrorFor<Host, 401>>;
  /** Catches status 403. */
  forbidden: CatcherMethod<Host, ErrorFor<Host, 403>>;
  /**
   * Catches status 404.
   * @example api.get('/users/1').notFound(() => null).json<User>() // User | null
   */
  notFound: CatcherMethod<Host, ErrorFor<Host, 404>>;
  /** Catches status 409. */
  conflict: CatcherMethod<Host, ErrorFor<Host, 409>>;
  /** Catches status 422. */
  unprocessable: CatcherMethod<Host, ErrorFor<Host, 422>>;
  /** Catches status 429. */
  tooManyRequests: CatcherMethod<Host, ErrorFor<Host, 429>>;
  /** Catches status 500. */
  internalError: CatcherMethod<Host, ErrorFor<Host, 500>>;
  /** Catches any 5xx status. */
  serverError: CatcherMethod<Host, HTTPError>;
  /** Catches a failed connection or a body that was cut off. */
  fetchError: CatcherMethod<Host, NetworkError>;
  /** Catches a deadline that passed. */
  timedOut: CatcherMethod<Host, TimeoutError>;
  /** Catches every Hawser error that no other catcher takes. */
  anyError: CatcherMethod<Host, HawserError>;
  /**
   * Catches a status, an error name, or any in a list of them.
   * @example .catcher([410, 'ParseError'], () => null)
   */
  catcher<
    const Key extends number | keyof CoreErrors | (string & {}),
    Result,
    Errors,
    Own extends ErrorFor<Host, Key, CoreErrors & Errors> = ErrorFor<Host, Key, CoreErrors & Errors>,
  >(
    this: { '~errors': Errors },
    keys: Key | readonly Key[],
    handler: (
      error: Annotated<ErrorFor<Host, Key, CoreErrors & Errors>, Own>,
      request: Host['replay'],
    ) => Result,
  ): After<Host, Result>;
}

type Key = number | string;
type Handler = (error: HawserError, request: unknown) => unknown;

export interface Catcher {
  readonly keys: readonly Key[];
  readonly handler: Handler;
}

const NAMED: Record<Exclude<keyof Catchers<CatcherHost>, 'catcher' | '~errors'>, Key> = {
  badRequest: 400,
  unauthorized: 401,
  forbidden: 403,
  notFound: 404,
  conflict: 409,
  unprocessable: 422,
  tooManyRequests: 429,
  internalError: 500,
  serverError: '5xx',
  fetchError: 'NetworkError',
  timedOut: 'TimeoutError',
  anyError: 'HawserError',
};

/** The key of the one method in which a client and a call differ: what they do with a new catcher. */
export const addTo = Symbol();

abstract class CatcherMethods {
  static {
    for (const [name, key] of Object.entries(NAMED)) {
      (this.prototype as unknown as Record<string, unknown>)[name] = function (
        this: CatcherMethods,
        handler: Handler,
      ) {
        return this.catcher(key, handler);
      };
    }
  }

  abstract [addTo](catcher: Catcher): unknown;

  catcher(list: Key | readonly Key[], handler: Handler): unknown {
    return this[addTo]({ keys: [list].flat(), handler });
  }
}

/**
 * The base of the client and the call. Cast, as the compiler cannot see methods that a loop adds.
 * `Pick` keeps the type of the host out of an editor's hover.
 */
export const Catching = CatcherMethods as unknown as new <Host extends CatcherHost>() => Pick<
  Catchers<Host>,
  keyof Catchers<CatcherHost>
>;

export function findCatcher(catchers: readonly Catcher[], error: HawserError): Catcher | undefined {
  const { status } = error as HTTPError;
  const bySpecificity = [status, `${(status / 100) | 0}xx`, error.name, 'HawserError'];
  return bySpecificity.flatMap((key) => catchers.filter(({ keys }) => keys.includes(key)))[0];
}
