import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { builtinModules } from 'node:module';
import tseslint from 'typescript-eslint';

const NODE = {
  group: ['node:*', ...builtinModules.map((name) => `/${name}`)],
  message: 'This room runs in browsers.',
};
const ENTRY_POINTS = { regex: '^\\.\\./(index|core|node|compat)\\.js$', message: 'Entry points are for users.' };
const KERNEL_INSIDES = {
  regex: 'assembly/(?!contract\\.js)',
  message: 'The kernel is reached through src/kernel/.',
};

/** The folders of src/, as docs/architecture.md lists them. Imports point up this list. */
const PORTABLE_ROOMS = [
  'errors',
  'kernel',
  'job',
  'codec',
  'charset',
  'records',
  'stream',
  'value',
  'url',
  'tasks',
  'inspect',
];
const NODE_ROOMS = ['io', 'compression', 'threads', 'bulk', 'cli'];
const ROOMS = [...PORTABLE_ROOMS, ...NODE_ROOMS];

/** The files may import from this room and those above it. */
function upTo(room, files = [`src/${room}/*.ts`]) {
  const below = [...ROOMS.slice(ROOMS.indexOf(room) + 1), 'page'];
  const rooms = { regex: `^\\.\\.?/(${below.join('|')})/`, message: 'Imports point up the list of rooms only.' };
  const patterns = [rooms, KERNEL_INSIDES, ENTRY_POINTS, ...(PORTABLE_ROOMS.includes(room) ? [NODE] : [])];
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
  'WebAssembly',
  'URL',
  'URLSearchParams',
  'clearImmediate',
  'console',
  'performance',
  'process',
  'setImmediate',
  'setTimeout',
];

export default defineConfig(
  { ignores: ['build/', 'dist/'] },
  js.configs.recommended,
  { files: ['test/**/*.d.ts'], extends: [tseslint.configs.strict] },
  {
    files: ['**/*.js', '**/*.cjs'],
    languageOptions: { globals: Object.fromEntries(NODE_GLOBALS.map((name) => [name, 'readonly'])) },
  },
  // Its numbers can be 64-bit integers.
  { files: ['assembly/**/*.ts'], extends: [tseslint.configs.strict], rules: { 'no-loss-of-precision': 'off' } },
  {
    files: ['src/**/*.ts', 'bench/**/*.ts'],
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
  { files: ['assembly/**/*.ts'], rules: { 'no-restricted-imports': ['error', { patterns: ['**/src/**', 'node:*'] }] } },
  ...ROOMS.map((room) => upTo(room)),
  upTo('inspect', ['src/*.ts', 'src/page/*.ts']),
  upTo('bulk', ['src/node.ts']),
);
