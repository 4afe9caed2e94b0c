// Runs Hawser on the JavaScript of React Native and Expo: their URL, FormData, fetch, Response and signals.
import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { build } from 'esbuild';
import removeFlowTypes from 'flow-remove-types';
import { run } from '../package/run.mjs';
import { here, runIn } from './apps.mjs';
import { startUpstream } from './upstream.mjs';

const VERSIONS = { expo: '57.0.34', 'react-native': '0.86.3' };
const generated = join(here, 'generated');

// Their tarballs alone, without the toolchains that they depend on.
for (const [name, version] of Object.entries(VERSIONS)) {
  const folder = join(generated, name);
  const tarball = `${name}-${version}.tgz`;
  if (existsSync(join(folder, tarball))) continue;
  mkdirSync(folder, { recursive: true });
  run(folder, 'npm', 'pack', '--silent', `${name}@${version}`);
  run(folder, 'tar', '-xzf', tarball, '--strip-components=1');
}

const onNode = {
  name: 'on-node',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /\/(ExpoFetchModule|createBlob)$/ }, () => ({
      path: join(here, 'native/bridge.js'),
    }));
    onLoad({ filter: /NativeBlobModule\.js$/ }, () => ({ contents: 'export default null' }));
    onLoad({ filter: /react-native.Libraries/ }, ({ path }) => ({
      contents: String(removeFlowTypes(readFileSync(path, 'utf8'), { all: true })),
    }));
  },
};
await build({
  entryPoints: [join(here, 'native/cases.js')],
  outfile: join(generated, 'native.mjs'),
  bundle: true,
  format: 'esm',
  external: ['node:*'],
  mainFields: ['module', 'main'],
  platform: 'neutral',
  tsconfigRaw: {},
  plugins: [onNode],
});

for (const [name, EXPO] of [
  ['React Native', ''],
  ['Expo', 'true'],
]) {
  test(name, async (context) => {
    const upstream = await startUpstream();
    context.after(upstream.close);
    assert.equal(
      await runIn('generated', ['native.mjs'], { API_URL: upstream.url, EXPO }),
      '16 passed\n',
    );
  });
}
