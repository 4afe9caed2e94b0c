import { hawser } from 'hawser';
import { bearer, events, progress, redirects, xhrTransport } from 'hawser/addons';
import { collect, equal, ok, rejection, testOn } from '../harness.mjs';
import { host, plan } from '../host.mjs';

const test = testOn('browser');

const cors = (more) => ({ 'access-control-allow-origin': host.origin, ...more });

test('a relative base is resolved against the page', async () => {
  const { path, requests } = await plan({ json: 1 });
  for (const base of [path, `..${path}`, host.origin.replace('http:', '') + path]) {
    equal(await hawser(base).query({ a: 1 }).get('/x').json(), 1);
  }
  equal(
    (await requests()).map(({ url }) => url),
    Array(3).fill(`${path}/x?a=1`),
  );
});

test('a GET for JSON needs no preflight, and a JSON POST passes one', async () => {
  const headers = cors({ 'access-control-allow-headers': 'content-type' });
  const { otherUrl, preflights } = await plan({ json: 1, headers });
  equal([await hawser(otherUrl).get().json(), await preflights()], [1, 0]);
  equal([await hawser(otherUrl).post({}).json(), await preflights()], [1, 1]);
});

test('an opaque response and an opaque redirect are successes', async () => {
  const { api, otherUrl } = await plan(
    { status: 500 },
    { status: 302, headers: { location: '/' } },
  );
  const opaque = await hawser(otherUrl).options({ mode: 'no-cors' }).get();
  const redirect = await api.options({ redirect: 'manual' }).get();
  equal([opaque.type, opaque.status, redirect.type], ['opaque', 0, 'opaqueredirect']);
});

test('redirects fails on a redirect that the browser hides', async () => {
  const { api } = await plan({ status: 302, headers: { location: '/' } });
  await rejection(api.addon(redirects()).get().text(), 'TypeError');
});

test('events come from another origin', async () => {
  const headers = cors({ 'content-type': 'text/event-stream' });
  const { otherUrl, preflights } = await plan({ text: 'data: a\n\n', headers });
  const [{ data }] = await collect(hawser(otherUrl).addon(events()).get().events());
  equal([data, await preflights()], ['a', 0]);
});

for (const [name, clientFor] of Object.entries({
  fetch: (url) => hawser(url),
  xhrTransport: (url) => hawser(url).transport(xhrTransport()),
})) {
  test(`a response without CORS headers is a NetworkError over ${name}`, async () => {
    const { otherUrl } = await plan({ json: 1 });
    await rejection(clientFor(otherUrl).get().json(), 'NetworkError');
  });

  test(`cookies reach another origin only with credentials over ${name}`, async () => {
    const headers = cors({ 'access-control-allow-credentials': 'true' });
    const { otherUrl, path, requests } = await plan({ headers });
    globalThis.document.cookie = `session=1; Path=${path}`;
    await clientFor(otherUrl).get().text();
    await clientFor(otherUrl).options({ credentials: 'include' }).get().text();
    equal(
      (await requests()).map((seen) => seen.headers.cookie),
      [undefined, 'session=1'],
    );
  });
}

test('xhrTransport reports an upload as it goes', async () => {
  // More than the socket's buffers hold, so that the server's pace shows.
  const size = 24 * 2 ** 20;
  const { api, requests } = await plan({ json: 'stored', readsSlowly: true });
  const percents = [];
  const watched = api
    .transport(xhrTransport())
    .addon(progress())
    .onUpload(({ percent }) => percents.push(percent));
  equal(await watched.post(new Blob([new Uint8Array(size)])).json(), 'stored');
  equal([(await requests())[0].size, percents[0], percents.at(-1)], [size, 0, 1]);
  equal(
    percents,
    percents.toSorted((a, b) => a - b),
  );
  ok(
    percents.some((percent) => percent > 0 && percent < 1),
    `No step between the ends: ${percents}`,
  );
});

test('xhrTransport gives the same errors as fetch', async () => {
  const failure = async (reply, name, timeout = false) => {
    const { api, closed } = await plan(reply);
    const error = await rejection(
      api.transport(xhrTransport()).timeout(timeout).get().text(),
      name,
    );
    await closed();
    return error;
  };
  equal((await failure({ status: 404, json: 'é' }, 'HTTPError')).data, 'é');
  await failure({ size: 9000, end: 'cut' }, 'NetworkError');
  await failure({ end: 'silence' }, 'TimeoutError', 300);
});

test('an expired token is refreshed before an upload, which so goes once', async () => {
  const { api, requests } = await plan({ token: 'new' });
  let token = 'old';
  const auth = bearer({
    token: () => token,
    refresh: () => (token = 'new'),
    expiresAt: (given) => (given === 'old' ? 1 : undefined),
  });
  const percents = [];
  await api
    .addon(auth, progress())
    .transport(xhrTransport())
    .onUpload(({ percent }) => percents.push(percent))
    .post(new Blob(['cargo']))
    .text();
  equal([percents, (await requests()).length], [[0, 1], 1]);
});

test('a chat that ends early, or with an error, fails', async () => {
  const headers = { 'content-type': 'text/event-stream' };
  for (const [text, name] of [
    ['data: 1\n\n', 'NetworkError'],
    ['data: 1', 'NetworkError'],
    ['data: {"error":"Overloaded"}\n\n', 'ParseError'],
  ]) {
    const { api } = await plan({ text, headers });
    await rejection(collect(api.addon(events()).post({}).jsonEvents({ until: '[DONE]' })), name);
  }
});
