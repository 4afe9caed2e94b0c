import { check } from '../src/check.js';
import type { Addon } from '../src/index.js';
import { toBinaryString, utf8 } from './common/binary-string.js';
import { aString } from './common/options.js';
import { isOwnOrigin } from './kit/credentials.js';

/**
 * Sends Basic credentials, encoded as UTF-8, to the call's own origin.
 * @example api.addon(basic('ada', 'pässword'))
 */
export function basic(user: string, password: string): Addon {
  aString(user, 'basic user');
  aString(password, 'basic password');
  // RFC 7617 section 2: the first colon ends the user.
  check(!user.includes(':'), 'basic user', 'without a colon');
  const authorization = `Basic ${btoa(toBinaryString(utf8(`${user}:${password}`)))}`;
  return {
    name: 'basic',
    middleware: {
      attempt(request, next, call) {
        if (isOwnOrigin(request.url, call)) request.headers.authorization ??= authorization;
        return next(request);
      },
    },
  };
}
