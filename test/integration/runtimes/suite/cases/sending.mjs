import { equal, ok, rejection, test } from '../harness.mjs';
import { client, host, plan, streamOf } from '../host.mjs';

test('the path, query and headers arrive as built', async () => {
  const { api, path, requests } = await plan({ json: {} });
  await api
    .url('/users/{id}', { id: 'a/b é' })
    .query({ tag: ['x y', 0], none: null })
    .headers({ 'X-Ship': 'old' })
    .headers(new Headers({ 'x-ship': 'new' }))
    .auth(async () => 'Token 1')
    .get()
    .json();
  const [{ url, headers }] = await requests();
  equal(url, `${path}/users/a%2Fb%20%C3%A9?tag=x%20y&tag=0`);
  equal([headers['x-ship'], headers.authorization], ['new', 'Token 1']);
  equal(headers.accept, 'application/json');
});

test('each verb sends its method', async () => {
  const { api, requests } = await plan({ text: 'done' });
  const verbs = ['get', 'head', 'delete', 'post', 'put', 'patch'];
  for (const verb of verbs) equal(await api[verb]().text(), verb === 'head' ? '' : 'done');
  await api.send('OPTIONS').text();
  const methods = (await requests()).map(({ method }) => method.toLowerCase());
  equal(methods, [...verbs, 'options']);
});

test('QUERY is sent with its body', async () => {
  const { api, requests } = await plan({});
  await api.body('select').send('QUERY').text();
  const [{ method, body }] = await requests();
  equal([method, body], ['QUERY', 'select']);
});

test('each kind of body arrives', async () => {
  const { api, requests } = await plan({});
  const bytes = new TextEncoder().encode('-bytes-');
  const blob = new Blob(['a,b'], { type: 'text/csv' });
  const bodies = [{ é: 1 }, blob, 'é', bytes.subarray(1, 6), bytes.buffer, () => 'made'];
  for (const body of [...bodies, new URLSearchParams({ a: 'b c' })]) await api.post(body).text();
  const seen = await requests();
  equal(
    seen.map(({ body }) => body),
    ['{"é":1}', 'a,b', 'é', 'bytes', '-bytes-', 'made', 'a=b+c'],
  );
  equal(seen[0].headers['content-type'], 'application/json');
  ok(seen[1].headers['content-type'].startsWith('text/csv'), 'The Blob lost its type');
});

test('a stream body arrives', async () => {
  const { api, requests } = await plan({});
  await api.post(streamOf(new Uint8Array([97]), new Uint8Array([98]))).text();
  equal((await requests())[0].body, 'ab');
});

test('an async iterable body arrives', async () => {
  const { api, requests } = await plan({});
  async function* chunks() {
    yield new Uint8Array([97, 98]);
  }
  await api.post(chunks()).text();
  equal((await requests())[0].body, 'ab');
});

test('a redirect is followed, and a 307 keeps the body', async () => {
  const target = await plan({ text: 'there' });
  const { api } = await plan({ status: 307, headers: { location: target.url } });
  const response = await api.post({ a: 1 });
  equal([await response.text(), response.url, response.redirected], ['there', target.url, true]);
  equal((await target.requests())[0].body, '{"a":1}');
});

test('credentials in the URL become a header', async () => {
  const { url, requests } = await plan({});
  await client(url.replace('//', '//ann:p%40ss@')).get().text();
  equal((await requests())[0].headers.authorization, `Basic ${btoa('ann:p@ss')}`);
});

test('a request that cannot be sent is a TypeError', async () => {
  const { api, requests } = await plan({});
  const mistakes = [
    () => api.body('x').head(),
    () => api.headers({ 'x-a': 'b\nc' }),
    () => api.url(host.otherOrigin),
  ];
  for (const mistake of mistakes) await rejection(Promise.resolve().then(mistake), 'TypeError');
  equal(await requests(), []);
});

test('middleware changes a request, and may answer by itself', async () => {
  const { api, requests } = await plan({ status: 404 });
  const wrapped = api.use(async (request, next) => {
    const { status } = await next({ ...request, headers: { 'x-added': '1' } });
    return Response.json({ status });
  });
  equal(await wrapped.get().json(), { status: 404 });
  equal((await requests())[0].headers['x-added'], '1');
});
