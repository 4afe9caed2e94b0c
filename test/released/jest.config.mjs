import { root } from '../package/run.mjs';

// The release's own tests, on today's build: 'hawser' resolves through `exports`.
const project = (transport, ...testMatch) => ({
  rootDir: root,
  roots: ['<rootDir>/test/released/generated/test'],
  testMatch: testMatch.map((path) => `**/generated/test/${path}/**/*.test.ts`),
  globals: { TRANSPORT: transport },
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'] },
  transform: { '\\.ts$': '<rootDir>/test/support/transform.mjs' },
});

export default {
  projects: [project('fetch', 'core', 'addons', 'examples'), project('node', 'node')],
  maxWorkers: 4,
  testTimeout: 20_000,
};
