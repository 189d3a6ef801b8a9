// `npm run bench`: bundles the benchmark and runs it. It builds urlmill itself, once it knows that it has work to do.

import { buildSync } from 'esbuild';

buildSync({
  entryPoints: ['bench/main.ts'],
  outfile: 'build/bench.js',
  bundle: true,
  platform: 'node',
  format: 'esm',
  packages: 'external',
  // The benchmark's own tsconfig.json would have it take the library's source, and not its build.
  tsconfig: 'tsconfig.json',
});
await import('../build/bench.js');
