import { readFileSync, rmSync } from 'node:fs';
import { posix } from 'node:path';
import typescript from '@rollup/plugin-typescript';
import { addons, entryPoints } from './scripts/entry-points.mjs';

const undiciLoader = 'addons/node/load-undici.cjs';

/** Completes a format's folder: its declarations, its module kind, and an entry for each addon. */
function completeFolder(format) {
  return {
    name: 'complete-folder',
    generateBundle(_options, bundle) {
      const emit = (path, source) =>
        this.emitFile({ type: 'asset', fileName: `${format}/${path}`, source });

      // The compiler runs once. Its declarations suit both formats, since TypeScript takes their
      // module kind from the nearest package.json.
      for (const [fileName, file] of Object.entries(bundle)) {
        if (!fileName.startsWith('types/')) continue;
        delete bundle[fileName];
        emit(posix.relative('types', fileName), file.source);
      }

      emit(undiciLoader, readFileSync(undiciLoader, 'utf8'));

      // Bundlers read `sideEffects` from the nearest package.json too.
      const manifest = { type: format === 'esm' ? 'module' : 'commonjs', sideEffects: false };
      emit('package.json', `${JSON.stringify(manifest)}\n`);

      // One pattern in `exports` then serves every addon, whether it is a file or a folder.
      for (const { name, module } of addons) {
        const reexport = `export * from '../${module}.js';\n`;
        const rerequire = `module.exports = require('../${module}.js');\n`;
        emit(`entries/${name}.js`, format === 'esm' ? reexport : rerequire);
        emit(`entries/${name}.d.ts`, reexport);
      }
    },
  };
}

// Runs once the source has compiled, so a failed build leaves the last good one in place.
const removeOldBuild = {
  name: 'remove-old-build',
  buildEnd(error) {
    if (!error) rmSync('dist', { recursive: true, force: true });
  },
};

export default {
  input: Object.fromEntries(entryPoints.map(({ module }) => [module, `${module}.ts`])),
  external: (id) => /^(@|node:|[\w-]+(\/|$))|\.cjs$/.test(id) && !id.endsWith('.ts'),
  // The CommonJS file is copied beside the module that imports it.
  makeAbsoluteExternalsRelative: false,
  // As package.json promises. Bare imports would remain otherwise, and users' bundlers warn of them.
  treeshake: { moduleSideEffects: false },
  plugins: [
    typescript({
      noEmitOnError: true,
      compilerOptions: {
        noEmit: false,
        declaration: true,
        outDir: 'dist',
        declarationDir: 'dist/types',
      },
    }),
    removeOldBuild,
  ],
  output: ['esm', 'cjs'].map((format) => ({
    format,
    dir: 'dist',
    entryFileNames: `${format}/[name].js`,
    preserveModules: true,
    preserveModulesRoot: '.',
    generatedCode: 'es2015',
    plugins: [completeFolder(format)],
  })),
};
