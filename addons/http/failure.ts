/** A response that cannot be used. As with `fetch`, callers meet it as a network error. */
export class ProtocolFailure extends TypeError {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}
