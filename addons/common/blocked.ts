/**
 * Whether the transport itself refused or ended a request, because of its address guard or because it is
 * closed. No retry changes that, and it says nothing of the server.
 */
export const isBlocked = (error: unknown): boolean =>
  /^(ADDRESS_BLOCKED|UND_ERR_(CLOSED|DESTROYED))$/.test(
    String((error as { code?: unknown } | undefined)?.code),
  );
