import { root } from '../package/run.mjs';

// The releases' own tests, on today's build: 'hawser' resolves through `exports`.
const project = (transport, ...testMatch) => ({
  rootDir: root,
  roots: ['<rootDir>/test/integration/released/generated'],
  testMatch: testMatch.map((path) => `**/generated/*/test/${path}/**/*.test.ts`),
  globals: { TRANSPORT: transport, ENTRY: 'hawser' },
  extensionsToTreatAsEsm: ['.ts'],
  modulePathIgnorePatterns: ['/release/'],
  moduleNameMapper: {
    '^hawser-with-guards$': 'hawser',
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
  transform: { '\\.ts$': ['ts-jest', { useESM: true, tsconfig: '<rootDir>/test/tsconfig.json' }] },
});

export default {
  projects: [project('fetch', 'core', 'guards', 'addons', 'examples'), project('node', 'node')],
  maxWorkers: 4,
  testTimeout: 60_000,
};
