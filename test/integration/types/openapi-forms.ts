import { hawser } from 'hawser';
import { form, jsonPart, openapi, retry } from 'hawser/addons';
import { expectType } from './expect.js';

type $Read<T> = { readonly $read: T };
type $Write<T> = { readonly $write: T };
type User = { id: $Read<number>; name: string; password?: $Write<string>; friends?: User[] };
type Posting<Type extends string, Body, Result = { id: string }> = {
  post: {
    parameters: { query?: never };
    requestBody: { content: Record<Type, Body> };
    responses: { 200: { content: { 'application/json': Result } } };
  };
};
type Charge = {
  amount: number;
  currency: 'eur' | 'nok';
  note?: string;
  items?: { price: string; quantity?: number }[];
  shipping?: { name: string } | '';
  metadata?: { [key: string]: string } | '';
};

interface paths {
  '/charges': Posting<'application/x-www-form-urlencoded', Charge>;
  '/files': Posting<
    'multipart/form-data',
    { file: string; more?: string[]; meta?: { tags: string[] } }
  >;
  '/users': Posting<'application/json', User, User>;
}

const base = hawser('https://example.com').addon(form(), retry());
const api = openapi<paths, typeof base>(base);
const charges = api.url('/charges');
const good = { amount: 1, currency: 'eur' } as const;
declare const charge: Charge;
declare const anything: Record<string, string>;

expectType<{ id: string }>()(await charges.formUrl(good).retry(1).post().json());
charges.formUrl(charge).post();
charges
  .formUrl({ ...good, note: null, items: [{ price: 'p' }], shipping: '', metadata: { any: 'a' } })
  .post();
charges.formUrl(anything).post();
charges.formUrl('amount=1').send('POST');
charges.post(new URLSearchParams());
api.formUrl(good).post(undefined, '/charges');
api
  .url('/files')
  .formData({ file: new File([], 'a'), meta: jsonPart({}) })
  .post();
api.url('/files').formData(new FormData()).post();
declare const chosen: FileList;
api.url('/files').formData({ file: chosen[0]!, more: chosen }).post();

// @ts-expect-error A wrong type.
charges.formUrl({ ...good, amount: '1' }).post();
// @ts-expect-error A value outside the enum.
charges.formUrl({ ...good, currency: 'usd' }).post();
// @ts-expect-error A missing field.
charges.formUrl({ amount: 1 }).post();
// @ts-expect-error An empty form.
charges.formUrl({}).post();
// @ts-expect-error No form at all.
charges.post();
// @ts-expect-error An unknown field.
charges.formUrl({ ...good, nope: 1 }).post();
// @ts-expect-error An unknown field, further in.
charges.formUrl({ ...good, items: [{ price: 'p', quantiy: 1 }] }).post();
// @ts-expect-error A file in a URL-encoded form.
charges.formUrl({ ...good, note: new Blob() }).post();
// @ts-expect-error The other kind of form.
charges.formData(good).post();
// @ts-expect-error A wrong form, with the path at the verb.
api.formUrl({ amount: 1 }).post(undefined, '/charges');

const user = await api
  .post({ name: 'Ada', password: 'p', friends: [{ name: 'Bo' }] }, '/users')
  .json();
expectType<number>()(user.id);
expectType<number | undefined>()(user.friends?.[0]?.id);
// @ts-expect-error It is write-only.
user.password;
// @ts-expect-error It is read-only.
api.post({ id: 1, name: 'Ada' }, '/users');
