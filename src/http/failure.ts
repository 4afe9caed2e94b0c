const codeOf = (error: unknown): string => String((error as { code?: unknown } | undefined)?.code);

/**
 * Whether the transport itself refused or ended a request, because of its address guard or because it is
 * closed. No retry changes that, and it says nothing of the server.
 */
export const isBlocked = (error: unknown): boolean =>
  /^(ADDRESS_BLOCKED|UND_ERR_(CLOSED|DESTROYED))$/.test(codeOf(error));

/** The codes for a connection that was never made: by Node, undici and Bun. A browser gives none. */
const NO_CONNECTION =
  /^(ECONNREFUSED|ConnectionRefused|ENOTFOUND|EAI_AGAIN|ADDRESS_BLOCKED|PROXY_REFUSED|UND_ERR_(CONNECT_TIMEOUT|CLOSED))$|CERT/;

/** Whether a network error shows that there was no connection. After a redirect, that is so of the last request alone. */
export function isConnectFailure(error: { code?: unknown; cause?: unknown }): boolean {
  const cause = error.cause as { syscall?: string; cause?: { syscall?: string } } | undefined;
  return NO_CONNECTION.test(codeOf(error)) || (cause?.cause ?? cause)?.syscall === 'connect';
}

/** A response that cannot be used. As with `fetch`, callers meet it as a network error. */
export class ProtocolFailure extends TypeError {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}
