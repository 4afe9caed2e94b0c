import { availableParallelism } from 'node:os';
import { bundleOf, entries } from './test/support/prebundle.mjs';

/** The folder of another release of undici to test with. test/runtimes/undici.mjs sets it. */
const undici = process.env.UNDICI;

/** Coverage is taken of the source itself. */
const fileOf = (name) =>
  process.argv.includes('--coverage') ? `<rootDir>/${entries[name]}.ts` : bundleOf(name);

const shared = {
  testEnvironment: 'node',
  testMatch: ['<rootDir>/test/**/*.test.ts'],
  // These run against the built package, each under a script of its own.
  testPathIgnorePatterns: [
    '<rootDir>/test/(real|released|types|runtimes|openapi|package|setups|docs)/',
  ],
  modulePathIgnorePatterns: [
    '<rootDir>/test/runtimes/',
    '<rootDir>/test/cache-suite/',
    '<rootDir>/test/openapi/',
    '<rootDir>/test/setups/',
    '<rootDir>/test/released/',
    '<rootDir>/bench/',
  ],
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: {
    ...Object.fromEntries(
      Object.keys(entries)
        .filter((name) => name !== 'lite')
        .map((name) => [`^${name}$`, fileOf(name)]),
    ),
    '^hawser-with-guards$': fileOf('hawser'),
    ...(undici && { '^undici(/.*)?$': `${undici}$1` }),
    // Source names its siblings by their built name. A package's own .js file is tried first.
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
  transform: { '\\.ts$': '<rootDir>/test/support/transform.mjs' },
};

/** One run of the suite. The files in test/support read the globals. */
const project = (transport, entry, ...skipped) => ({
  ...shared,
  displayName: `${entry} ${transport}`,
  globals: { TRANSPORT: transport, ENTRY: entry },
  moduleNameMapper: {
    ...shared.moduleNameMapper,
    ...(entry === 'lite' && { '^hawser$': fileOf('lite') }),
  },
  testPathIgnorePatterns: [
    ...shared.testPathIgnorePatterns,
    ...skipped.map((path) => `<rootDir>/test/${path}`),
  ],
});

/** What these check does not depend on the transport, so one run is enough. */
const WITHOUT_TRANSPORT = [
  'core/large-input',
  'guards/arguments',
  'addons/xhr',
  'addons/all-orders',
  'examples/sparql/round-trip',
  'model/',
];

const usual = [
  project('fetch', 'hawser', 'node/'),
  project('node', 'hawser', 'core/fetch/', ...WITHOUT_TRANSPORT),
  { ...project('fetch', 'lite'), testMatch: ['<rootDir>/test/core/**/*.test.ts'] },
  // The entry and the transport meet only where a body changes hands.
  {
    ...project('node', 'lite', 'guards/'),
    testMatch: ['<rootDir>/test/**/(cleanup|collection|uploads).test.ts'],
  },
];

/** For `npm run test:lite`: the addons' tests once more, over the kernel alone. */
const addonsOnLite = [project('fetch', 'lite', 'core/', 'node/', 'guards/', 'model/', 'chaos')];

const config = {
  projects: process.env.npm_lifecycle_event === 'test:lite' ? addonsOnLite : usual,
  globalSetup: '<rootDir>/test/support/prebundle.mjs',
  // Most tests wait for a socket or a timer, so there is room for more workers than cores.
  maxWorkers: Math.max(6, availableParallelism()),
  // Only to end a hang. With six workers on two cores, a test of 3 s can take 20.
  testTimeout: 60_000,
  collectCoverageFrom: ['src/**/*.ts', 'addons/**/*.ts'],
  coverageProvider: 'v8',
};

export default config;
