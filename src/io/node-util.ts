// An `import` of node:util runs all its lazy getters, and on Node.js 24 one of them looks at `process.stderr`.
// standard-streams.ts says what harm that does.

export const { getSystemErrorMap, promisify } = process.getBuiltinModule('node:util');

export const IS_NODE = !('deno' in process.versions || 'bun' in process.versions);
