import { check, MAX_DELAY } from '../../src/check.js';
import type { Addon, CallInfo, Client, HawserRequest, Next } from '../../src/index.js';
import { discard } from '../../src/response/response.js';
import { aListOf, anObject, aNumber, aString, checkOptions, oneOf } from '../common/options.js';
import { forget, type Forgetful } from '../common/sign-in.js';
import { isOwnOrigin, mayResend } from '../kit/credentials.js';
import { isTokenError, TokenError } from './error.js';
import { grantOf } from './grant.js';
import { Tokens } from './tokens.js';

export { isTokenError, TokenError };

/** Options of `clientCredentials()`. Times are in milliseconds. */
export interface ClientCredentialsOptions {
  tokenUrl: string | URL;
  clientId: string;
  clientSecret: string;
  scope?: string | readonly string[] | undefined;
  /**
   * Whether the secret goes in the `Authorization` header or in the body.
   * @default 'client_secret_basic'
   */
  authMethod?: 'client_secret_basic' | 'client_secret_post' | undefined;
  /** More fields for the token request, such as `audience` or `resource`. */
  params?: Record<string, string> | undefined;
  /**
   * How long before its expiry a token is renewed; at most half its life.
   * @default 60_000
   */
  renewBefore?: number | undefined;
  /**
   * How long the token request may take.
   * @default 30_000
   */
  timeout?: number | undefined;
  /**
   * Sends the token request, for retries or a transport of its own.
   * @default none: the request goes straight to the call's transport
   */
  client?: Client<unknown> | undefined;
}

/** What `clientCredentials()` adds to the type of a client. */
export interface WithClientCredentials {
  errors?: { TokenError: TokenError };
}

/**
 * OAuth 2 for services (RFC 6749 section 4.4): gets a token, and renews it before it expires or on a 401.
 * @example api.addon(clientCredentials({ tokenUrl, clientId, clientSecret, scope: 'orders:read' }))
 */
export function clientCredentials(given: ClientCredentialsOptions): Addon<WithClientCredentials> {
  const options = checkOptions('clientCredentials', given, {
    tokenUrl: (value, name) =>
      check(/^(https?:\/\/[^/]|\/)/i.test(String(value)), name, 'an HTTP URL'),
    clientId: aString,
    clientSecret: aString,
    scope: (value, name) => aListOf(aString)([value].flat(), name),
    authMethod: oneOf('client_secret_basic', 'client_secret_post'),
    params: (value, name) => aListOf(aString)(Object.values(anObject(value, name) as object), name),
    renewBefore: aNumber(),
    timeout: aNumber(1, MAX_DELAY),
    client: (value, name) => check('send' in Object(value), name, 'a client'),
  });
  for (const name of ['tokenUrl', 'clientId', 'clientSecret'] as const)
    check(options[name], `clientCredentials ${name}`, 'given');
  const { renewBefore = 60_000, timeout = 30_000 } = options;
  const grant = grantOf(options);
  let tokens = new Tokens(grant, renewBefore, timeout);

  async function attempt(request: HawserRequest, next: Next, call: CallInfo): Promise<Response> {
    if (request.headers.authorization || !isOwnOrigin(request.url, call)) return next(request);
    const send = ({ value }: { value: string }): Promise<Response> =>
      next({ ...request, headers: { ...request.headers, authorization: `Bearer ${value}` } });

    const token = await tokens.get(request, call);
    const response = await send(token);
    if (response.status !== 401 || !isOwnOrigin(response.url || request.url, call)) return response;
    tokens.drop(token);
    if (!mayResend(request, response, call)) return response;
    discard(response);
    return send(await tokens.get(request, call));
  }

  const forgetful: Forgetful = {
    [forget]: () => (tokens = new Tokens(grant, renewBefore, timeout)),
  };
  return { name: 'clientCredentials', middleware: { attempt }, ...forgetful };
}
