import { FULL } from './host/build.js';
import { tidyCause } from './host/failures.js';
import type { HawserRequest } from './request/request.js';
import { describeUrl } from './request/url.js';
import { headerOf } from './response/response.js';

/**
 * Marks an error as Hawser's. Classes differ between realms and between copies of the package, and a
 * registered symbol does not. Its value is `true` until the error ends a call, and then that call.
 */
export const brand = Symbol.for('hawser.error');

export interface Branded {
  [brand]?: true | object;
}

/** The base of every error that Hawser and its addons raise. */
export class HawserError extends Error {
  override readonly name: string = 'HawserError';
  /** The request as it was last sent. Left out of logs and JSON. */
  declare readonly request: HawserRequest;
  /** How many attempts the call had made. */
  attempts: number;
  /**
   * Set by an addon's error if the failure is transient, so that another attempt may well succeed. `retry()`
   * then takes it for a network error.
   */
  declare readonly isPassing?: boolean;
  /** Set by an addon's error if a server has named a wait, in milliseconds. `retry()` then waits that long. */
  declare readonly retryAfter?: number | undefined;
  /**
   * `false` if no request of the call can have reached a server, so that even a POST is safe to send again.
   * It is set when the call fails.
   */
  declare readonly wasSent?: boolean;

  /**
   * @param happened Ends the message, which starts with the method, origin and path.
   * @param hidden Properties that may hold secrets. They are readable, but never printed.
   */
  constructor(request: HawserRequest, happened: string, hidden?: object) {
    super(`${request.method} ${describeUrl(request)} ${happened}`);
    this.attempts = request.attempt + 1;
    const values: Record<string | symbol, unknown> = { ...hidden, request, [brand]: true };
    // Accessors, because Node prints a `cause` that is a plain value, enumerable or not.
    for (const key of Reflect.ownKeys(values)) {
      Object.defineProperty(this, key, {
        get: () => values[key],
        set: (value: unknown) => (values[key] = value),
      });
    }
  }

  /** The fields that are safe to log. */
  toJSON(): object {
    return { ...this, message: this.message };
  }
}

/** The response has a status that the client does not accept. */
export class HTTPError<Data = unknown> extends HawserError {
  override readonly name = 'HTTPError';
  readonly status: number;
  declare readonly response: Response;
  /** The body: parsed if its media type is JSON, else text. Read for at most 1 MiB and 2 s. */
  declare data: Data;

  constructor(request: HawserRequest, response: Response, data?: Data) {
    super(request, `failed with status ${response.status}`, { response, data });
    this.status = response.status;
  }
}

/** A deadline passed. */
export class TimeoutError extends HawserError {
  override readonly name = 'TimeoutError';

  constructor(
    request: HawserRequest,
    /** The setting that ran out, such as `'timeout'` or `'attemptTimeout'`. */
    readonly limit: string,
    /** Its length in milliseconds. */
    readonly timeout: number,
  ) {
    super(request, `timed out (${limit} of ${timeout} ms)`);
  }
}

/** The transport failed, a body was cut off, or an upload's stream failed. What was thrown is the `cause`. */
export class NetworkError extends HawserError {
  override readonly name = 'NetworkError';
  /** The runtime's code, such as `'ECONNREFUSED'`, where it gives one. */
  readonly code: string | undefined;
  /** Set if it was the request's own stream that failed, which says nothing of the server. */
  declare readonly uploadFailed?: true;

  constructor(request: HawserRequest, cause: unknown) {
    if (FULL) tidyCause(cause, request);
    const outer = cause as { code?: unknown; cause?: { code?: unknown } } | undefined;
    const code = [outer?.code, outer?.cause?.code].find((found) => typeof found === 'string');
    super(request, `failed with a network error${code ? ` (${code})` : ''}`, { cause });
    this.code = code;
  }
}

/** A body is not what the reader asked for. */
export class ParseError extends HawserError {
  override readonly name = 'ParseError';
  declare readonly response: Response;
  /** The text that could not be parsed. */
  declare readonly text: string;
  /** For an error that a server has sent in mid-stream, its data. */
  declare readonly data?: unknown;
  /** For a reader of lines, the number of the line, from 1. */
  declare readonly line?: number;

  constructor(
    request: HawserRequest,
    problem: string,
    details: { response: Response; text: string; cause?: unknown },
  ) {
    const type = headerOf(details.response, 'content-type') ?? 'no content type';
    super(request, `returned ${problem} (${type})`, details);
  }
}

/** A body is larger than `.maxBytes()` or a reader's own limit allows. */
export class TooLargeError extends HawserError {
  override readonly name = 'TooLargeError';

  constructor(
    request: HawserRequest,
    /** The limit in bytes. */
    readonly limit: number,
    setting = 'maxBytes',
  ) {
    super(request, `returned more than ${limit} bytes (${setting})`);
  }
}

/** Whether `error` comes from any copy of Hawser and, if a name is given, is of that kind. */
export function isHawserError<Kind extends HawserError = HawserError>(
  error: unknown,
  name?: Kind['name'],
): error is Kind {
  const candidate = error as (Branded & { name?: string }) | undefined;
  return !!candidate?.[brand] && (!name || candidate.name === name);
}

/** Whether `error` is an {@link HTTPError}. */
export const isHTTPError = <Data = unknown>(error: unknown): error is HTTPError<Data> =>
  isHawserError(error, 'HTTPError');

/** Whether `error` is a {@link TimeoutError}. */
export const isTimeoutError = (error: unknown): error is TimeoutError =>
  isHawserError(error, 'TimeoutError');

/** Whether `error` is a {@link NetworkError}. */
export const isNetworkError = (error: unknown): error is NetworkError =>
  isHawserError(error, 'NetworkError');

/** Whether `error` is a {@link ParseError}. */
export const isParseError = (error: unknown): error is ParseError =>
  isHawserError(error, 'ParseError');

/** Whether `error` is a {@link TooLargeError}. */
export const isTooLargeError = (error: unknown): error is TooLargeError =>
  isHawserError(error, 'TooLargeError');

/** Sets an error's `wasSent`. Loggers show it only where it is news: on a timeout that nothing was sent before. */
export function setWasSent(error: HawserError, value: boolean): void {
  const enumerable = !value && isTimeoutError(error);
  Reflect.defineProperty(error, 'wasSent', {
    value,
    enumerable,
    writable: true,
    configurable: true,
  });
}

const hostErrors = /* @__PURE__ */ new WeakSet<object>();

/** Whether a framework has thrown this through the transport to steer itself, so that it must pass unchanged. */
export const isHostError = (thrown: unknown): boolean => FULL && hostErrors.has(thrown as object);

/**
 * What to throw for a failure that came out of a transport or a body. Next.js steers itself by an error with a
 * `digest`, and SvelteKit by a status in what is no `Error`.
 */
export function networkFailure(request: HawserRequest, cause: unknown): unknown {
  if (!FULL) return new NetworkError(request, cause);
  const { digest, status, stack } = Object(cause) as Record<string, unknown>;
  if (!digest && (stack || !status)) return new NetworkError(request, cause);
  hostErrors.add(cause as object);
  return cause;
}

/**
 * Whether a body failed because its request was aborted. Code further out knows nothing of a signal
 * that middleware put on the request, and so has taken its reason for a lost connection.
 * @param request The request as it was last passed on.
 */
export const isCutByAbort = (error: unknown, request: HawserRequest): error is NetworkError =>
  isNetworkError(error) && !!request.signal?.aborted && error.cause === request.signal.reason;
