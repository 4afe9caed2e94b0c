import { isNetworkError, type NetworkError } from '../errors.js';
import type { HawserRequest } from './request.js';

/**
 * Whether a body failed because its request was aborted. Code further out knows nothing of a signal
 * that middleware put on the request, and so has taken its reason for a lost connection.
 * @param request The request as it was last passed on.
 */
export const isCutByAbort = (error: unknown, { signal }: HawserRequest): error is NetworkError =>
  isNetworkError(error) && !!signal?.aborted && error.cause === signal.reason;
