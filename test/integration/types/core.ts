import { hawser as full } from 'hawser';
import {
  bearer,
  cache,
  events,
  form,
  lines,
  paginate,
  queryStyle,
  service,
  toFetch,
} from 'hawser/addons';
import { type Client, hawser, hooks, openapi, retry, schema } from 'hawser/core';
import { z } from 'zod';
import { expectType } from './expect.js';

export const api = hawser('https://api.example.com')
  .context({ tenant: 'a' })
  .addon(retry(3), schema(), hooks({ beforeRequest: ({ request }) => void request.context.tenant }))
  .notFound(() => null);
export const call = api.url('/users/{id}', { id: 1 }).get();
expectType<{ id: number } | null>()(await call.json(z.object({ id: z.number() })));

// Its types lack what it lacks, all along a chain and in a replay.
// @ts-expect-error: there is no such setting
api.maxBytes(1);
// @ts-expect-error: there is no such setting
api.addon(form()).context({}).codec(JSON);
// @ts-expect-error: there is no such reader
call.forbidden(() => 0).jsonWithResponse();
// @ts-expect-error: there is no such reader
api.unauthorized((_, request) => request.send().arrayBuffer());
// @ts-expect-error: there is no such option
call.text({ encoding: 'gbk' });
// @ts-expect-error: there is no such option
retry({ attemptTimeout: 1 });
// @ts-expect-error: there is no such hook
hooks({ init: () => {} });
// @ts-expect-error: it needs the careful query
api.addon(queryStyle());

// The stock addons take it, and its own addons fit the other entries.
export const ordinary = api.addon(
  bearer({ token: 'a' }),
  cache(),
  events(),
  form(),
  lines(),
  paginate(),
);
ordinary.formUrl({ a: 1 }).post().events();
toFetch(api);
expectType<unknown>()(await service(api, { list: { method: 'GET', path: '/' } }).list());
full().addon(retry(), hooks({}), schema(), queryStyle()).maxBytes(1);

api.options({ credentials: 'include', next: { revalidate: 1 } });
// @ts-expect-error: a signal has a method of its own
api.options({ signal: AbortSignal.abort() });

// A function that takes its client takes that of any entry.
declare function take(client: Client<unknown>): void;
take(api);
take(
  full()
    .addon(form())
    .notFound(() => 0),
);

interface Paths {
  '/users': { get: { responses: { 200: { content: { 'application/json': string[] } } } } };
}
export const typed = openapi<Paths, typeof api>(api);
expectType<string[] | null>()(await typed.get('/users').json());
// @ts-expect-error: there is no such path
openapi<Paths>(hawser()).get('/nothing');
// @ts-expect-error: there is no such setting
typed.maxBytes(1);
// @ts-expect-error: there is no such reader
typed.get('/users').jsonWithResponse();
const whole = full();
openapi<Paths, typeof whole>(whole).maxBytes(1).get('/users').jsonWithResponse();
