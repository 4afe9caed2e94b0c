import { isHawserError, isNetworkError, isTimeoutError, type Transport } from '../../src/index.js';
import { describeUrl, percentEncode } from '../../src/request/url.js';
import { serverWait } from '../common/server-wait.js';
import type { Refusal } from './error.js';
import type { ClientCredentialsOptions } from './index.js';
import { type Answer, postOver, postWith } from './post.js';

/** An access token, and for how many milliseconds it is good. */
export interface Issued {
  value: string;
  life: number;
}

/** Asks the token endpoint once. */
export type Grant = (
  transport: Transport | undefined,
  signal: AbortSignal | undefined,
  timeout: number,
) => Promise<Issued | Refusal>;

/** Types that need a proof of their own, or are no access token. Issuers have many names for a bearer token. */
const NOT_BEARER = /^(dpop|pop|mac|n_a)$/i;

export function grantOf(options: ClientCredentialsOptions): Grant {
  const { tokenUrl, clientId, clientSecret, scope = [], authMethod, params, client } = options;
  const form = new URLSearchParams({ grant_type: 'client_credentials', ...params });
  if (scope.length) form.set('scope', [scope].flat().join(' '));
  // RFC 6749 section 2.3.1: both parts are encoded before they are joined.
  const basic = btoa(`${percentEncode(clientId)}:${percentEncode(clientSecret)}`);
  const isInBody = authMethod === 'client_secret_post';
  if (isInBody) {
    form.set('client_id', clientId);
    form.set('client_secret', clientSecret);
  }
  const spellings = [
    basic,
    String(new URLSearchParams({ '': clientSecret })).slice(1),
    percentEncode(clientSecret),
    clientSecret,
  ];
  // Some servers quote what they were sent.
  const withoutSecret = (text: string): string =>
    spellings.reduce((rest, secret) => rest.replaceAll(secret, 'REDACTED'), text);
  const endpoint = describeUrl(String(tokenUrl));

  function read({ response, fields }: Answer): Issued | Refusal {
    const { status, ok } = response;
    const {
      access_token: value,
      token_type: type = 'bearer',
      expires_in,
      error,
      error_description,
    } = fields;
    const isBearer = typeof type === 'string' && !NOT_BEARER.test(type);
    if (ok && isBearer && typeof value === 'string' && /^[ -~]+$/.test(value)) {
      const seconds = parseFloat(expires_in as string);
      return { value, life: Number.isNaN(seconds) ? Infinity : seconds * 1000 };
    }
    const isCode = typeof error === 'string' && /^[\w.:-]{1,64}$/.test(error);
    return {
      reason: `${endpoint} answered ${status}${ok ? ' without a bearer token' : ''}`,
      status,
      retryAfter: ok ? undefined : serverWait(response),
      code: isCode ? withoutSecret(error) : undefined,
      description:
        typeof error_description === 'string' ? withoutSecret(error_description) : undefined,
    };
  }

  return async (transport, signal, timeout) => {
    const authorization = isInBody ? undefined : `Basic ${basic}`;
    const post = { url: tokenUrl, authorization, form: String(form), signal, timeout };
    try {
      const answer = await (client ? postWith(client, post) : postOver(transport, post));
      return answer ? read(answer) : { reason: `${endpoint} could not be asked` };
    } catch (error) {
      if (!isHawserError(error)) throw error;
      // Not passed on as a cause: its request holds the secret.
      if (isTimeoutError(error))
        return { reason: `${endpoint} did not answer within ${error.timeout} ms` };
      return {
        reason: `${endpoint} failed with a ${error.name}`,
        code: isNetworkError(error) ? error.code : undefined,
      };
    }
  };
}
