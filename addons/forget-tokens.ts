import { check } from '../src/check.js';
import type { Addon } from '../src/index.js';
import { forget, type Forgetful } from './common/sign-in.js';

/**
 * Says that the user has signed out. The running calls of a `bearer()` or a `session()` then get no later user's login, and a
 * `clientCredentials()` drops its token.
 * @example forgetTokens(auth);
 */
export function forgetTokens(addon: Pick<Addon, 'name'>): void {
  check(
    forget in Object(addon),
    'The argument of forgetTokens',
    'the result of bearer(), session() or clientCredentials()',
  );
  (addon as Forgetful)[forget]();
}
