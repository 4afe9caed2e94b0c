// Runs the recipes of docs/sign.md. The server checks each with another library than the client's.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Sha256 } from '@aws-crypto/sha256-js';
import { SignatureV4 } from '@smithy/signature-v4';
import { hawser } from 'hawser';
import { form, retry } from 'hawser/addons';
import { nodeTransport } from 'hawser/node';
import { load } from './load.mjs';
import { serve } from './serve.mjs';

async function checkAll(context, addon, isRight) {
  const { url, requests } = await serve(context, async (request, count) => {
    if (!(await isRight(request))) return { status: 403 };
    return [{ json: 'ok' }, { status: 503 }, { status: 307, headers: { location: '/b?c=d e' } }][
      count % 3
    ];
  });
  for (const transport of [fetch, nodeTransport()]) {
    const api = hawser(url)
      .transport(transport)
      .addon(addon, form(), retry({ delay: () => 0 }));
    const target = api.url('/a/{id}', { id: 'é 1' }).query({ z: 1, a: "x y'*" });
    assert.equal(await target.get().json(), 'ok');
    assert.equal(await target.put({ name: 'é' }).json(), 'ok');
    assert.equal(
      await target
        .formData({ file: new Blob([Uint8Array.of(0, 255)]) })
        .put()
        .json(),
      'ok',
    );
  }
  assert.equal(requests.length, 18);
}

test('the HMAC recipe', async (context) => {
  const { hmac } = await load('docs/sign.md', 'hmac.ts');
  await checkAll(context, hmac('secret'), async ({ method, url, headers, body }) => {
    const mac = new Sha256('secret');
    mac.update(
      Buffer.concat([Buffer.from(`${headers['x-timestamp']}\n${method}\n${url}\n`), body]),
    );
    return Buffer.from(await mac.digest()).toString('hex') === headers['x-signature'];
  });
});

test('the SigV4 recipe', async (context) => {
  const { sigV4 } = await load('docs/sign.md', 'sigv4.ts');
  const credentials = { accessKeyId: 'id', secretAccessKey: 'secret' };
  const place = { region: 'eu-north-1', service: 'execute-api' };
  const checker = new SignatureV4({ ...place, credentials, sha256: Sha256, applyChecksum: false });
  await checkAll(
    context,
    sigV4({ ...credentials, ...place }),
    async ({ method, url, headers, body }) => {
      const names = /SignedHeaders=([^,]+)/.exec(headers.authorization)[1].split(';');
      const { pathname, searchParams } = new URL(url, 'http://a');
      const signed = Object.fromEntries(names.map((name) => [name, headers[name]]));
      const signingDate = new Date(
        headers['x-amz-date'].replace(/(....)(..)(..T..)(..)/, '$1-$2-$3:$4:'),
      );
      const request = {
        method,
        path: pathname,
        query: Object.fromEntries(searchParams),
        headers: signed,
        body,
      };
      return (
        (await checker.sign(request, { signingDate })).headers.authorization ===
        headers.authorization
      );
    },
  );
});

test("the recipe for S3's unsigned payload", async (context) => {
  const { s3 } = await load('docs/sign.md', 's3.ts');
  const credentials = { accessKeyId: 'id', secretAccessKey: 'secret' };
  const { url, requests } = await serve(context, () => ({ json: 'ok' }));
  const api = hawser(url).addon(s3({ ...credentials, region: 'eu-north-1' }));
  await api.put(new Blob(['cargo']), '/bucket/key').json();

  const [{ headers, body }] = requests;
  const names = /SignedHeaders=([^,]+)/.exec(headers.authorization)[1].split(';');
  const checker = new SignatureV4({
    region: 'eu-north-1',
    service: 's3',
    credentials,
    sha256: Sha256,
  });
  const signingDate = new Date(
    headers['x-amz-date'].replace(/(....)(..)(..T..)(..)/, '$1-$2-$3:$4:'),
  );
  const signed = Object.fromEntries(names.map((name) => [name, headers[name]]));
  const expected = await checker.sign(
    { method: 'PUT', path: '/bucket/key', headers: signed },
    { signingDate },
  );
  assert.equal(headers.authorization, expected.headers.authorization);
  assert.deepEqual([headers['x-amz-content-sha256'], String(body)], ['UNSIGNED-PAYLOAD', 'cargo']);
});
