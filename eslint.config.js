import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { builtinModules } from 'node:module';
import tseslint from 'typescript-eslint';

const NODE = {
  group: ['node:*', ...builtinModules.map((name) => `/${name}`)],
  message: 'This layer runs in browsers.',
};
const ENTRY_POINTS = { regex: '^\\.\\./(index|node|compat)\\.js$', message: 'Entry points are for users.' };
const KERNEL_INSIDES = {
  regex: 'assembly/(?!contract\\.js)',
  message: 'The kernel is reached through codec/kernel.ts.',
};

/** Imports point up the list of layers in docs/architecture.md. */
function layer(files, forbiddenLayers, ...others) {
  const layers = { regex: `(^|/)(${forbiddenLayers.join('|')})/`, message: 'Imports point to lower layers only.' };
  const patterns = [layers, KERNEL_INSIDES, ENTRY_POINTS, ...others];
  return { files, rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

const NODE_GLOBALS = [
  'AbortController',
  'AbortSignal',
  'Blob',
  'Buffer',
  'DecompressionStream',
  'ReadableStream',
  'Response',
  'TextDecoder',
  'TextEncoder',
  'atob',
  'btoa',
  'URL',
  'URLSearchParams',
  'console',
  'performance',
  'process',
  'setImmediate',
  'setTimeout',
];

export default defineConfig(
  { ignores: ['build/', 'dist/'] },
  js.configs.recommended,
  {
    files: ['**/*.js', '**/*.cjs'],
    languageOptions: { globals: Object.fromEntries(NODE_GLOBALS.map((name) => [name, 'readonly'])) },
  },
  { files: ['assembly/*.ts'], extends: [tseslint.configs.strict] },
  {
    files: ['src/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      // Overloads carry their own documentation.
      '@typescript-eslint/unified-signatures': 'off',
    },
  },
  layer(['assembly/*.ts'], ['src'], NODE),
  layer(['src/codec/*.ts'], ['url', 'bulk', 'cli', 'page'], NODE),
  layer(['src/url/*.ts', 'src/index.ts', 'src/compat.ts'], ['bulk', 'cli', 'page'], NODE),
  layer(['src/bulk/*.ts', 'src/node.ts'], ['cli', 'page']),
  layer(['src/cli/*.ts'], ['page']),
  layer(['src/page/*.ts'], ['bulk', 'cli'], NODE),
);
