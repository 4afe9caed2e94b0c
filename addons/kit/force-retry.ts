import { HawserError, type HawserRequest, isHawserError } from '../../src/index.js';

/** What `forceRetry` takes. */
export interface ForceRetryOptions {
  /** The wait in milliseconds, in place of the backoff. */
  delay?: number | undefined;
  /** A label that the `ForceRetryError` carries. */
  code?: string | undefined;
  /** The request for the following attempts, in place of the original. */
  request?: HawserRequest | undefined;
}

/** A hook forced a retry, and none was left, or the client has no `retry()` addon. */
export class ForceRetryError extends HawserError {
  override readonly name = 'ForceRetryError';
  /** The label given to `forceRetry`. */
  readonly code: string | undefined;
  /** The response that the hook turned down. Its body has been cancelled. */
  declare readonly response: Response;
  /** What was passed to `forceRetry`. */
  declare readonly options: ForceRetryOptions;

  constructor(request: HawserRequest, response: Response, options: ForceRetryOptions) {
    const { code } = options;
    super(request, `needed another attempt${code ? ` (${code})` : ''}`, { response, options });
    this.code = code;
  }
}

/** Whether `error` is a {@link ForceRetryError}. */
export const isForceRetryError = (error: unknown): error is ForceRetryError =>
  isHawserError(error, 'ForceRetryError');
