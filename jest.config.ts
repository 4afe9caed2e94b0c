import type { Config } from 'jest';

/** The folder of another release of undici to test with. test/integration/runtimes/undici.mjs sets it. */
const undici = process.env.UNDICI;

/** These run against the built package, by test/integration/run.mjs. */
const OTHER_SUITES = 'integration/';

/** What these check does not depend on the transport. */
const WITHOUT_TRANSPORT =
  '(builds\\.|model\\.|client/large-input|client/arguments|addons/xhr|addons/all-orders|examples/sparql/round-trip)';

/** These are about the options of `nodeTransport()`, or choose their transports themselves. */
const NODE_TRANSPORT_ALONE =
  'node/(addresses|agent|connect|lifetime|operating|options|proxies|redirects|silence|versions)';

/** One run of the tests in `only`, less those in `skipped`. The files in test/support read the globals. */
const project = (
  displayName: string,
  build: 'full' | 'small',
  transport: 'fetch' | 'node' | 'agent',
  only: string,
  ...skipped: string[]
) => ({
  displayName,
  globals: { BUILD: build, TRANSPORT: transport },
  testEnvironment: 'node',
  testMatch: [`<rootDir>/test/${only}.test.ts`],
  testPathIgnorePatterns: [OTHER_SUITES, ...skipped].map((path) => `<rootDir>/test/${path}`),
  modulePathIgnorePatterns: [
    `<rootDir>/test/${OTHER_SUITES}`,
    '<rootDir>/bench/',
    '<rootDir>/dist/',
  ],
  extensionsToTreatAsEsm: ['.ts'],
  transform: {
    '\\.ts$': ['ts-jest', { useESM: true, tsconfig: '<rootDir>/test/tsconfig.json' }] as [
      string,
      Record<string, unknown>,
    ],
  },
  moduleNameMapper: {
    '^hawser$': '<rootDir>/src/index.ts',
    '^hawser/addons/telemetry$': '<rootDir>/addons/telemetry.ts',
    '^hawser/addons$': '<rootDir>/addons/index.ts',
    '^hawser/(kit|node)$': '<rootDir>/addons/$1/index.ts',
    ...(build === 'small' && {
      '^\\.(?!.*/support/).*/build\\.js$': '<rootDir>/test/support/small-build.ts',
    }),
    ...(undici && { '^undici(/.*)?$': `${undici}$1` }),
    // Source names its siblings by their built name. A package's own .js file is tried first.
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
});

const config: Config = {
  projects: [
    // `npm test` runs these two: each behaviour once.
    project('fetch', 'full', 'fetch', '**/*', 'node/'),
    project('node', 'full', 'node', 'node/**/*'),
    // The integration suite `matrix` runs the same tests once more on the other transports, and on the other build.
    project(
      'on nodeTransport',
      'full',
      'node',
      '**/*',
      'node/',
      'client/fetch/',
      WITHOUT_TRANSPORT,
    ),
    project(
      'on agentTransport',
      'full',
      'agent',
      '**/*',
      'client/fetch/',
      NODE_TRANSPORT_ALONE,
      WITHOUT_TRANSPORT,
    ),
    project(
      'on the small build',
      'small',
      'fetch',
      '(client|addons|examples)/**/*',
      'client/arguments',
      'addons/redirects',
    ),
  ],
  // Only to end a hang. With several workers to a core, a test of 3 s can take 20.
  testTimeout: 60_000,
  // A worker with nothing left open still takes 0.6 s to shut down, as it has grown to about 800 MB.
  // Jest's default of 0.5 s reports that as a leak.
  workerGracefulExitTimeout: 3000,
  collectCoverageFrom: ['src/**/*.ts', 'addons/**/*.ts'],
  coverageProvider: 'v8',
};

export default config;
