// The method of bench/size.mjs: esbuild --minify for a browser, then gzip at level 9.
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

const programs = {
  Hawser: [`export { hawser } from 'hawser';`, `export { retry } from 'hawser/addons';`],
  ky: [`export { default } from 'ky';`, ''],
  wretch: [
    `export { default } from 'wretch';`,
    `export { retry } from 'wretch/middlewares';
     export { default as abort } from 'wretch/addons/abort';
     export { default as query } from 'wretch/addons/queryString';`,
  ],
  ofetch: [`export { ofetch } from 'ofetch';`, ''],
  axios: [`export { default } from 'axios';`, `export { default as retry } from 'axios-retry';`],
};

async function gzipped(name, contents) {
  const { outputFiles } = await build({
    stdin: {
      contents,
      resolveDir: fileURLToPath(new URL(name === 'Hawser' ? '../../' : '../', import.meta.url)),
    },
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    write: false,
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}

export const sizes = {
  'The client alone': (_, name) => gzipped(name, programs[name][0]),
  'With retries, timeouts and queries': (_, name) => gzipped(name, programs[name].join('\n')),
};
