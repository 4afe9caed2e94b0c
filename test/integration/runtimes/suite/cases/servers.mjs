import { bearer, cache, cookies, dedupe, limit, progress, redirects, resume } from 'hawser/addons';
import { equal, ok, rejection, sleep, testOn } from '../harness.mjs';
import { client, host, isWhole, plan } from '../host.mjs';
import { CookieJar } from '../libraries.mjs';

const test = testOn('server');
const testInHandler = testOn('bun', 'deno', 'workerd');

test('a relative URL is a TypeError', () =>
  rejection(
    Promise.resolve().then(() => client('/api').get()),
    'TypeError',
  ));

test('a manual redirect is a success', async () => {
  const { api } = await plan({ status: 302, headers: { location: '/elsewhere' } });
  const response = await api.options({ redirect: 'manual' }).get();
  equal([response.status, response.headers.get('location')], [302, '/elsewhere']);
  await response.text();
});

test('redirects keeps a custom header from another origin', async () => {
  const target = await plan({ text: 'there' });
  const { api } = await plan({ status: 302, headers: { location: target.otherUrl } });
  const response = await api.headers({ 'x-key': '1' }).addon(redirects()).get();
  equal(
    [await response.text(), response.url, response.redirected],
    ['there', target.otherUrl, true],
  );
  equal((await target.requests())[0].headers['x-key'], undefined);
});

test('cookies carries a session over a redirect', async () => {
  const target = await plan({});
  const expires = 'Expires=Fri, 01 Jan 2100 00:00:00 GMT';
  const headers = {
    location: target.url,
    'set-cookie': [`a=1; Path=/; ${expires}`, 'b=2; Path=/'],
  };
  const { api } = await plan({ status: 302, headers });
  await api.addon(cookies(new CookieJar())).get().text();
  equal((await target.requests())[0].headers.cookie, 'a=1; b=2');
});

async function withHandler(handler, use) {
  const server = host.serve(handler);
  try {
    await use(server.call);
  } finally {
    await server.stop();
  }
}

const setUps = {
  'a plain client': (api) => api.timeout(10_000),
  cache: (api) => api.addon(cache()),
  dedupe: (api) => api.addon(dedupe()),
  resume: (api) => api.addon(resume()),
  progress: (api) => api.addon(progress()).onDownload(() => {}),
  'an HTTPError': (api) => api.acceptStatus(() => false).anyError((error) => error.response),
};

async function passesOn(gzip, handlerFor) {
  const headers = { 'cache-control': 'max-age=600', etag: '"1"' };
  const handler = handlerFor(await plan({ status: 203, size: 200_000, gzip, headers }));
  await withHandler(handler, async (call) => {
    for (const path of ['/first', '/again']) {
      const response = await call(path);
      equal([response.status, response.headers.get('etag')], [203, '"1"']);
      const bytes = new Uint8Array(await response.arrayBuffer());
      ok(isWhole(bytes, 200_000), `The bytes differ at ${path}`);
    }
  });
}

const proxyWith = (setUp) => (planned) => {
  const api = setUp(planned.api);
  return (request) => api.signal(request.signal).get().res();
};

for (const [name, setUp] of Object.entries(setUps)) {
  testInHandler(`a handler returns the Response of ${name}`, () =>
    passesOn(false, proxyWith(setUp)),
  );
  testInHandler(`a handler returns the compressed Response of ${name}`, () =>
    passesOn(true, proxyWith(setUp)),
  );
}

testInHandler('a handler returns a compressed Response without its two headers', async () => {
  for (const setUp of Object.values(setUps)) {
    await passesOn(true, (planned) => {
      const proxy = proxyWith(setUp)(planned);
      return async (request) => {
        const upstream = await proxy(request);
        const response = new Response(upstream.body, upstream);
        response.headers.delete('content-encoding');
        response.headers.delete('content-length');
        return response;
      };
    });
  }
});

// Without Hawser, to tell the runtime's behaviour from ours.
testInHandler('a handler returns the compressed Response of fetch', () =>
  passesOn(
    true,
    ({ url }) =>
      () =>
        fetch(url),
  ),
);

testInHandler('a handler returns a call without awaiting it', () =>
  passesOn(
    false,
    ({ api }) =>
      () =>
        api.get(),
  ),
);

// workerd ties a body, a timer and a signal to the incoming request that made it.
for (const [name, addonFor] of Object.entries({
  bearer(stored) {
    return bearer({
      token: () => stored,
      refresh: async () => (await sleep(100), (stored = 'new')),
    });
  },
  cache: () => cache(),
  dedupe: () => dedupe(),
  limit: () => limit({ concurrency: 1, rate: { limit: 1, per: 50 } }),
})) {
  testInHandler(`concurrent handlers share one ${name}`, async () => {
    const token = name === 'bearer' ? 'new' : undefined;
    const reply = { token, text: 'shared', wait: 100, headers: { 'cache-control': 'max-age=600' } };
    const api = (await plan(reply)).api.timeout(5000).addon(addonFor());
    await withHandler(
      async () =>
        new Response(
          await api
            .get()
            .text()
            .catch((error) => `${error}: ${error.cause}`),
        ),
      async (call) => {
        const texts = ['/a', '/b', '/c'].map(async (path) => (await call(path)).text());
        equal(await Promise.all(texts), ['shared', 'shared', 'shared']);
      },
    );
  });
}
