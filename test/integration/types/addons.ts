import { type as arkType } from 'arktype';
import { type Addon, type CaughtBy, type Client, hawser, type HawserError } from 'hawser';
import {
  auto,
  type ForceRetryError,
  hooks,
  retry,
  safe,
  schema,
  type SchemaAddon,
  type SchemaError,
  toFetch,
} from 'hawser/addons';
import * as v from 'valibot';
import { z } from 'zod';
import { expectType } from './expect.js';

const base = hawser('https://api.example.com');
const Name = z.string().transform((name) => name.length);

// @ts-expect-error: a schema needs the addon
base.get().json(Name);
// @ts-expect-error: so does .data()
base.get().data();

export const api = base
  .addon(retry(), schema())
  .notFound(() => null)
  .addon(auto(), hooks({}))
  .timeout(1);
expectType<number | null>()(await api.get().json(Name));
expectType<string | null>()(await api.get().json(v.string()));
expectType<string | null>()(await api.get().json(arkType('string')));
expectType<Date | null>()(await api.get().json<Date>());
expectType<Date | null | 0>()(
  await api
    .get()
    .timedOut(() => 0 as const)
    .data<Date>(),
);
api.get().catcher('SchemaError', (error) => expectType<SchemaError>()(error));
api.catcher('ForceRetryError', (error) => expectType<ForceRetryError>()(error));
export const named: Client<null, unknown, SchemaAddon> = api;
expectType<number | null>()(await named.get().json(Name));

export const standard: typeof fetch = toFetch(api);

const result = await safe(api.get().json(Name));
if (result.ok) expectType<number | null>()(result.data);
else expectType<HawserError>()(result.error);

// Hooks and retry see the client's context.
base
  .context({ tenant: 'a' })
  .addon(
    hooks({ beforeRequest: ({ request }) => expectType<string>()(request.context.tenant) }),
    retry({ onRetry: ({ request }) => expectType<string>()(request.context.tenant) }),
  );
hooks({
  init: ({ client }) => client.auth('late'),
  beforeRequest: [
    ({ request }) => ({ ...request, url: 'https://example.com' }),
    () => new Response(),
  ],
});

// A user's own addon, typed by interfaces...
interface TenantMethods {
  tenant(id: string): this;
}
interface CsvReaders {
  csv(): Promise<string[] | CaughtBy<this>>;
}
const own: Addon<{ methods: TenantMethods; readers: CsvReaders }> = {
  methods: {
    tenant(id) {
      return this.headers({ 'x-tenant': id });
    },
  },
  readers: {
    csv() {
      return this.read((content) => content.text().split(','));
    },
  },
};
export const extended = base
  .addon(own)
  .tenant('a')
  .notFound(() => null)
  .context({ a: 1 })
  .addon(schema())
  .tenant('b')
  .url('/a')
  .tenant('c');
expectType<string[] | null>()(await extended.get().csv());
expectType<number | null>()(await extended.get().json(Name));
extended.unauthorized((_, request) => request.tenant('d').send().csv());

// ...or written as a bare object.
export const bare = base.addon({
  methods: {
    region<Self extends Client<unknown>>(this: Self, name: string): Self {
      return this.query({ region: name });
    },
  },
});
bare
  .notFound(() => null)
  .region('eu')
  .addon(auto())
  .region('us')
  .get()
  .data();
// @ts-expect-error: the factory was not called
base.addon(retry);
