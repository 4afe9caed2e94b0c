import type { Addon } from '../src/index.js';
import { aBoolean, aCount, aListOf, aString, checkOptions, followRedirects } from './kit/index.js';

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

/** Outside the user's own middleware, to which each hop is then a request of its own. */
const ORDER = -10;

/**
 * Follows redirects as `fetch` does, but keeps your headers from reaching another origin. For
 * servers: browsers hide redirects from scripts.
 * @example api.headers({ 'x-api-key': key }).addon(redirects({ max: 5 }))
 */
export function redirects(options: RedirectsOptions = {}): Addon {
  const rules = {
    keepHeaders: [],
    ...checkOptions('redirects', options, {
      max: aCount(),
      keepHeaders: aListOf(aString),
      keepMethod: aBoolean,
    }),
  };
  return {
    name: 'redirects',
    order: ORDER,
    identity: '',
    middleware: { network: (request, next, call) => followRedirects(request, next, call, rules) },
  };
}
