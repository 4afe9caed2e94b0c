/** Whether the transport refused to connect, which no retry changes and which says nothing of the server. */
export const isBlocked = (error: unknown): boolean =>
  (error as { code?: unknown } | undefined)?.code === 'ADDRESS_BLOCKED';

/** A response that cannot be used. As with `fetch`, callers meet it as a network error. */
export class ProtocolFailure extends TypeError {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}
