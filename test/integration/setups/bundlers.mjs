import { join } from 'node:path';
import { promisify } from 'node:util';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import * as esbuild from 'esbuild';
import { rollup } from 'rollup';
import * as vite from 'vite';
import webpack from 'webpack';

const keptOf = ({ modules }) => Object.keys(modules).filter((path) => modules[path].renderedLength);

/** Each writes app.js into a folder, and gives its warnings and the modules that it kept. */
export const bundlersIn = (project) => ({
  async esbuild(input, folder) {
    const outfile = join(folder, 'app.js');
    const options = { bundle: true, minify: true, format: 'esm', metafile: true, outfile };
    const { warnings, metafile } = await esbuild.build({ ...options, entryPoints: [input] });
    const [{ inputs }] = Object.values(metafile.outputs);
    return { warnings, modules: Object.keys(inputs).filter((path) => inputs[path].bytesInOutput) };
  },

  async Rollup(input, folder) {
    const warnings = [];
    const onwarn = ({ message }) => warnings.push(message);
    const bundle = await rollup({ input, onwarn, plugins: [nodeResolve({ browser: true })] });
    const { output } = await bundle.write({ file: join(folder, 'app.js') });
    return { warnings, modules: keptOf(output[0]) };
  },

  async Vite(input, outDir) {
    const warnings = [];
    const { output } = await vite.build({
      root: project,
      customLogger: { ...vite.createLogger('error'), warn: (text) => warnings.push(text) },
      build: {
        outDir,
        emptyOutDir: false,
        rollupOptions: { input, output: { entryFileNames: 'app.js' } },
      },
    });
    return { warnings, modules: keptOf(output[0]) };
  },

  async webpack(entry, path) {
    const output = { path, filename: 'app.js' };
    const stats = await promisify(webpack)({ mode: 'production', context: project, entry, output });
    const { errors, warnings, modules } = stats.toJson();
    const kept = modules.filter(({ chunks }) => chunks?.length);
    return {
      warnings: [...errors, ...warnings].map(({ message }) => message),
      modules: kept.flatMap((module) => module.modules ?? module).map(({ name }) => name),
    };
  },
});
