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
  ['{"a":{"ssn":"x\\"y"},"id":12345678901234567890}', '{"a":{"ssn":"REDACTED"},"id":"REDACTED"}'],
  [
    '{"pin" : -1.5e3, "on": true, "no": null}',
    '{"pin" : "REDACTED", "on": "REDACTED", "no": null}',
  ],
  ['["a\\":", ["{\\"b\\":1}"]]', '["REDACTED", ["REDACTED"]]'],
  ['{"secret":"cut short', 'REDACTED'],
  ['token: plain text', 'REDACTED'],
  ['<hush>', 'REDACTED'],
  [
    '<a xmlns="urn:a" id="7"><b>1</b> <c/></a>',
    '<a xmlns="urn:a" id="REDACTED"><b>REDACTED</b> <c/></a>',
  ],
  ['<a><![CDATA[<hush/>]]><!-- <hush/> --></a>', '<a>REDACTED</a>'],
])('the body %s is shown as %s', async (body, shown) => {
  expect(toCurl(await requestOf((api) => api.post(body)))).toContain(`--data-raw '${shown}'`);
});

test.each([
  ['a=b%20c~&p%61ssword=x=y&token', 'a=REDACTED&p%61ssword=REDACTED&REDACTED'],
  ['{"pin":1}', '{"pin":"REDACTED"}'],
  ['aHVzaA==&aHVzaGU=', 'REDACTED&REDACTED'],
])('the form text %s is shown as %s', async (body, shown) => {
  const request = await requestOf((api) =>
    api.content('application/x-www-form-URLencoded').post(body),
  );
  expect(toCurl(request)).toContain(`'${shown}'`);
});

test.each([
  ['URLSearchParams', (fields) => new URLSearchParams(fields)],
  ['FormData', formOf],
])('the values of %s are hidden, and its names shown', async (_, make) => {
  const body = make({ ship: 'tugboat', apiKey: 'hush', meta: '{"token":"hush"}' });
  const request = await requestOf((api) => api.post(body));
  expect(toCurl(request)).toContain('ship');
  expect(toCurl(request)).not.toMatch(/hush|tugboat/);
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
  expect(toCurl(await requestOf(send), { redact: false })).toContain(part);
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

test.each([
  ['bytes', () => Buffer.from('hush')],
  ["a file's name", () => formOf({ scan: new File(['a'], 'hush.pdf') })],
])('%s of the body are hidden', async (_, make) => {
  expect(toCurl(await requestOf((api) => api.post(make())))).not.toContain('hush');
});
