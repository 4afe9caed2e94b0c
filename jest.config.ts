import { availableParallelism } from 'node:os';
import type { Config } from 'jest';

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
    '^hawser/addons$': '<rootDir>/addons/index.ts',
    '^hawser/addons/telemetry$': '<rootDir>/addons/telemetry.ts',
    '^hawser/node$': '<rootDir>/addons/node/index.ts',
    // Source names its siblings by their built name. A package's own .js file is tried first.
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
  transform: { '\\.ts$': '<rootDir>/test/support/transform.mjs' },
};

const skipping = (...folders: string[]): Config => ({
  testPathIgnorePatterns: [
    ...(shared.testPathIgnorePatterns ?? []),
    ...folders.map((folder) => `<rootDir>/test/${folder}/`),
  ],
});

// One suite, run over each transport. test/support/client.ts reads the global.
const config: Config = {
  projects: [
    { ...shared, ...skipping('node'), displayName: 'fetch', globals: { TRANSPORT: 'fetch' } },
    { ...shared, ...skipping('core/fetch'), displayName: 'node', globals: { TRANSPORT: 'node' } },
  ],
  // Most tests wait for a socket or a timer, so there is room for more workers than cores.
  maxWorkers: Math.max(4, availableParallelism()),
  testTimeout: 20_000,
  collectCoverageFrom: ['src/**/*.ts', 'addons/**/*.ts'],
  coverageProvider: 'v8',
};

export default config;
