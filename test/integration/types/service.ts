import { type Client, hawser, type HTTPError } from 'hawser';
import { hooks, retry, service, typed } from 'hawser/addons';
import type { InputOf, OutputOf, Success } from 'hawser/addons/service';
import { z } from 'zod';
import { expectType } from './expect.js';

type User = { id: number; name: string };

const api = hawser('https://example.com').addon(retry()).context({ tenant: 'a' });
const Rename = z.object({ name: z.string() }).transform(({ name }) => ({ full_name: name }));
const Count = z.object({ total: z.number() }).transform(({ total }) => total);

export const users = service(api, {
  rename: { method: 'PUT', path: '/users/{id}', body: Rename, response: typed<User>() },
  count: { method: 'GET', path: '/count', query: typed<{ team?: string }>(), response: Count },
  search: { method: 'GET', path: '/search', query: typed<{ q: string }>() },
  signed: { method: 'GET', path: '/', headers: typed<{ key: string }>() },
  touch: { method: 'POST', path: '/', body: typed<User | undefined>() },
  admin: {
    path: { method: 'GET', path: '/path', response: typed<string>() },
    find: {
      method: 'GET',
      path: '/users/{id}',
      response: typed<User>(),
      addons: [retry(1), hooks({})],
      on: {
        202: (success) => {
          expectType<Success>()(success);
          return 'pending' as const;
        },
        404: async (error, request) => {
          expectType<HTTPError>()(error);
          expectType<Client>()(request);
          return null;
        },
        410: (error) => {
          throw error;
        },
      },
    },
  },
});

// The input is the schema's input, and the result its output.
expectType<User>()(await users.rename({ params: { id: 1 }, body: { name: 'a' } }));
expectType<number>()(await users.count());
expectType<number>()(await users.count({ query: { team: 'a' }, signal: AbortSignal.abort() }));
expectType<unknown>()(await users.search({ query: { q: 'a' } }));
expectType<string>()(await users.admin.path());
expectType<User | 'pending' | null>()(await users.admin.find({ params: { id: 1 } }));
users.signed({ headers: { key: 'a' } });
users.touch();

// The client's catchers join every result.
export const lenient = service(
  api.forbidden(() => false as const),
  { count: { method: 'GET', path: '/count', response: Count } },
);
expectType<number | false>()(await lenient.count());

// A declaration can stand apart, and its types can be named.
export const find = { method: 'GET', path: '/users/{id}', response: typed<User>() } as const;
declare const input: InputOf<typeof find>;
expectType<OutputOf<typeof find>>()(await service(api, { find }).find(input));

// @ts-expect-error The input is required.
users.rename();
// @ts-expect-error The params are missing.
users.rename({ body: { name: 'a' } });
// @ts-expect-error A param is misspelt.
users.rename({ params: { ID: 1 }, body: { name: 'a' } });
// @ts-expect-error The body is missing.
users.rename({ params: { id: 1 } });
// @ts-expect-error That is the schema's output.
users.rename({ params: { id: 1 }, body: { full_name: 'a' } });
// @ts-expect-error The query is required.
users.search({});
// @ts-expect-error The headers are required.
users.signed();
// @ts-expect-error No body is declared.
users.count({ body: {} });
// @ts-expect-error The path has no placeholders.
users.count({ params: { id: 1 } });
// @ts-expect-error A group is not a method.
users.admin();
// @ts-expect-error An endpoint needs a path.
service(api, { find: { method: 'GET' } });
// @ts-expect-error Not a schema.
service(api, { find: { method: 'GET', path: '/', response: {} } });
// @ts-expect-error Not a client.
service('https://example.com', {});
