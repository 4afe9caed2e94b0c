import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const restrictImports = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });

const coreStandsAlone = {
  regex: '^[^.]|(^|/)(addons|node_modules)/',
  message: 'The core imports no package and no addon.',
};
const publicCoreOnly = {
  regex: '^hawser(/|$)|^\\..*/src/(?!(index|lite)\\.js$)',
  message:
    'Addons reach the core through its two entries and the kit, so that anyone could have written them.',
};
const noGuards = {
  regex: '(^|/)guards/',
  message: 'The kernel imports no guard: src/index.ts fits them to it.',
};
const noAddons = {
  regex: '^\\.\\./(?!\\.\\./src/|http/|tables/)',
  message: 'The kit, the parsers and the tables know no addon.',
};
const browserSafe = {
  regex: `^node:|^(${builtinModules.join('|')}|undici)$|^\\.(.*)/node/`,
  message: 'Only addons/node may depend on Node.',
};

export default defineConfig(
  globalIgnores(['**/dist/', 'coverage/', 'test/*/generated/']),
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
  { files: ['src/**/*.ts'], rules: restrictImports(coreStandsAlone) },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/index.ts', 'src/guards/**'],
    rules: restrictImports(coreStandsAlone, noGuards),
  },
  { files: ['addons/**/*.ts'], rules: restrictImports(publicCoreOnly, browserSafe) },
  {
    files: ['addons/{kit,http,tables}/*.ts'],
    rules: restrictImports(publicCoreOnly, browserSafe, noAddons),
  },
  { files: ['addons/kit/core.ts'], rules: restrictImports(browserSafe) },
  { files: ['addons/node/**/*.ts'], rules: restrictImports(publicCoreOnly) },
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
    // A type test is an expression or a declaration that only has to compile.
    files: ['test/types/**'],
    rules: {
      '@typescript-eslint/no-unused-expressions': 'off',
      '@typescript-eslint/no-unused-vars': 'off',
    },
  },
);
