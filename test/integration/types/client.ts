import { type Client, hawser, type Middleware, type Transport } from 'hawser';
import { expectType } from './expect.js';

const api = hawser('https://api.example.com');

// Placeholders
api.url('/users/{id}/posts/{post}', { id: 1, post: 'a' });
api.url('/users');
api.url('/search?q={"a":1}');
api.url(new URL('https://api.example.com/users'));
api.url('/users/{id}' as string, { id: 1 });
// @ts-expect-error: the values are missing
api.url('/users/{id}');
// @ts-expect-error: one value is missing
api.url('/users/{id}/posts/{post}', { id: 1 });
// @ts-expect-error: there is no such placeholder
api.url('/users/{id}', { id: 1, other: 2 });
// @ts-expect-error: undefined fills nothing
api.url('/users/{id}', { id: undefined });

// Queries, headers and options take what programs hold, interfaces included.
interface Filter {
  tag: string[];
  since?: Date;
}
interface Tracing {
  'x-trace': string;
  'x-parent'?: string;
}
declare const filter: Filter;
declare const tracing: Tracing;
declare const headersInit: HeadersInit;
declare const requestInit: RequestInit;
api
  .query(filter)
  .query('a=1')
  .query(new URLSearchParams())
  .query([['a', 1]]);
api
  .headers(tracing)
  .headers(new Headers())
  .headers([['a', 'b']])
  .headers({ a: undefined });
api
  .headers(headersInit)
  .options(requestInit)
  .options({ next: { revalidate: 1 }, cache: 'no-store' });
// @ts-expect-error: an object is no header value
api.headers({ a: { b: 1 } });
// @ts-expect-error: a timeout is a number or false
api.timeout('1s');
// @ts-expect-error: there is no such stage
api.use((request, next) => next(request), 'late');
api.transport(fetch satisfies Transport);

api.post({ name: 'Ada' }, '/users');
// @ts-expect-error: the body comes first
api.post('/users', { name: 'Ada' });

// Context
const tenant = api
  .context({ tenant: 'a' })
  .timeout(1)
  .context({ retries: 1 })
  .notFound(() => null);
tenant.use((request, next) => {
  expectType<string>()(request.context.tenant);
  expectType<number>()(request.context.retries);
  expectType<unknown>()(request.context.other);
  return next(request);
});
tenant.context({ tenant: 1 }).use((request, next) => {
  expectType<number>()(request.context.tenant);
  return next(request);
});
const plain: Middleware = (request, next) => next(request);
tenant.use(plain);

// A function can take any client.
declare function take(client: Client<unknown>): void;
take(api);
take(tenant);
export const withContext: Client = api.context({ tenant: 'a' });
// @ts-expect-error: its calls may give null
export const withCatcher: Client = tenant;
