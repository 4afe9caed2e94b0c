import { hawser, type HTTPError } from 'hawser';
import {
  events,
  form,
  hooks,
  lines,
  openapi,
  retry,
  schema,
  service,
  toFetch,
  typed,
} from 'hawser/addons';
import { expectType } from './expect.js';

export type Pet = { id: number; name: string };
export type Json<Data> = { content: { 'application/json': Data } };
export type ById = { path: { id: number }; query?: never };

export interface paths {
  '/pets': {
    get: {
      parameters: { query?: { tags?: string[]; limit?: number }; path?: never };
      requestBody?: never;
      responses: {
        200: Json<Pet[]>;
        '4XX': Json<{ hint: string }>;
        default: Json<{ code: number }>;
      };
    };
    post: {
      parameters: { query?: never; path?: never };
      requestBody: Json<{ name: string; tags?: string[] }>;
      responses: { 201: Json<Pet>; 202: Json<{ job: string }>; 422: Json<{ field: string }> };
    };
    delete?: never;
  };
  '/pets/{id}': {
    get: { parameters: ById; responses: { 200: Json<Pet>; 404: Json<{ message: string }> } };
    delete: { parameters: ById; responses: { 204: { content?: never } } };
    put: {
      parameters: ById;
      requestBody: { content: { 'multipart/form-data': { photo: string } } };
      responses: { 200: Json<Pet> };
    };
  };
  '/search': {
    get: { parameters: { query: { q: string; page?: number } }; responses: { 200: Json<Pet[]> } };
  };
}

export const api = openapi<paths>('https://example.com').auth('a').timeout(1).headers({ a: 'b' });
export const pet = api.url('/pets/{id}', { id: 1 });
export const call = pet.get();

// Results.
expectType<Pet[]>()(await api.get('/pets').json());
expectType<Pet[]>()(
  await api
    .query({ tags: ['a'] })
    .get('/pets')
    .json(),
);
expectType<Pet[]>()(await api.url('/search').query({ q: 'a' }).query({ page: 1 }).get().json());
expectType<Pet | { job: string }>()(await api.post({ name: 'a' }, '/pets').json());
expectType<Pet | { job: string }>()(
  await api
    .url('/pets')
    .json({ name: 'a', tags: ['b'] })
    .post()
    .json(),
);
expectType<Pet>()(await pet.put(new FormData()).json());
expectType<Pet>()(await pet.send('GET').json());
expectType<undefined>()(await pet.delete().json());
expectType<string>()(await call.text());
expectType<Response>()(await call);

// Catchers.
expectType<Pet | string>()(await call.notFound((error) => error.data.message).json());
expectType<Response | null>()(await call.notFound(() => null));
call.catcher(404, (error) => expectType<HTTPError<{ message: string }>>()(error));
call.conflict((error) => expectType<unknown>()(error.data));
api.get('/pets').forbidden((error) => expectType<{ hint: string }>()(error.data));
api.get('/pets').catcher(418, (error) => expectType<{ hint: string }>()(error.data));
api.get('/pets').internalError((error) => expectType<{ code: number }>()(error.data));
export const lenient = api.notFound(() => null).timeout(1);
expectType<Pet[] | null | 0>()(
  await lenient
    .get('/pets')
    .timedOut(() => 0 as const)
    .json(),
);

// A replay has the type of the call that failed.
expectType<Pet>()(await call.unauthorized((_, request) => request.auth('b').send().json()).json());
expectType<Pet | { job: string }>()(
  await api
    .post({ name: 'a' }, '/pets')
    .unauthorized((_, request) => request.send().json())
    .json(),
);

// Addons and context.
export const rich = lenient
  .context({ tenant: 'a' })
  .addon(retry(), schema(), form(), events(), lines())
  .timeout(1);
expectType<Pet[] | null>()(await rich.get('/pets').json());
expectType<Date | null | 0>()(
  await rich
    .get('/pets')
    .conflict(() => 0 as const)
    .json(typed<Date>()),
);
rich.get('/pets').catcher('SchemaError', (error) => error.issues);
expectType<Pet | null>()(
  await rich.url('/pets/{id}', { id: 1 }).formData({ photo: 'a' }).put().json(),
);
rich.use((request, next) => (expectType<string>()(request.context.tenant), next(request)));
rich.addon(hooks({ beforeRequest: ({ request }) => expectType<string>()(request.context.tenant) }));

// From a client, and on to what takes one.
const base = hawser()
  .addon(schema())
  .forbidden(() => false as const);
export const wrapped = openapi<paths, typeof base>(base);
expectType<Pet[] | false>()(await wrapped.get('/pets').json());
expectType<Date | false>()(await wrapped.get('/pets').json(typed<Date>()));
openapi<paths>(hawser().addon(retry()));
toFetch(base);
toFetch(rich);
const extra = service(rich, { ping: { method: 'GET', path: '/ping', response: typed<'pong'>() } });
expectType<'pong' | null>()(await extra.ping());

// @ts-expect-error Without `typeof base`, its catcher's value would be lost.
openapi<paths>(base);
// @ts-expect-error No such path.
rich.get('/cats');
// @ts-expect-error No such method.
api.delete('/pets');
// @ts-expect-error No such method.
pet.send('PATCH');
// @ts-expect-error The path is chosen already.
pet.url('/pets');
// @ts-expect-error The parameters are missing.
api.url('/pets/{id}');
// @ts-expect-error The parameter is a number.
api.url('/pets/{id}', { id: 'a' });
// @ts-expect-error The query lacks `q`.
api.url('/search').query({ page: 1 }).get();
// @ts-expect-error No such query parameter.
api.query({ colour: 'red' }).get('/pets');
// @ts-expect-error The body is missing.
api.url('/pets').post();
// @ts-expect-error The body is missing, and a form will not do.
rich.url('/pets').formData({ name: 'a' }).post();
// @ts-expect-error The form is missing.
pet.put();
// @ts-expect-error The body does not fit.
api.url('/pets').body({ name: 1 }).post();
// @ts-expect-error The body comes first.
api.post('/pets', { name: 'a' });
// @ts-expect-error The operation takes no JSON.
pet.put({ photo: 'a' });
// @ts-expect-error A 404 has no such member.
call.notFound((error) => error.data.field);
// @ts-expect-error There is no schema addon.
call.json(typed<Date>());

// A nullable body, and the rarer successes.
export const owner = openapi<{
  '/owner': {
    put: {
      requestBody: Json<{ name: string } | null>;
      responses: { 200: Json<'new'>; 208: Json<'known'>; 226: Json<'delta'> };
    };
  };
}>().url('/owner');
expectType<'new' | 'known' | 'delta'>()(await owner.put(null).json());
// @ts-expect-error The body may be null, but not missing.
owner.put(undefined);
