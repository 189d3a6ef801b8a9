// Node.js's own modules, without the cost of an `import`. That copies all their members, and runs all their lazy getters. On
// Node.js 24 one of those looks at `process.stderr`, and standard-streams.ts says what harm that does.

export const fs = process.getBuiltinModule('node:fs');
export const { getSystemErrorMap, promisify } = process.getBuiltinModule('node:util');

export const IS_NODE = !('deno' in process.versions || 'bun' in process.versions);
