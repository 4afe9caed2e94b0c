import { type BaseClient, check, type Client } from '../../src/index.js';

/** A client, or a stricter view of one such as `openapi()` gives. */
export type AnyClient<Caught> = BaseClient<Caught> | { readonly '~client': BaseClient<Caught> };

/** Checks an argument, and gives it as the ordinary client that it is at run time. */
export function toClient(client: AnyClient<unknown>, subject: string): Client {
  check(typeof (client as Partial<Client> | undefined)?.send === 'function', subject, 'a client');
  return client as Client;
}
