import dns, { type LookupAddress } from 'node:dns';
import net, { isIP, type Socket } from 'node:net';
import { ProtocolFailure } from '../../../src/host/failures.js';
import { isThenable, onAbort, type Signal, throwIfAborted } from '../../../src/signals.js';
import type { Lookup } from '../options.js';

/** How long an address has before the next is tried beside it, in milliseconds (RFC 8305 section 5). */
const ATTEMPT_DELAY = 250;

/** A user's callback may fail with anything, and sockets take only an error for a failure. */
export const toError = (thrown: unknown, code: string, message: string): Error =>
  typeof (thrown as Partial<Error> | undefined)?.stack === 'string'
    ? (thrown as Error)
    : Object.assign(new ProtocolFailure(code, message), { cause: thrown });

/** The addresses of a host, of which there is at least one. */
export async function addressesOf(
  hostname: string,
  lookup: Lookup = dns.lookup,
  family?: number,
): Promise<string[]> {
  if (isIP(hostname)) return [hostname];
  // As `net.connect` asks.
  const hints = family || process.platform === 'win32' ? 0 : dns.ADDRCONFIG;
  const options = { family, hints, all: true };
  const answer = await new Promise<unknown>((resolve, reject) => {
    const returned: unknown = lookup(hostname, options, (error, found) =>
      error ? reject(error) : resolve(found),
    );
    // `dns.promises.lookup` gives its answer this way.
    if (isThenable(returned)) returned.then((found) => found && resolve(found), reject);
  }).catch((thrown: unknown) => {
    throw toError(thrown, 'ENOTFOUND', 'The lookup failed');
  });
  const addresses = [answer]
    .flat()
    .map((entry) => String((entry as Partial<LookupAddress> | undefined)?.address ?? entry))
    .filter((address) => isIP(address));
  if (!addresses.length) throw new ProtocolFailure('ENOTFOUND', 'The lookup gave no IP address');
  return [...new Set(addresses)];
}

/** The first address stays first, and then the two families take turns (RFC 8305 section 4). */
function interleave(addresses: string[]): string[] {
  const first = addresses.filter((address) => isIP(address) === isIP(addresses[0]!));
  const second = addresses.filter((address) => isIP(address) !== isIP(addresses[0]!));
  return addresses.flatMap((_, index) => [first[index] ?? [], second[index] ?? []].flat());
}

/** As Node reports it: several failures are one error, with the code of the first. */
function failureOf(errors: NodeJS.ErrnoException[]): Error {
  const [{ code, syscall }] = errors as [NodeJS.ErrnoException];
  return errors.length === 1
    ? errors[0]!
    : Object.assign(new AggregateError(errors, 'No address could be reached'), { code, syscall });
}

/** Resolves once a socket has emitted `event`. The signal destroys it until then. */
export const opened = (socket: Socket, event: string, signal: Signal): Promise<Socket> =>
  new Promise<Socket>((resolve, reject) => {
    socket.once(event, () => resolve(socket)).on('error', reject);
  }).finally(onAbort(signal, (reason) => socket.destroy(reason as Error)));

/**
 * Connects to whichever address answers first. Node's own `autoSelectFamily` gives an address up when it
 * tries the next, and so fails on a host whose only good address is slow.
 */
export function connectToAny(
  addresses: string[],
  options: net.TcpNetConnectOpts,
  signal: Signal,
): Promise<Socket> {
  throwIfAborted(signal);
  const untried = interleave(addresses);
  const attempts: Socket[] = [];
  const errors: Error[] = [];
  let timer: NodeJS.Timeout | undefined;

  return new Promise((resolve, reject) => {
    function win(socket: Socket): void {
      clearTimeout(timer);
      for (const other of attempts) if (other !== socket) other.destroy();
      untried.length = 0;
      resolve(socket);
    }
    function lose(error: Error): void {
      if (errors.push(error) === addresses.length || signal.aborted) {
        clearTimeout(timer);
        reject(signal.aborted ? error : failureOf(errors));
      } else tryNext();
    }
    function tryNext(): void {
      clearTimeout(timer);
      const host = untried.shift();
      if (!host) return;
      if (untried.length) timer = setTimeout(tryNext, ATTEMPT_DELAY);
      attempt(host).then(win, lose);
    }
    async function attempt(host: string): Promise<Socket> {
      const socket = net.connect({ ...options, host });
      attempts.push(socket);
      return opened(socket, 'connect', signal);
    }
    tryNext();
  });
}
