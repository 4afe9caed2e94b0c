/** A value, or a promise of it. */
export type Soon<T> = T | PromiseLike<T>;

export const isPending = <T>(value: Soon<T>): value is PromiseLike<T> =>
  typeof (value as Partial<PromiseLike<T>> | undefined)?.then === 'function';

/** Goes on at once with a value that is already there, where `await` would cost a promise and a turn. */
export const andThen = <T, Result>(
  value: Soon<T>,
  next: (value: T) => Soon<Result>,
): Soon<Result> => (isPending(value) ? Promise.resolve(value).then(next) : next(value));
