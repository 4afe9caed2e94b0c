import { expect, test } from '@jest/globals';
import { toCurl } from 'hawser/addons';
import { fullTest, withLogin } from '../support/build.js';
import { client } from '../support/client.js';
import { rejection, serve, status } from '../support/server.js';

// test/integration/servers/curl.test.ts runs the commands.
async function requestOf(send) {
  const { url } = await serve(status(400));
  return (await rejection(send(client(url), url))).request;
}

const formOf = (fields) => {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) form.append(name, value);
  return form;
};

fullTest('header and query values are hidden, unless redact is false', async () => {
  const request = await requestOf((api, url) =>
    api
      .base(withLogin(url, 'mate:rope') + '/a?bare')
      .headers({ cookie: 'c=1', 'x-ship': 'tøy', 'x-empty': '' })
      .accept('text/csv')
      .query({ q: 'knot' })
      .get(),
  );
  const before = JSON.stringify(request);
  const hidden = toCurl(request);
  for (const name of ['authorization', 'cookie', 'x-ship'])
    expect(hidden).toContain(`'${name}: REDACTED'`);
  expect(hidden).toMatch(
    /'accept: text\/csv'.* --url 'http:\/\/127[\d.:]+\/a\?REDACTED&q=REDACTED'$/,
  );
  const shown = toCurl(request, { redact: false });
  for (const part of [btoa('mate:rope'), 'c=1', "'x-empty;'", 't\\370y', '?bare&q=knot'])
    expect(shown).toContain(part);
  expect(JSON.stringify(request)).toBe(before);
});

test.each([
  [
    '{"a":{"password":"x\\"y"},"id":12345678901234567890}',
    '{"a":{"password":"REDACTED"},"id":12345678901234567890}',
  ],
  ['{"pin": -1.5e3, "spin": 1}', '{"pin":"REDACTED", "spin": 1}'],
  ['{"credentials":{"user":"a","value":["}"]},"b":1}', '{"credentials":"REDACTED","b":1}'],
  ['{"tokens":["a]b",["c"]],"b":"token"}', '{"tokens":"REDACTED","b":"token"}'],
  ['{"secret":"cut short', '{"secret":"REDACTED"'],
  ['token: plain text', 'token: plain text'],
])('the body %s is shown as %s', async (body, shown) => {
  expect(toCurl(await requestOf((api) => api.post(body)))).toContain(`--data-raw '${shown}'`);
});

test.each([
  ['a=b%20c~&p%61ssword=x=y&token', 'a=b%20c~&p%61ssword=REDACTED&token'],
  ['{"pin":1}', '{"pin":"REDACTED"}'],
])('the form text %s is shown as %s', async (body, shown) => {
  const request = await requestOf((api) =>
    api.content('application/x-www-form-URLencoded').post(body),
  );
  expect(toCurl(request)).toContain(`'${shown}'`);
});

test.each([
  ['URLSearchParams', (fields) => new URLSearchParams(fields)],
  ['FormData', formOf],
])('secret fields of %s are hidden, also inside JSON', async (_, make) => {
  const body = make({ ship: 'tugboat', apiKey: 'hush', meta: '{"token":"hush"}' });
  const request = await requestOf((api) => api.post(body));
  expect(toCurl(request)).toContain('tugboat');
  expect(toCurl(request)).not.toContain('hush');
  expect(toCurl(request, { redact: false }).match(/hush/g)).toHaveLength(2);
});

fullTest.each([
  ['--head', (api) => api.head()],
  ['--compressed', (api) => api.headers({ 'accept-encoding': 'gzip' }).get()],
  ["--request 'POST' --header 'content-length: 0'", (api) => api.post()],
  ["printf '\\000\\377'", (api) => api.post(new Uint8Array([0, 255]))],
  ['test -r body-1 && { cat body-1; } | ', (api) => api.post(new File(['a'], '../a'))],
  ['test -r body-1 && { cat body-1; } | ', (api) => api.post(() => 'a')],
])('a command has %s (%#)', async (part, send) => {
  expect(toCurl(await requestOf(send))).toContain(part);
});

test('an auth function that never ran is left out', async () => {
  const request = await requestOf((api) => api.get());
  expect(toCurl({ ...request, headers: { authorization: () => 'a' } })).not.toContain('--header');
});

fullTest('bad arguments are refused', async () => {
  const request = await requestOf((api) => api.get());
  for (const bad of [undefined, request.url, { url: request.url }])
    expect(() => toCurl(bad)).toThrow(/error\.request/);
  expect(() => toCurl(request, { redact: 'no' })).toThrow(TypeError);
});
