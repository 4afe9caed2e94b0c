import { check } from '../src/check.js';
import type { Addon } from '../src/index.js';
import { forget, type Forgetful } from './common/sign-in.js';

/**
 * Clears the tokens that a `bearer()` or `clientCredentials()` remembers, as on signing out or between
 * tests. A refresh that is still running then restores nothing.
 * @example forgetTokens(auth);
 */
export function forgetTokens(addon: Pick<Addon, 'name'>): void {
  check(
    forget in Object(addon),
    'The argument of forgetTokens',
    'the result of bearer() or clientCredentials()',
  );
  (addon as Forgetful)[forget]();
}
