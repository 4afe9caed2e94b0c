// The cache entries that each release has stored open in today's build.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { serve } from '../docs/serve.mjs';
import { RELEASES, unpack } from './releases.mjs';

function importFrom(release, module) {
  const outfile = join(release, 'built', `${module}.cjs`);
  buildSync({
    entryPoints: [join(release, `${module}.ts`)],
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    bundle: true,
    packages: 'external',
    platform: 'node',
    outfile,
  });
  return createRequire(import.meta.url)(outfile);
}

for (const version of Object.keys(RELEASES)) {
  const release = unpack(version, 'src', 'addons');
  const importReleased = (module) => importFrom(release, module);

  test(`${version}: the cache entries that it stores open whole`, async (context) => {
    const { url, requests } = await serve(context, ({ url, headers }) => {
      const text = Buffer.from(`é\0${url} ${headers.authorization} ${headers['accept-language']}`);
      const own = { 'cache-control': 'max-age=600', vary: 'Accept-Language', etag: '"1"' };
      if (url === '/gzip')
        return { headers: { ...own, 'content-encoding': 'gzip' }, text: gzipSync(text) };
      return { status: url === '/missing' ? 404 : 200, headers: own, text };
    });
    const stored = new Map();
    const store = {
      get: (key) => JSON.parse(stored.get(key) ?? null),
      set: (key, value) => void stored.set(key, JSON.stringify(value)),
      delete: (key) => stored.delete(key),
    };

    async function readAll({ hawser }, { cache }, transport) {
      const plain = hawser(url)
        .acceptStatus(() => true)
        .addon(cache({ store, onError: assert.ifError }));
      const api = transport ? plain.transport(transport) : plain;
      const read = ({ response, bytes }) => [
        response.status,
        response.headers.get('etag'),
        [...bytes],
      ];
      const answers = [];
      for (const user of [
        api,
        api.auth('Bearer a'),
        api.auth('Bearer b').headers({ 'accept-language': 'nb' }),
      ])
        for (const path of ['/plain?a=1', '/gzip', '/missing'])
          answers.push(await user.get(path).read(read));
      return answers;
    }

    const written = await readAll(importReleased('src/index'), importReleased('addons/index'));
    const today = await Promise.all([import('hawser'), import('hawser/addons')]);
    const { nodeTransport } = await import('hawser/node');
    for (const transport of [undefined, nodeTransport()])
      assert.deepEqual(await readAll(...today, transport), written);
    assert.equal(requests.length, written.length);
  });

  test(`${version}: an entry whose key lacks a header answers only if its Vary names that`, async (context) => {
    const { url } = await serve(context, ({ url, headers }, count) => ({
      headers: { 'cache-control': 'max-age=600', ...(url === '/varied' && { vary: 'X-Org' }) },
      text: `${headers['x-org']} ${count}`,
    }));
    const store = new Map();
    const ask = ({ hawser }, { cache }, path, org) =>
      hawser(url)
        .auth('Bearer a')
        .headers({ 'x-org': org })
        .addon(cache({ store }))
        .get(path)
        .text();
    const then = [importReleased('src/index'), importReleased('addons/index')];
    const today = await Promise.all([import('hawser'), import('hawser/addons')]);
    const [varied, plain] = [await ask(...then, '/varied', 'a'), await ask(...then, '/plain', 'a')];
    assert.equal(await ask(...today, '/varied', 'a'), varied);
    assert.notEqual(await ask(...today, '/plain', 'a'), plain);
    for (const path of ['/varied', '/plain']) assert.match(await ask(...today, path, 'b'), /^b /);
  });
}
