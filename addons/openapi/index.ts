import { type BaseClient, type Client, hawser } from '../../src/index.js';
import type { ClientTraits, OpenApiClient } from './client.js';

export type * from './client.js';
// A declaration file needs these to name the type of a method that is exported alone.
export type {
  BodyOf,
  ErrorDataOf,
  Method,
  Operation,
  PathValues,
  ProblemOf,
  QueryOf,
  ResultOf,
} from './operation.js';

type TraitsOf<Base> =
  Base extends BaseClient<infer Caught, infer Context, infer Added>
    ? ClientTraits<Caught, Context, Added>
    : never;

/**
 * Gives a client that is checked against the `paths` type from openapi-typescript. At run time it is the
 * ordinary client.
 * @param base A URL, or a client. To keep the types of its addons and catchers, pass `typeof client` too.
 * @example openapi<paths>('https://api.github.com').url('/users/{username}', { username }).get().json()
 */
export function openapi<Paths, Base extends BaseClient<unknown> = Client>(
  base?: string | URL | NoInfer<Base>,
): OpenApiClient<Paths, TraitsOf<Base>> {
  // The same object, seen through stricter types.
  return (
    typeof (base as Client | undefined)?.send === 'function' ? base : hawser(base as string | URL)
  ) as never;
}
