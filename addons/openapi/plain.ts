import type { BaseClient, BaseCoreClient, CoreClient } from '../../src/index.js';
import { toClient } from '../kit/index.js';
import type { ClientTraits, OnCore, OpenApiClient } from './client.js';

type TraitsOf<Base> =
  Base extends BaseClient<infer Caught, infer Context, infer Added>
    ? ClientTraits<Caught, Context, Added>
    : Base extends BaseCoreClient<infer Caught, infer Context, infer Added>
      ? ClientTraits<Caught, Context, Added & OnCore>
      : never;

/**
 * Gives the same client, checked against the `paths` type from openapi-typescript. It takes a client
 * of any entry but no URL, and so adds nothing to a bundle.
 * @param client To keep the types of its addons and catchers, pass `typeof client` too.
 * @example openapi<paths>(hawser('https://api.github.com')).get('/emojis').json()
 */
export function openapi<Paths, Base extends BaseCoreClient<unknown> = CoreClient>(
  client: NoInfer<Base>,
): OpenApiClient<Paths, TraitsOf<Base>> {
  return toClient(client, 'The argument of openapi') as never;
}
