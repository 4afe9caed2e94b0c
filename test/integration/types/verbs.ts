import { type Client, hawser } from 'hawser';
import { openapi } from 'hawser/addons';
import { expectType } from './expect.js';

const api = hawser('https://api.example.com');
declare const id: number, text: string, mystery: unknown, link: URL;

expectType<string>()(await api.get('/users/{id}', { id }).text());
api.head('/users/{id}', { id });
api.delete('/files/{+path}', { path: text });
api.get(text, { id });
api.get(link);
api.get();
// @ts-expect-error: the placeholder has no value
api.get('/users/{id}');
// @ts-expect-error: the value has another name
api.get('/users/{id}', { name: text });
// @ts-expect-error: options are no values
api.get('/users', { timeout: 5 });

expectType<undefined>()(await api.delete('/users/7').discard());
expectType<undefined | null>()(
  await api
    .delete('/users/7')
    .notFound(() => null)
    .discard(),
);

// @ts-expect-error: the body comes first
api.post('/7/cancel');
// @ts-expect-error: the body comes first
api.put(`/users/${id}`);
// @ts-expect-error: the body comes first
api.patch('/login', text);
for (const body of [mystery, text, null, undefined, 5, { a: 1 }, [1], new FormData()])
  api.post(body);
api.post(mystery);
api.post('/help me');
api.post('a/b', '/notes');
api.post(text as string | { a: 1 } | undefined);
api.body('/etc/hosts').post();
export const create = <Body>(client: Client, body: Body) => client.post(body, '/things');
export const note = <Text extends string>(client: Client, body: Text) => client.put(body);
export const change = <Body extends object>(client: Client, body: Partial<Body>) =>
  client.patch(body);

api.options({ credentials: 'include', next: { revalidate: 1 } });

type Reply<Data> = { responses: { 200: { content: { 'application/json': Data } } } };
interface Paths {
  '/users/{id}': { get: Reply<string> & { parameters: { path: { id: number } } } };
}
const typed = openapi<Paths>(api);
expectType<string>()(await typed.get('/users/{id}', { id }).json());
expectType<undefined>()(await typed.get('/users/{id}', { id }).discard());
// @ts-expect-error: the value has another type
typed.get('/users/{id}', { id: text });
// @ts-expect-error: there is no such path
typed.get('/nothing');
