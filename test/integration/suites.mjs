// The slow suites. Each runs against the built package, unless it says otherwise.
import { readdirSync } from 'node:fs';
import { installIfMissing } from '../../scripts/install.mjs';

const at = (path) => `test/integration/${path}`;
const install = (folder, options) => () => installIfMissing(at(folder), options);

// Each of these gives the arguments for `node`. What follows a suite's name on the command line is added.
const script = (path, ...args) => [at(path), ...args];
const tsc = (project) => ['node_modules/typescript/bin/tsc', '--project', project];
const jest = (...args) => [
  '--experimental-vm-modules',
  '--no-warnings=ExperimentalWarning',
  'node_modules/jest/bin/jest.js',
  ...args,
];
const testsIn = (...folders) => [
  '--test',
  '--test-concurrency=1',
  '--test-reporter=spec',
  ...folders.flatMap((folder) =>
    readdirSync(new URL(folder, import.meta.url))
      .filter((name) => name.endsWith('.test.mjs'))
      .map((name) => at(`${folder}/${name}`)),
  ),
];

const installRuntimes = install('runtimes', { runsScripts: true });

/** A step is a function to call, or the arguments for `node`. The quickest suites come first. */
export const SUITES = {
  api: {
    about: 'The exports match api/public-api.md. --write updates that.',
    steps: [script('api/run.mjs')],
  },
  types: {
    about: 'What must compile and what must not, and what an editor shows',
    steps: [tsc(at('types')), testsIn('types')],
  },
  docs: {
    about: "The manual's snippets, links and recipes, and the small examples",
    steps: [install('setups'), testsIn('docs')],
  },
  examples: {
    about: 'The SPARQL addon compiles and runs',
    steps: [tsc('examples/sparql'), tsc('test/examples/sparql'), ['examples/sparql/dist/demo.js']],
  },
  openapi: {
    about: "Typed calls to GitHub's API. Its description is 440 MB.",
    steps: [script('openapi/run.mjs')],
  },
  cache: {
    about: 'The public suite http-cache-tests. --failures lists those that fail.',
    steps: [install('cache'), script('cache/run.mjs')],
  },
  model: {
    about: 'The seven rules on 1,000 draws, on the source. Takes --draws and --first.',
    steps: [script('model/run.mjs')],
  },
  'model-faults': {
    about: 'The model test finds the known faults of 0.1.0, and each rule broken on purpose',
    steps: [script('model/run.mjs', '--release'), script('model/run.mjs', '--sabotage')],
  },
  servers: {
    about: 'nginx, Redis, httpbin, tinyproxy and curl, which must be installed',
    steps: [jest('--config', at('servers/jest.config.mjs'))],
  },
  package: {
    about: 'The tarball, and installs from it and from git',
    steps: [testsIn('package')],
  },
  setups: {
    about: 'Bundlers, test tools, and each row of the guides for moving over',
    steps: [install('setups'), testsIn('setups', 'setups/guides')],
  },
  hosts: {
    about: 'Next.js, SvelteKit, Nuxt, workerd, Expo, Vite in Chromium, and other compilers',
    steps: [
      install('hosts'),
      install('hosts/next-oldest'),
      script('hosts/install.mjs'),
      testsIn('hosts'),
    ],
  },
  released: {
    about: "The manual of 0.3.0 after the changelog's steps, and each release's cache entries",
    steps: [install('setups'), testsIn('released')],
  },
  runtimes: {
    about: 'Other releases of Node, Bun, Deno, workerd, Chromium and Firefox. A name runs one.',
    steps: [installRuntimes, script('runtimes/run.mjs')],
  },
  undici: {
    about: 'nodeTransport() on other releases of undici and Node, on the source',
    steps: [installRuntimes, script('runtimes/undici.mjs')],
  },
  matrix: {
    about: 'The tests of npm test on the other transport, and on the small build, on the source',
    steps: [jest('--ignoreProjects', 'fetch', 'node', '--maxWorkers=4')],
  },
};
