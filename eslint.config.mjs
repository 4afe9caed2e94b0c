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
/** `up` matches the way from a file to the folder addons. */
const noOtherAddon = (up, ...allowed) => [
  { regex: '^hawser(/|$)', message: 'Source imports source, by a relative path.' },
  {
    regex: `^${up}(?!\\.\\./|kit/|common/${allowed.map((path) => `|${path}`).join('')})`,
    message: "An addon imports the kit and what is common, and none of another addon's files.",
  },
];
const browserSafe = {
  regex: `^node:|^(${builtinModules.join('|')}|undici)$|^\\.(.*)/node/`,
  message: 'Only addons/node may depend on Node.',
};

export default defineConfig(
  globalIgnores([
    '**/dist/',
    'coverage/',
    'test/**/generated/',
    'test/integration/hosts/next-oldest/',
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
    'src/**/*.ts': [standsAlone],
    'addons/*.ts': [...noOtherAddon('\\./'), browserSafe],
    'addons/*/*.ts': [...noOtherAddon('\\.\\./'), browserSafe],
    'addons/*/*/*.ts': [...noOtherAddon('\\.\\./\\.\\./'), browserSafe],
    'addons/retry/*.ts': [...noOtherAddon('\\.\\./', 'retry-budget'), browserSafe],
    'addons/node/*.ts': noOtherAddon('\\.\\./'),
    'addons/node/*/*.ts': noOtherAddon('\\.\\./\\.\\./'),
    'addons/index.ts': [browserSafe],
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
