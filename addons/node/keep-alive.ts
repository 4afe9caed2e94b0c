/** How long an idle connection is kept if the server names no time, in milliseconds. */
export const DEFAULT_KEEP_ALIVE = 4000;

/** After this many milliseconds a connection takes no new request, so that a name can move to another address. */
export const DEFAULT_CONNECTION_LIFETIME = 120_000;

/** A request needs time to reach the server before that closes the connection. */
const MARGIN = 1000;

/** For how many milliseconds a server's `Keep-Alive` header allows an idle connection to be used. */
export function idleTimeOf(header: unknown): number | undefined {
  const seconds = header ? /timeout=(\d+)/.exec(header as string)?.[1] : undefined;
  return seconds ? Number(seconds) * 1000 - MARGIN : undefined;
}
