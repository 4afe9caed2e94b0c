import { Readable } from 'node:stream';
import { expect, test } from '@jest/globals';
import { form, redirects, retry } from 'hawser/addons';
import { fullTest } from '../support/build.js';
import { client } from '../support/client.js';
import { rejection, reply, sequence, serve, stall, status, until } from '../support/server.js';

const connect = (server) => client(server.url).addon(form());
const fieldsOf = async ({ body, headers }): Promise<any[]> => [
  ...(await new Response(body, { headers }).formData()),
];
const describeFile = async ([key, file]) => [key, file.name, file.type, await file.text()];

describeBoth('formData', /^multipart\/form-data; boundary=/);
describeBoth('formUrl', /^application\/x-www-form-urlencoded/);

function describeBoth(method, type) {
  test(`${method} repeats lists, nests objects and skips only null and undefined`, async () => {
    const server = await serve();
    const values = {
      tags: ['a&b', null, 'tøy +'],
      ship: { crew: { size: 0 }, gone: undefined },
      built: new Date(0),
      sunk: false,
      note: '',
      none: null,
    };
    await connect(server)[method](values).post().text();
    expect(await fieldsOf(server.requests[0])).toEqual([
      ['tags', 'a&b'],
      ['tags', 'tøy +'],
      ['ship[crew][size]', '0'],
      ['built', '1970-01-01T00:00:00.000Z'],
      ['sunk', 'false'],
      ['note', ''],
    ]);
  });

  test(`${method} replaces an inherited content type, and leaves none behind`, async () => {
    const server = await serve();
    const api = connect(server).content('text/csv')[method]({ a: 1 });
    await api.post().text();
    await connect(server)[method]({ a: 1 }).json(1).post().text();
    expect(server.requests[0].headers['content-type']).toMatch(type);
    expect(server.requests[1].headers['content-type']).toBe('application/json');
  });

  test(`${method} obeys catchers, timeout and signal`, async () => {
    const server = await serve(sequence(status(404), stall()));
    const api = connect(server)[method]({ a: 1 });
    expect(
      await api
        .notFound(() => 'none')
        .post()
        .text(),
    ).toBe('none');
    const controller = new AbortController();
    const aborted = rejection(api.signal(controller.signal).post());
    await until(() => server.requests[1]);
    controller.abort('stop');
    expect(await aborted).toBe('stop');
    expect((await rejection(api.timeout(20).post())).name).toBe('TimeoutError');
  });

  fullTest(`${method} refuses at once what a form cannot hold`, () => {
    const api = connect({ url: 'http://127.0.0.1' });
    expect(() => api[method](method === 'formData' ? 'a=1' : 1)).toThrow(/A form/);
    expect(() => api[method]({ log: Readable.from([]) })).toThrow(/"log"/);
    expect(() => api[method]({ a: { b: () => 1 } })).toThrow(/"a\[b\]"/);
  });
}

test('formUrl points to formData for a file', () => {
  expect(() => client().addon(form()).formUrl({ photo: new Blob() })).toThrow(/"photo".*formData/);
});

fullTest('files keep their name and type, through a retry and a 307', async () => {
  const server = await serve(sequence(status(503), status(307, { location: '/b' }), reply()));
  const files = [
    new File(['one'], 'tøy.txt', { type: 'text/plain' }),
    new Blob(['two'], { type: 'a/b' }),
  ];
  await connect(server)
    // By itself, Node's fetch follows a 307 with a new boundary under the old Content-Type.
    .addon(retry({ delay: () => 0 }), redirects())
    .formData({ files, raw: { bytes: Buffer.from('three') } })
    .put()
    .text();
  expect(server.requests).toHaveLength(3);
  for (const request of server.requests) {
    expect(await Promise.all((await fieldsOf(request)).map(describeFile))).toEqual([
      ['files', 'tøy.txt', 'text/plain', 'one'],
      ['files', 'blob', 'a/b', 'two'],
      ['raw[bytes]', 'blob', 'application/octet-stream', 'three'],
    ]);
  }
});

test('a URL-encoded form survives a retry', async () => {
  const server = await serve(sequence(status(503), reply()));
  await connect(server)
    .addon(retry({ delay: () => 0 }))
    .formUrl({ a: 1 })
    .put()
    .text();
  expect(server.requests.map(({ body }) => String(body))).toEqual(['a=1', 'a=1']);
});
