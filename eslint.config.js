import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { builtinModules } from 'node:module';
import tseslint from 'typescript-eslint';

const NODE = {
  group: ['node:*', ...builtinModules.map((name) => `/${name}`)],
  message: 'This folder runs in browsers.',
};
const ENTRY_POINTS = { regex: '^(\\.\\./)+(index|core|node|compat)\\.js$', message: 'Entry points are for users.' };
const KERNEL_INSIDES = {
  regex: 'assembly/(?!(\\w+/)?contract\\.js)',
  message: 'The kernel is reached through src/kernel/.',
};

/** The folders of src/, from the ground up, as docs/architecture.md lists them. A folder imports only from those before it. */
const PORTABLE = [
  'errors',
  'kernel',
  'options',
  'engine',
  'coding',
  'urls',
  'formats',
  'items',
  'edits',
  'commands',
  'streams',
  'values',
];
const FOLDERS = [...PORTABLE, 'files', 'cli', 'spark'];
const KERNEL_FOLDERS = ['simd', 'tables', 'coding', 'urls', 'formats', 'items', 'edits', 'secrets', 'commands', 'gzip'];

function notFrom(folders) {
  return {
    regex: `^(\\./|(\\.\\./)+)(${folders.join('|')})/`,
    message: 'Imports point one way: see docs/architecture.md.',
  };
}

const restricting = (files, patterns) => ({ files, rules: { 'no-restricted-imports': ['error', { patterns }] } });

/** The files may import from this folder and those before it. */
function upTo(folder, files = [`src/${folder}/**/*.ts`]) {
  const later = notFrom([...FOLDERS.slice(FOLDERS.indexOf(folder) + 1), 'page']);
  return restricting(files, [later, KERNEL_INSIDES, ENTRY_POINTS, ...(PORTABLE.includes(folder) ? [NODE] : [])]);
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
  {
    files: ['assembly/**/*.ts'],
    extends: [tseslint.configs.strict],
    rules: {
      'no-loss-of-precision': 'off',
      // Its compiler wants a first value for a variable that a loop's last clause reads.
      'no-useless-assignment': 'off',
      '@typescript-eslint/prefer-literal-enum-member': ['error', { allowBitwiseExpressions: true }],
    },
  },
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
      // The kernel's enums come back from its memory as plain numbers.
      '@typescript-eslint/no-unsafe-enum-comparison': 'off',
      // Overloads carry their own documentation.
      '@typescript-eslint/unified-signatures': 'off',
    },
  },
  ...KERNEL_FOLDERS.map((folder, i) =>
    restricting([`assembly/${folder}/**/*.ts`], [notFrom([...KERNEL_FOLDERS.slice(i + 1), 'src'])]),
  ),
  ...FOLDERS.map((folder) => upTo(folder)),
  upTo('values', ['src/*.ts', 'src/page/*.ts']),
  upTo('files', ['src/node.ts']),
  {
    files: ['src/**/*.ts'],
    ignores: ['src/files/platform/**'],
    rules: {
      'no-restricted-properties': [
        'error',
        {
          object: 'process',
          property: 'platform',
          message: 'What is special to a system belongs in src/files/platform/.',
        },
      ],
    },
  },
);
