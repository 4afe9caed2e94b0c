import { redirectRules } from '../src/host/redirects/follow.js';
import type { Addon } from '../src/index.js';
import { sendHop } from './common/hops.js';
import { aBoolean, aCount, aListOf, aString, checkOptions } from './common/options.js';
import { REDIRECTS_ORDER } from './common/orders.js';

/** Options of `redirects()`. */
export interface RedirectsOptions {
  /**
   * The most redirects to follow.
   * @default 20
   */
  max?: number | undefined;
  /** Headers that may follow a redirect to another origin, besides the safe ones. */
  keepHeaders?: readonly string[] | undefined;
  /**
   * Keeps a POST and its body through a 301 or 302 on its own origin, as when a server adds a slash.
   * @default false
   */
  keepMethod?: boolean | undefined;
}

/**
 * Changes how the client follows redirects. For servers: browsers hide redirects from scripts.
 * @example api.headers({ 'x-api-key': key }).addon(redirects({ max: 5 }))
 */
export function redirects(options: RedirectsOptions = {}): Addon {
  const rules = checkOptions('redirects', options, {
    max: aCount(),
    keepHeaders: aListOf(aString),
    keepMethod: aBoolean,
  });
  return {
    name: 'redirects',
    order: REDIRECTS_ORDER,
    identity: '',
    middleware: {
      call(request, next) {
        Object.assign(request.options, { [redirectRules]: rules });
        return next(request);
      },
      network: sendHop,
    },
  };
}
