// Must compile with `skipLibCheck` off and `exactOptionalPropertyTypes` on.
import type { IncomingMessage } from 'node:http';
import type { Http2ServerRequest } from 'node:http2';
import { hawser } from 'hawser';
import * as addons from 'hawser/addons';
import { telemetry } from 'hawser/addons/telemetry';
import * as kit from 'hawser/kit';
import { nodeTransport } from 'hawser/node';

declare const incoming: IncomingMessage | Http2ServerRequest;
declare const maybe: <Value>(value: Value) => Value | undefined;

const api = hawser('https://api.example.com')
  .transport(nodeTransport({ proxy: process.env.PROXY, connections: maybe(4) }))
  .headers(incoming.headers)
  .options({ redirect: maybe('manual' as const) })
  .codec({ parse: maybe(JSON.parse) })
  .addon(
    addons.retry({ limit: maybe(2), shouldRetry: maybe(() => true) }),
    addons.bearer({ token: process.env.TOKEN }),
    addons.cache({ ttl: maybe(1) }),
    addons.limit({ concurrency: maybe(1) }),
    addons.breaker({ cooldown: maybe(1) }),
    addons.hooks({ beforeRequest: maybe(() => {}) }),
    addons.log({ body: maybe(true) }),
    addons.clientCredentials({
      tokenUrl: '',
      clientId: '',
      clientSecret: '',
      scope: process.env.SCOPE,
    }),
    addons.events(),
    telemetry({ tracerProvider: undefined }),
  );

export async function read(): Promise<unknown> {
  const bytes = await api.get().bytes();
  // @ts-expect-error Bytes are not `any`.
  bytes.toUpperCase();
  // @ts-expect-error Nor is a response.
  (await hawser().get()).toUpperCase();
  const plain = hawser()
    .headers(incoming.headers)
    .addon(addons.retry({ limit: maybe(1) }));
  return [
    new Response(bytes),
    api.get().events({ idleTimeout: maybe(1) }),
    kit.discard(await plain.get()),
  ];
}
