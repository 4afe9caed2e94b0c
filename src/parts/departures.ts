import { hasLeft, type Traced } from '../http/exchange.js';
import { isConnectFailure } from '../http/failure.js';
import { originOf } from '../http/url.js';
import type { NetworkError } from '../kernel/errors.js';

/** Knows whether any request of a call can have reached a server. */
export class Departures {
  /**
   * The requests that are in the transport's hands. It becomes `undefined` once any request may have reached
   * a server.
   */
  #pending: Traced[] | undefined = [];

  get mayHaveArrived(): boolean {
    return this.#pending?.some((init) => init[hasLeft] !== false) ?? true;
  }

  begin(init: object): void {
    this.#pending?.push(init);
  }

  answer(): void {
    this.#pending = undefined;
  }

  fail(init: RequestInit & Traced, error: NetworkError): void {
    const mayHaveLeft = init[hasLeft] ?? !(isConnectFailure(error) && isOfFirstHop(error, init));
    this.#pending = mayHaveLeft ? undefined : this.#pending?.filter((other) => other !== init);
  }
}

/** `fetch` does not tell whether it had followed a redirect, but its error names the server that it could not reach. */
function isOfFirstHop(
  { request, cause }: NetworkError,
  { redirect = 'follow' }: RequestInit,
): boolean {
  const {
    address,
    hostname = address,
    port,
  } = Object((cause as Error | undefined)?.cause) as Record<string, string>;
  const server = port ? `//${hostname}:${port}/` : `//${hostname}`;
  return redirect !== 'follow' || `${originOf(request.url)}/`.includes(server);
}
