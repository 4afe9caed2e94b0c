import { type HawserError, isHawserError } from '../src/index.js';

/** What `safe()` gives. */
export type SafeResult<T> = { ok: true; data: T } | { ok: false; error: HawserError };

/**
 * Turns Hawser's errors into a value. A caller's abort and every other exception are rethrown.
 * @example const result = await safe(api.get('/users/1').json<User>());
 */
export async function safe<T>(promise: PromiseLike<T>): Promise<SafeResult<T>> {
  try {
    return { ok: true, data: await promise };
  } catch (error) {
    if (isHawserError(error)) return { ok: false, error };
    throw error;
  }
}
