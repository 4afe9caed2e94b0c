import type { Config } from 'jest';

const config: Config = {
  testEnvironment: 'node',
  testMatch: ['<rootDir>/test/**/*.test.ts'],
  // These run against the built package, each under a script of its own.
  testPathIgnorePatterns: ['<rootDir>/test/(real|types|runtimes|package)/'],
  modulePathIgnorePatterns: ['<rootDir>/test/runtimes/'],
  testTimeout: 20_000,
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: {
    '^hawser$': '<rootDir>/src/index.ts',
    '^hawser/addons$': '<rootDir>/addons/index.ts',
    '^hawser/node$': '<rootDir>/addons/node/index.ts',
    // Source names its siblings by their built name. A package's own .js file is tried first.
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
  transform: { '\\.ts$': ['ts-jest', { useESM: true, tsconfig: '<rootDir>/test/tsconfig.json' }] },
  collectCoverageFrom: ['src/**/*.ts', 'addons/**/*.ts'],
  coverageProvider: 'v8',
};

export default config;
