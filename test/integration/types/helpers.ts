import { type Addon, type Client, hawser, type WithResponse } from 'hawser';
import { auto, form, log, retry, schema, type SchemaAddon } from 'hawser/addons';
import { z } from 'zod';
import { expectType } from './expect.js';

const plain = hawser('https://api.example.com').addon(form(), auto());
const catching = plain.notFound(() => null).context({ tenant: 'a' });

// A helper that makes a call.
const load = <T>(api: Client, path: string): Promise<T> => api.get(path).json<T>();
expectType<Date>()(await load<Date>(plain, '/now'));
const count = <Caught>(api: Client<Caught>): Promise<number | Caught> => api.get().json<number>();
expectType<number>()(await count(plain));
expectType<number | null>()(await count(catching));

// A helper that adds addons keeps the client's own, its catchers and its context.
export const robust = <Api extends Client<unknown>>(api: Api) =>
  api.addon(retry(), schema()).context({ team: 1 }).retry(5).timeout(1000);
export const both = robust(catching).formUrl({}).retry(false);
expectType<string | null>()(await both.get().json(z.string()));
expectType<Date | null>()(await both.get().data<Date>());
expectType<WithResponse<string> | null>()(await both.get().jsonWithResponse(z.string()));
both.use((request, next) => {
  expectType<[string, number]>()([request.context.tenant, request.context.team] as [
    string,
    number,
  ]);
  return next(request);
});
export const widened = <Api extends Client>(api: Api): Client => api.addon(retry());
export let named: Client<never, unknown, SchemaAddon> = hawser().addon(schema());
export let inferred = hawser().addon(schema());
inferred = named;
named = inferred;

// An addon that may be absent promises nothing.
declare const debug: boolean;
declare const level: string | undefined;
expectType<Date>()(
  await plain
    .addon(debug && log(), level && log(), undefined)
    .get()
    .data<Date>(),
);
// @ts-expect-error: it may be absent
plain.addon(debug && retry()).retry(1);
plain.addon(debug && log(), retry()).retry(1);
hawser()
  .addon({ ...retry(), order: 1 })
  .retry(1);
plain
  .headers(undefined)
  .query(undefined)
  .options(undefined)
  .headers(debug ? { a: 1 } : undefined);

// @ts-expect-error: the addon is missing
plain.retry(1);
hawser()
  .context({ tenant: 'a' })
  .addon(retry())
  .retry({
    onRetry: ({ request }) => expectType<string>()(request.context.tenant),
  });

plain.url('/v1/{+name}:cancel', { name: 'projects/1' });
// @ts-expect-error: the value is missing
plain.url('/v1/{+name}', {});

// A helper may be generic in its addon too.
const withAny = <Given extends Addon>(addon: Given) => plain.addon(addon).timeout(1);
expectType<string>()(await withAny(schema()).get().json(z.string()));
const withReports = <Methods>(addon: Addon<{ methods: Methods }>) => plain.addon(addon);
withReports<{ tenant(): number }>({}).tenant();
