import {
  clientCredentials,
  cookies,
  form,
  hedge,
  jsonPart,
  queryStyle,
  sign,
  xsrf,
} from 'hawser/addons';
import { equal, ok, test, testOn } from '../harness.mjs';
import { host, plan } from '../host.mjs';

test('clientCredentials gets a token, and another after a 401', async () => {
  const issuer = await plan({ json: { access_token: 'a' } }, { json: { access_token: 'b' } });
  const { api } = await plan({ token: 'b', json: 1 });
  const addon = clientCredentials({ tokenUrl: issuer.url, clientId: 'a', clientSecret: 'é' });
  equal(await api.addon(addon).get().json(), 1);
  equal((await issuer.requests())[1].headers.authorization, `Basic ${btoa('a:%C3%A9')}`);
});

test('sign sees the very bytes of a form in a style, with a JSON part', async () => {
  const { api, requests } = await plan({});
  let seen;
  const signer = ({ body }) => ((seen = new TextDecoder().decode(body)), { 'x-size': body.length });
  await api
    .addon(sign(signer), form(), queryStyle({ arrays: 'comma' }))
    .query({ a: ['1,2', 3] })
    .formData({ tags: [1, 2], meta: jsonPart({ b: 'é' }) })
    .post()
    .text();
  const [{ url, body, size, headers }] = await requests();
  equal([url.split('?')[1], body, String(size)], ['a=1%2C2,3', seen, headers['x-size']]);
  ok(/\r\n1,2\r\n[^]*application\/json[^]*\{"b":"é"\}/.test(body), body);
});

test('hedge takes the second answer, and cancels the first request', async () => {
  const { api, closed } = await plan({ end: 'silence' }, { json: 2 });
  const { data, response } = await api
    .addon(hedge({ delay: 200 }))
    .get()
    .jsonWithResponse();
  equal([data, response.status], [2, 200]);
  await closed();
});

testOn('browser')("xsrf copies the page's cookie for its own origin alone", async () => {
  const { api, otherUrl, requests } = await plan({
    headers: { 'access-control-allow-origin': host.origin },
  });
  globalThis.document.cookie = 'XSRF-TOKEN=a%3D; Path=/';
  await api.addon(xsrf()).post().text();
  await api.addon(xsrf()).base(otherUrl).post().text();
  globalThis.document.cookie = 'XSRF-TOKEN=; Path=/; Max-Age=0';
  equal(
    (await requests()).map(({ headers }) => headers['x-xsrf-token']),
    ['a=', undefined],
  );
});

testOn('server')("xsrf copies a jar's cookie", async () => {
  const { api, requests } = await plan({});
  const jar = { getCookieString: () => 'XSRF-TOKEN=a', setCookie() {} };
  await api.addon(cookies(jar), xsrf()).post().text();
  equal((await requests())[0].headers['x-xsrf-token'], 'a');
});
