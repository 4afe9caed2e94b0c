/**
 * Whether the transport itself refused or ended a request, because of its address guard, because it is
 * closed, or because an addon withdrew it from the queue. No retry changes that, and it says nothing of the server.
 */
export const isBlocked = (error: unknown): boolean =>
  /^(ADDRESS_BLOCKED|WITHDRAWN|UND_ERR_(CLOSED|DESTROYED))$/.test(
    String((error as { code?: unknown } | undefined)?.code),
  );

/** A certificate that is not trusted, two sides that agree on no protocol. */
const NO_AGREEMENT =
  /CERT|^UNABLE_TO_|^INVALID_(CA|PURPOSE)$|^ERR_(OSSL|INVALID)_|^ERR_SSL_.*(VERSION|PROTOCOL|HANDSHAKE_FAILURE|UNKNOWN_CA|LENGTH_TOO_LONG)/;
/** A response that the same request would get again. */
const UNUSABLE = /REDIRECT|_TOO_LARGE$|HEADERS?_OVERFLOW$/;
/** The `fetch` of Node and of Deno gives some of these no code. */
const REASONS = /certificate|bad port|unknown scheme|redirect/i;

/** Whether a network error would only come again, so that no attempt is worth repeating. */
export function isLasting(error: unknown): boolean {
  const { code, cause } = Object(error) as { code?: string; cause?: Failure };
  const inner = cause?.cause ?? cause;
  if (isBlocked(error) || inner?.isLasting) return true;
  if (code) return NO_AGREEMENT.test(code) || UNUSABLE.test(code);
  return REASONS.test(String(inner?.message).replace(/\S+:\/\/\S+/g, ''));
}

interface Failure {
  message?: string;
  cause?: Failure;
  isLasting?: boolean;
}
