import { HawserError, type HawserRequest, isHawserError } from '../../src/index.js';
import { isLasting } from '../common/failures.js';
import { isTransient } from '../common/statuses.js';

/** Why there is no token. Nothing in it holds the secret. */
export interface Refusal {
  reason: string;
  code?: string | undefined;
  status?: number | undefined;
  description?: string | undefined;
  /** The wait that the issuer named, in milliseconds. */
  retryAfter?: number | undefined;
}

/** The request was not sent, or not sent again, because no token could be had. */
export class TokenError extends HawserError {
  override readonly name = 'TokenError';
  /** OAuth's error code, such as `'invalid_client'`, or the runtime's, such as `'ECONNREFUSED'`. */
  readonly code: string | undefined;
  /** The token endpoint's status. It is not called `status`, or catchers would take it for the API's. */
  readonly tokenStatus: number | undefined;
  /** The server's `error_description`. Left out of logs and JSON. */
  declare readonly description: string | undefined;
  override readonly isPassing: boolean;
  override readonly retryAfter: number | undefined;
  override readonly wasSent: boolean;

  constructor(request: HawserRequest, refusal: Refusal, wasSent = true) {
    const { reason, code, status, description, retryAfter } = refusal;
    super(request, `got no token: ${reason}${code ? ` (${code})` : ''}`, { description });
    this.code = code;
    this.tokenStatus = status;
    this.isPassing = status
      ? status >= 500 || isTransient(status, retryAfter !== undefined)
      : !isLasting({ code });
    this.retryAfter = retryAfter;
    this.wasSent = wasSent;
  }
}

/** Whether `error` is a {@link TokenError}. */
export const isTokenError = (error: unknown): error is TokenError =>
  isHawserError(error, 'TokenError');
