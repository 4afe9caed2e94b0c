import { availableParallelism } from 'node:os';
import type { Config } from 'jest';

/** The folder of another release of undici to test with. test/runtimes/undici.mjs sets it. */
const undici = process.env.UNDICI;

const shared: Config = {
  testEnvironment: 'node',
  testMatch: ['<rootDir>/test/**/*.test.ts'],
  // These run against the built package, each under a script of its own.
  testPathIgnorePatterns: ['<rootDir>/test/(real|types|runtimes|openapi|package)/'],
  modulePathIgnorePatterns: [
    '<rootDir>/test/runtimes/',
    '<rootDir>/test/cache-suite/',
    '<rootDir>/test/openapi/',
    '<rootDir>/test/setups/',
    '<rootDir>/bench/',
  ],
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: {
    '^hawser$': '<rootDir>/src/index.ts',
    '^hawser/lite$': '<rootDir>/src/lite.ts',
    '^hawser/addons$': '<rootDir>/addons/index.ts',
    '^hawser/addons/telemetry$': '<rootDir>/addons/telemetry.ts',
    '^hawser/kit$': '<rootDir>/addons/kit/index.ts',
    '^hawser/node$': '<rootDir>/addons/node/index.ts',
    ...(undici && { '^undici(/.*)?$': `${undici}$1` }),
    // Source names its siblings by their built name. A package's own .js file is tried first.
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
  transform: { '\\.ts$': '<rootDir>/test/support/transform.mjs' },
};

/** One run of the suite. The files in test/support read the globals. */
const project = (transport: string, entry: string, ...skipped: string[]): Config => ({
  ...shared,
  displayName: `${entry} ${transport}`,
  globals: { TRANSPORT: transport, ENTRY: entry },
  moduleNameMapper: {
    ...shared.moduleNameMapper,
    ...(entry === 'lite' && { '^hawser$': '<rootDir>/test/support/lite.ts' }),
  },
  testPathIgnorePatterns: [
    ...(shared.testPathIgnorePatterns ?? []),
    ...skipped.map((path) => `<rootDir>/test/${path}`),
  ],
});

const config: Config = {
  projects: [
    project('fetch', 'hawser', 'node/'),
    project('node', 'hawser', 'core/fetch/', 'model/'),
    project('fetch', 'lite', 'node/', 'guards/', 'model/', 'chaos'),
    // The entry and the transport meet only where a body changes hands.
    {
      ...project('node', 'lite', 'guards/'),
      testMatch: ['<rootDir>/test/**/(cleanup|collection|uploads).test.ts'],
    },
  ],
  // Most tests wait for a socket or a timer, so there is room for more workers than cores.
  maxWorkers: Math.max(4, availableParallelism()),
  testTimeout: 20_000,
  collectCoverageFrom: ['src/**/*.ts', 'addons/**/*.ts'],
  coverageProvider: 'v8',
};

export default config;
