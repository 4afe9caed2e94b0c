import { readFileSync, rmSync } from 'node:fs';
import { posix, resolve } from 'node:path';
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

      // The compiler runs once. Its declarations suit all formats, since TypeScript takes their
      // module kind from the nearest package.json.
      for (const [fileName, file] of Object.entries(bundle)) {
        if (!fileName.startsWith('types/')) continue;
        delete bundle[fileName];
        if (format !== 'node') emit(posix.relative('types', fileName), file.source);
      }

      emit(undiciLoader, readFileSync(undiciLoader, 'utf8'));

      // Bundlers read `sideEffects` from the nearest package.json too.
      const manifest = { type: format === 'cjs' ? 'commonjs' : 'module', sideEffects: false };
      emit('package.json', `${JSON.stringify(manifest)}\n`);

      // One pattern in `exports` then serves every addon, whether it is a file or a folder.
      for (const { name, module } of addons) {
        const reexport = `export * from '../${module}.js';\n`;
        const rerequire = `module.exports = require('../${module}.js');\n`;
        // One addon's file stands for the chunk that holds them all, so here the names are listed.
        const names = this.getModuleInfo(resolve(`${module}.ts`)).exports.join(', ');
        const sources = {
          esm: reexport,
          cjs: rerequire,
          node: reexport.replace('*', `{ ${names} }`),
        };
        emit(`entries/${name}.js`, sources[format]);
        if (format !== 'node') emit(`entries/${name}.d.ts`, reexport);
      }
    },
  };
}

/** Which of a few large files a module goes into. `telemetry` stays apart, as it needs a peer. */
function chunkOf(id) {
  const path = posix.relative(process.cwd().replaceAll('\\', '/'), id.replaceAll('\\', '/'));
  if (path.startsWith('src/')) return 'src/all';
  if (path.startsWith('addons/node/')) return 'addons/node/all';
  if (/^addons\/(kit|tables)\b/.test(path)) return 'addons/kit/all';
  return path === 'addons/telemetry.ts' ? undefined : 'addons/all';
}

const outputOf = (folder, format) => ({
  format,
  dir: 'dist',
  entryFileNames: `${folder}/[name].js`,
  generatedCode: 'es2015',
  // The package ships the source once, for all three builds.
  sourcemap: true,
  sourcemapExcludeSources: true,
  // The compiler's maps count from `outDir`, which would lead one folder too far up.
  sourcemapPathTransform: (source) => source.replace(/^\.\.[\\/]/, ''),
  plugins: [completeFolder(folder)],
});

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
        sourceMap: true,
        outDir: 'dist',
        declarationDir: 'dist/types',
      },
    }),
    removeOldBuild,
  ],
  output: [
    // A file for each module, so that a bundler takes only what is used.
    { ...outputOf('esm', 'esm'), preserveModules: true, preserveModulesRoot: '.' },
    { ...outputOf('cjs', 'cjs'), preserveModules: true, preserveModulesRoot: '.' },
    // Node takes half a millisecond to import each file, so it gets a few large ones.
    {
      ...outputOf('node', 'esm'),
      manualChunks: chunkOf,
      chunkFileNames: 'node/[name].js',
      minifyInternalExports: false,
      hoistTransitiveImports: false,
    },
  ],
};
