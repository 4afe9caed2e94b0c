import { HawserError, type HawserRequest, isHawserError } from '../../src/index.js';

/** The next page cannot be fetched: its link is invalid, on another origin, or makes a loop. */
export class PaginationError extends HawserError {
  override readonly name = 'PaginationError';

  constructor(request: HawserRequest, problem: string) {
    super(request, `has a next page that ${problem}`);
  }
}

/** Whether `error` is a {@link PaginationError}. */
export const isPaginationError = (error: unknown): error is PaginationError =>
  isHawserError(error, 'PaginationError');
