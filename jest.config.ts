import type { Config } from 'jest';

type Entry = 'hawser' | 'lite' | 'core';

/** What `hawser` stands for in a run. The two stand-ins have the same tools, and another client. */
const ENTRIES = { hawser: 'src/index', lite: 'test/support/lite', core: 'test/support/core' };

/** The folder of another release of undici to test with. test/integration/runtimes/undici.mjs sets it. */
const undici = process.env.UNDICI;

/** These run against the built package, by test/integration/run.mjs. */
const OTHER_SUITES = 'integration/';

/** What these check does not depend on the transport. */
const WITHOUT_TRANSPORT =
  '(entries/|model\\.|kernel/large-input|parts/arguments|addons/xhr|addons/all-orders|examples/sparql/round-trip)';

/** One run of the tests in `only`, less those in `skipped`. The files in test/support read the globals. */
const project = (
  displayName: string,
  entry: Entry,
  transport: 'fetch' | 'node',
  only: string,
  ...skipped: string[]
) => ({
  displayName,
  globals: { ENTRY: entry, TRANSPORT: transport },
  testEnvironment: entry === 'core' ? '<rootDir>/test/support/core-environment.mjs' : 'node',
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
    '^hawser$': `<rootDir>/${ENTRIES[entry]}.ts`,
    '^hawser-with-guards$': '<rootDir>/src/index.ts',
    '^hawser/lite$': '<rootDir>/src/lite.ts',
    '^hawser/(core|addons/telemetry)$': ['<rootDir>/addons/$1.ts', '<rootDir>/$1.ts'],
    '^hawser/(addons|kit|node)$': ['<rootDir>/addons/$1/index.ts', '<rootDir>/$1/index.ts'],
    ...(undici && { '^undici(/.*)?$': `${undici}$1` }),
    // Source names its siblings by their built name. A package's own .js file is tried first.
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
});

const config: Config = {
  projects: [
    // `npm test` runs these two: each behaviour once.
    project('fetch', 'hawser', 'fetch', '**/*', 'node/'),
    project('node', 'hawser', 'node', 'node/**/*'),
    // The integration suite `matrix` runs the others: the same tests on other entries and transports.
    project('hawser/node', 'hawser', 'node', '**/*', 'node/', 'kernel/fetch/', WITHOUT_TRANSPORT),
    project('lite/fetch', 'lite', 'fetch', '(kernel|addons|examples)/**/*'),
    // The entry and the transport meet only where a body changes hands.
    project('lite/node', 'lite', 'node', '**/(cleanup|collection|uploads)', 'parts/'),
    project(
      'core/fetch',
      'core',
      'fetch',
      '(kernel|addons)/**/*',
      'addons/query-style',
      'kernel/max-bytes',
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
