import { readFileSync, rmSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import terser from '@rollup/plugin-terser';
import typescript from '@rollup/plugin-typescript';
import { addons, entryPoints } from './scripts/entry-points.mjs';

const undiciLoader = 'addons/node/load-undici.cjs';

/** The declaration files that an entry point leads to. */
function declarationsInUse(bundle) {
  const reached = new Set(entryPoints.map(({ module }) => `types/${module}.d.ts`));
  for (const fileName of reached) {
    const source = bundle[fileName]?.source ?? '';
    for (const [, path] of source.matchAll(/(?:from |import\()['"](\..*?)\.js['"]/g))
      reached.add(posix.join(fileName, '..', `${path}.d.ts`));
  }
  return reached;
}

/** The compiler indents by four spaces, and the source by two. No text in the source depends on its indentation. */
const narrow = (code) => code.replace(/^( {4})+/gm, (indent) => indent.slice(indent.length / 2));

/** Completes a format's folder: its declarations, its module kind, and an entry for each addon. */
function completeFolder(format) {
  return {
    name: 'complete-folder',
    generateBundle(_options, bundle) {
      const emit = (path, source) =>
        this.emitFile({ type: 'asset', fileName: `${format}/${path}`, source });

      const reached = declarationsInUse(bundle);
      const hasTypes = format === 'esm' || format === 'cjs';
      // The declarations suit both formats, since TypeScript takes their
      // module kind from the nearest package.json.
      for (const [fileName, file] of Object.entries(bundle)) {
        if (!fileName.startsWith('types/')) continue;
        delete bundle[fileName];
        if (hasTypes && reached.has(fileName))
          emit(posix.relative('types', fileName), narrow(file.source));
      }

      if (format !== 'small') emit(undiciLoader, readFileSync(undiciLoader, 'utf8'));

      // Bundlers read `sideEffects` from the nearest package.json too.
      const manifest = { type: format === 'cjs' ? 'commonjs' : 'module', sideEffects: false };
      emit('package.json', `${JSON.stringify(manifest)}\n`);

      // One pattern in `exports` then serves every addon, whether it is a file or a folder.
      for (const { name, module } of addons) {
        const reexport = `export * from '../${module}.js';\n`;
        const rerequire = `module.exports = require('../${module}.js');\n`;
        // In Node's build, one file holds all addons, so there the names are listed.
        const names = this.getModuleInfo(resolve(`${module}.ts`)).exports.join(', ');
        const sources = {
          esm: reexport,
          small: reexport,
          cjs: rerequire,
          node: `export { ${names} } from '../${name === 'telemetry' ? module : 'addons/index'}.js';\n`,
        };
        emit(`entries/${name}.js`, sources[format]);
        if (hasTypes) emit(`entries/${name}.d.ts`, reexport);
      }
    },
  };
}

/** Which of a few large files a module goes into. `telemetry` stays apart, as it needs a peer. */
function chunkOf(id) {
  const path = posix.relative(process.cwd().replaceAll('\\', '/'), id.replaceAll('\\', '/'));
  if (path.startsWith('src/')) return 'src/all';
  if (path.startsWith('addons/node/')) return 'addons/node/all';
  if (/^addons\/(kit|common)\b/.test(path)) return 'addons/kit/all';
  return path === 'addons/telemetry.ts' ? undefined : 'addons/all';
}

/** Names and lines stay, so a stack trace reads well without a source map. */
const withoutComments = () =>
  terser({
    compress: false,
    mangle: false,
    ecma: 2022,
    format: { beautify: true, indent_level: 2, comments: false, preserve_annotations: true },
    maxWorkers: 2,
  });

/** @param isReadable One build keeps the comments of the source, for an editor's "go to source definition". */
const outputOf = (folder, format, isReadable = false) => ({
  format,
  dir: 'dist',
  entryFileNames: `${folder}/[name].js`,
  generatedCode: { preset: 'es2015', symbols: false },
  plugins: [
    isReadable ? { name: 'narrow', renderChunk: narrow } : withoutComments(),
    completeFolder(folder),
  ],
});

// Runs once the source has compiled, so a failed build leaves the last good one in place.
const removeOldBuild = {
  name: 'remove-old-build',
  buildEnd(error) {
    if (!error) rmSync('dist', { recursive: true, force: true });
  },
};

/** With `FULL` known to be false, Rollup leaves out all that it guards. */
const smallBuild = {
  name: 'small-build',
  // Rollup folds a literal everywhere, but an imported constant only in some places.
  transform: (code) => ({
    code: code.replace(/^import \{ FULL \}.*/m, '').replace(/(?<!const )\bFULL\b/g, 'false'),
    map: null,
  }),
};

const inputsOf = (entries) => ({
  input: Object.fromEntries(entries.map(({ module }) => [module, `${module}.ts`])),
  external: (id) => /^(@|node:|[\w-]+(\/|$))|\.cjs$/.test(id) && !id.endsWith('.ts'),
  // The CommonJS file is copied beside the module that imports it.
  makeAbsoluteExternalsRelative: false,
  // As package.json promises. Bare imports would remain otherwise, and users' bundlers warn of them.
  treeshake: { moduleSideEffects: false },
});

const compile = (options) =>
  typescript({
    noEmitOnError: true,
    compilerOptions: { noEmit: false, outDir: 'dist', ...options },
  });

// A file for each module, so that a bundler takes only what is used.
const byModule = { preserveModules: true, preserveModulesRoot: '.' };

export default [
  {
    ...inputsOf(entryPoints),
    plugins: [compile({ declaration: true, declarationDir: 'dist/types' }), removeOldBuild],
    output: [
      { ...outputOf('esm', 'esm', true), ...byModule },
      { ...outputOf('cjs', 'cjs'), ...byModule },
      // Node takes half a millisecond to import each file, so it gets a few large ones.
      {
        ...outputOf('node', 'esm'),
        manualChunks: chunkOf,
        // Rollup would name the chunk of all addons after the first, and stacks would show that.
        entryFileNames: ({ moduleIds }) =>
          moduleIds.length && chunkOf(moduleIds[0]) === 'addons/all'
            ? 'node/addons/all.js'
            : 'node/[name].js',
        chunkFileNames: 'node/[name].js',
        minifyInternalExports: false,
        hoistTransitiveImports: false,
      },
    ],
  },
  {
    ...inputsOf(entryPoints.filter(({ specifier }) => specifier !== 'hawser/node')),
    // Rollup would keep all that a `try` can reach, such as the rules for options, which this build does not check.
    treeshake: { moduleSideEffects: false, tryCatchDeoptimization: false },
    plugins: [
      compile(),
      smallBuild,
      // Folds the named constants and conditions of the source, which esbuild's minifier would keep. Names stay.
      terser({
        module: true,
        ecma: 2022,
        mangle: false,
        compress: { passes: 2, inline: false, reduce_funcs: false },
        format: { beautify: true, indent_level: 2, preserve_annotations: true },
        maxWorkers: 2,
      }),
    ],
    output: { ...outputOf('small', 'esm'), ...byModule },
  },
];
