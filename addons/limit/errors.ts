import { HawserError, type HawserRequest, isHawserError } from '../../src/index.js';

/** The request was not sent, because its origin's queue is full. */
export class QueueFullError extends HawserError {
  override readonly name = 'QueueFullError';

  constructor(
    request: HawserRequest,
    /** The `maxQueue` that was reached. */
    readonly limit: number,
  ) {
    super(request, `was not sent: its queue is full (maxQueue of ${limit})`);
  }
}

/** The request was not sent, because the `limiter` failed or did not answer. See `cause`. */
export class LimiterError extends HawserError {
  override readonly name = 'LimiterError';

  constructor(request: HawserRequest, cause: unknown) {
    super(request, 'was not sent: the limiter failed or did not answer', { cause });
  }
}

/** Whether `error` is a {@link QueueFullError}. */
export const isQueueFullError = (error: unknown): error is QueueFullError =>
  isHawserError(error, 'QueueFullError');

/** Whether `error` is a {@link LimiterError}. */
export const isLimiterError = (error: unknown): error is LimiterError =>
  isHawserError(error, 'LimiterError');
