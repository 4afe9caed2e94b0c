import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const restrictImports = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });

const standsAlone = {
  regex: '^[^.]|(^|/)(addons|node_modules)/',
  message: 'src imports no package and no addon.',
};
const notFrom = (folders, message) => ({ regex: `(^|/)(${folders})(/|\\.js$)`, message });
const noParts = notFrom('parts(?=/)|plain(?=/)', 'Only an entry lists parts, plain or careful.');

/** `up` matches the way from a file to the folder addons. */
const publishedOnly = (up, ...own) => [
  {
    regex: '^hawser(/|$)|/src/(?!index\\.js$|http/|hosts/)',
    message: 'An addon imports the published entries and the pure modules, as anyone could.',
  },
  {
    regex: `^${up}(?!\\.\\./|kit/index\\.js$|tables/${own.map((path) => `|${path}`).join('')})`,
    message: "An addon imports the kit by its index, and none of another addon's files.",
  },
];
const knowsNoAddon = {
  regex: '^\\.\\./(?!\\.\\./src/(kernel/|tools/|http/|hosts/|check\\.js)|tables/)',
  message: 'The kit and the tables know no addon and no entry.',
};
const browserSafe = {
  regex: `^node:|^(${builtinModules.join('|')}|undici)$|^\\.(.*)/node/`,
  message: 'Only addons/node may depend on Node.',
};

export default defineConfig(
  globalIgnores([
    '**/dist/',
    'coverage/',
    'test/**/generated/',
    '**/{.next,.nuxt,.output,.svelte-kit,build}/',
  ]),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    rules: {
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['**/*.{js,mjs,cjs}'],
    languageOptions: { globals: globals.node },
  },
  {
    files: ['**/*.{cjs,cts}'],
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    files: ['src/**/*.ts', 'addons/**/*.ts'],
    extends: [typescript.configs.recommendedTypeCheckedOnly],
    languageOptions: {
      parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname },
    },
    rules: {
      // An abort's reason and a user's exception are passed on as they are, whatever they are.
      '@typescript-eslint/prefer-promise-reject-errors': [
        'error',
        { allowThrowingAny: true, allowThrowingUnknown: true },
      ],
    },
  },
  // Imports run one way. docs/architecture.md has the picture.
  ...Object.entries({
    'src/*.ts': [standsAlone],
    'src/{http,hosts}/*.ts': [
      standsAlone,
      notFrom('kernel|tools|parts', 'These modules know no call.'),
    ],
    'src/kernel/**/*.ts': [standsAlone, noParts, notFrom('tools', 'The kernel stands alone.')],
    'src/tools/*.ts': [standsAlone, noParts],
    'src/parts/**/*.ts': [standsAlone, notFrom('plain', 'A careful part replaces a plain one.')],
    'addons/*.ts': [...publishedOnly('\\./'), browserSafe],
    'addons/*/*.ts': [...publishedOnly('\\.\\./'), browserSafe],
    // These two share their code with another addon.
    'addons/{events,lines}.ts': [...publishedOnly('\\./', 'streams/'), browserSafe],
    'addons/retry/*.ts': [...publishedOnly('\\.\\./', 'retry-budget'), browserSafe],
    'addons/node/*.ts': publishedOnly('\\.\\./'),
    'addons/node/*/*.ts': publishedOnly('\\.\\./\\.\\./'),
    'addons/{kit,tables}/*.ts': [knowsNoAddon, noParts, browserSafe],
    'addons/{index,core}.ts': [browserSafe],
  }).map(([files, patterns]) => ({ files: [files], rules: restrictImports(...patterns) })),
  {
    // @types/node declares these everywhere, so the compiler would let them through.
    files: ['src/**/*.ts', 'addons/**/*.ts'],
    ignores: ['addons/node/**'],
    rules: { 'no-restricted-globals': ['error', 'Buffer', 'global', 'process', 'setImmediate'] },
  },
  {
    files: ['test/**'],
    rules: { '@typescript-eslint/no-explicit-any': 'off' },
  },
  {
    // These run in the apps' hosts, and some in a browser.
    files: ['test/integration/hosts/**/*.js'],
    languageOptions: { globals: globals.browser },
  },
  {
    // A type test is an expression or a declaration that only has to compile.
    files: ['test/integration/types/**'],
    rules: {
      '@typescript-eslint/no-unused-expressions': 'off',
      '@typescript-eslint/no-unused-vars': 'off',
    },
  },
);
