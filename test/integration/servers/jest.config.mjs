// No mapping for 'hawser' here: it resolves through `exports` to the built package.
export default {
  rootDir: '../../..',
  testMatch: ['<rootDir>/test/integration/servers/**/*.test.ts'],
  modulePathIgnorePatterns: ['<rootDir>/test/integration/(?!servers)'],
  testTimeout: 60_000,
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'] },
  transform: { '\\.ts$': ['ts-jest', { useESM: true, tsconfig: '<rootDir>/test/tsconfig.json' }] },
};
