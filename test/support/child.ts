import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { build, type BuildOptions, type Plugin } from 'esbuild';

const root = fileURLToPath(new URL('../..', import.meta.url));

export const smallBuild: Plugin = {
  name: 'small-build',
  setup: (bundler) =>
    bundler.onLoad({ filter: /host.build\.ts$/ }, () => ({
      contents: 'export const FULL = false;',
    })),
};

/** Bundles a module with the source of Hawser. Paths in it start at the project's root. */
export async function bundle(contents: string, options: BuildOptions = {}): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: root },
    absWorkingDir: root,
    alias: {
      hawser: './src/index.ts',
      'hawser/addons': './addons/index.ts',
      'hawser/kit': './addons/kit/index.ts',
      'hawser/node': './addons/node/index.ts',
    },
    define: {
      'globalThis.TRANSPORT': JSON.stringify(globalThis.TRANSPORT),
    },
    plugins: globalThis.BUILD === 'small' ? [smallBuild] : [],
    bundle: true,
    // The usual banner for CommonJS inside an ES bundle.
    banner: options.format
      ? {}
      : { js: `const require = (await import('node:module')).createRequire(import.meta.url);` },
    packages: 'external',
    platform: 'node',
    format: 'esm',
    target: 'es2022',
    write: false,
    ...options,
  });
  return outputFiles[0].text;
}

const prelude = `
  import { client } from './test/support/client.ts';
  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const collect = async () => { gc(); await sleep(10); };
  const print = (value) => console.log(JSON.stringify(value));
`;

/**
 * Runs a script in a Node process of its own, for what Jest hides: unhandled rejections, garbage
 * collection, exit. The script has `client`, `sleep(ms)`, `collect()` and `print(value)`.
 * `code` is null if the process did not end by itself.
 */
export async function runChild(
  script: string,
): Promise<{ code: number | null; stdout: string; stderr: string }> {
  const source = await bundle(prelude + script);
  return new Promise((resolve) => {
    const child = execFile(
      process.execPath,
      ['--expose-gc', '--input-type=module'],
      { cwd: root, timeout: 15_000 },
      (_, stdout, stderr) => resolve({ code: child.exitCode, stdout, stderr }),
    );
    child.stdin.end(source);
  });
}

/** What a script passed to `print`. Fails unless it ended cleanly and by itself. */
export async function printedBy(script: string): Promise<any> {
  const { code, stdout, stderr } = await runChild(script);
  if (code !== 0 || stderr) throw new Error(`The script ended with ${code}: ${stderr}`);
  return JSON.parse(stdout);
}
