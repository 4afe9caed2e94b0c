import type { HawserError, NetworkError } from '../errors.js';
import type { HawserRequest } from '../request/request.js';
import { describeUrl } from '../request/url.js';
import type { CallInfo } from '../state.js';

/** The codes for a connection that was never made: by Node, undici and Bun. A browser gives none. */
const NO_CONNECTION =
  /^(ECONNREFUSED|ConnectionRefused|ENOTFOUND|EAI_AGAIN|ADDRESS_BLOCKED|PROXY_REFUSED|UND_ERR_(CONNECT_TIMEOUT|CLOSED))$|CERT/;

/** Whether a network error shows that there was no connection. After a redirect, that is so of the last request alone. */
export function isConnectFailure(error: { code?: unknown; cause?: unknown }): boolean {
  const cause = error.cause as { syscall?: string; cause?: { syscall?: string } } | undefined;
  return NO_CONNECTION.test(String(error.code)) || (cause?.cause ?? cause)?.syscall === 'connect';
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

/** Mends what runtimes and undici throw, before it becomes the cause of a `NetworkError`. */
export function tidyCause(cause: unknown, request: HawserRequest): void {
  const inner = (cause as Error | undefined)?.cause;
  // Bun and Deno print a cause however it is hidden, and each quotes the URL in it.
  hideUrl(cause, 'path', request);
  hideUrl(inner, 'message', request);
  // undici's error for a malformed reply lacks llhttp's code, but ends with its reason.
  for (const error of [cause, inner] as ((Error & { code?: string }) | undefined)[]) {
    if (error?.name !== 'HTTPParserError') continue;
    const reason = /\(([^()]+)\)$/.exec(error.message)?.[1] ?? 'invalid';
    error.code ||= `HPE_${reason.replace(/\W+/g, '_').toUpperCase()}`;
  }
}

function hideUrl(error: unknown, key: string, request: HawserRequest): void {
  try {
    const fields = error as Record<string, string>;
    fields[key] = fields[key]!.replace(/\?\S+/, '');
    if (request.placeholders)
      fields[key] = fields[key].replace(/https?:\/\/[^\s)]+/, () => describeUrl(request));
  } catch {
    // There is no such error or field, or it is not text that can be changed.
  }
}

/**
 * Explains the error by which a transport gives up on a silent server. We cannot lift the limit of Node's `fetch`:
 * it belongs to the global dispatcher, which may be the user's proxy or mock.
 */
export function explainSilence(error: HawserError, { settings }: CallInfo): void {
  const { code = '' } = error as NetworkError;
  if (!/^UND_ERR_(HEADERS|BODY)_TIMEOUT$/.test(code)) return;
  error.message += settings.transport?.sendsAsIs
    ? ': the server was silent for the limit of your Agent, or for 300 s on a call that has no .timeout()'
    : ": Node's fetch gives up after 300 s of silence, or its dispatcher's limit, whatever the timeout; nodeTransport() does not";
}

/** Leaves only the frames of those who await the call, if there are any. They follow that of the call's reader. */
export function dropOwnFrames(error: Error): void {
  const awaiting = /#take\b.*(?:\n.*processTicksAndRejections.*)?(\n[^]+)/.exec(
    error.stack ?? '',
  )?.[1];
  if (awaiting) error.stack = String(error) + awaiting;
}
