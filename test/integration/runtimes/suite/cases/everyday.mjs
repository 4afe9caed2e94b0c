import { bearer, cache, events, form, hooks, retry, schema } from 'hawser/addons';
import { collect, equal, ok, rejection, test } from '../harness.mjs';
import { host, plan } from '../host.mjs';
import { number, object } from '../libraries.mjs';

test('the chain and each kind of body arrive', async () => {
  const { api, path, requests } = await plan({ json: {} });
  const ready = api
    .url('/{id}', { id: 'a/é' })
    .query({ tag: ['x y', 0], since: new Date(0) })
    .auth(async () => 'Token 1');
  const bodies = [{ a: 1 }, 'é', new Blob(['b']), new Uint8Array([99]), new URLSearchParams('d=1')];
  for (const body of bodies) await ready.post(body).json();
  const seen = await requests();
  equal(seen[0].url, `${path}/a%2F%C3%A9?tag=x%20y&tag=0&since=1970-01-01T00%3A00%3A00.000Z`);
  equal(seen[0].headers.authorization, 'Token 1');
  equal(
    seen.map(({ body }) => body),
    ['{"a":1}', 'é', 'b', 'c', 'd=1'],
  );
});

test('a catcher gets the data and a readable response, and can replay', async () => {
  const { api, url } = await plan({ status: 409, json: { at: 1 } }, { json: 'again' });
  const call = api.get().conflict(async ({ data, response }, request) => {
    equal([data, await response.json(), response.url], [{ at: 1 }, { at: 1 }, url]);
    return request.send().json();
  });
  equal(await call.json(), 'again');
});

test('a timeout and an abort end a body, and close its connection', async () => {
  const slow = await plan({ text: 'start', end: 'stall' });
  await rejection(slow.api.timeout(300).get().text(), 'TimeoutError');
  await slow.closed();

  const { api, arrived, closed } = await plan({ text: 'start', end: 'stall' });
  const controller = new AbortController();
  const failure = rejection(api.signal(controller.signal).get().text(), 'RangeError');
  await arrived();
  controller.abort(new RangeError('mine'));
  await failure;
  await closed();
});

test('retry, hooks and schema work together', async () => {
  const { api } = await plan({ status: 503 }, { json: { id: 1 } });
  const statuses = [];
  const noting = hooks({ afterResponse: ({ response }) => void statuses.push(response.status) });
  const ready = api.addon(retry({ delay: () => 1 }), noting, schema());
  equal(await ready.get().json(object({ id: number() })), { id: 1 });
  equal(statuses, [503, 200]);
});

test('bearer, cache, events and form work together', async () => {
  const text = 'data: a\n\n';
  const headers = { 'content-type': 'text/event-stream' };
  const { api, requests } = await plan({ token: 'new', text, headers });
  const ready = api.addon(
    bearer({ token: () => 'old', refresh: () => 'new' }),
    cache(),
    events(),
    form(),
  );
  const [{ data }] = await collect(ready.formUrl({ a: 1 }).post().events());
  equal([data, (await requests()).at(-1).body], ['a', 'a=1']);
});

// The runner searches the runtime's output for the secret too.
test('no error shows a query value, a header or a body', async () => {
  const { secret } = host;
  for (const reply of [
    { status: 500 },
    { end: 'reset' },
    { size: 1000, end: 'cut' },
    { text: '{' },
  ]) {
    const { api } = await plan(reply);
    const call = api.query({ key: secret }).headers({ 'x-key': secret }).post({ secret });
    const error = await rejection(call.json());
    console.log(error);
    ok(![error.stack, JSON.stringify(error)].join().includes(secret), `${error} shows the secret`);
  }
});
