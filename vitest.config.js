import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

// Generous, because some tests start many processes and CI machines are slow.
const limits = { testTimeout: 120_000 * Math.max(1, Number(process.env.RUNS ?? 0) / 400), hookTimeout: 600_000 };

const core = fileURLToPath(new URL('src/core.ts', import.meta.url));

const { version } = JSON.parse(readFileSync(new URL('package.json', import.meta.url), 'utf8'));

export default defineConfig({
  test: {
    // One more than there are cores, since many tests wait for a process or a timer.
    maxWorkers: availableParallelism() + 1,
    projects: [
      {
        define: { URLMILL_VERSION: JSON.stringify(version) },
        test: {
          name: 'unit',
          isolate: false,
          include: ['test/**/*.test.js'],
          exclude: ['test/{page,package,runtimes,clusters,windows}/**'],
          setupFiles: ['test/support/seed.js'],
          ...limits,
        },
      },
      // `unit` has the whole kernel, in its relaxed build where this Node.js takes that. This has the plain core.
      {
        resolve: { alias: { '../../src/index.ts': core } },
        test: {
          name: 'core',
          include: ['test/kernel/kernel.test.js'],
          setupFiles: ['test/support/seed.js'],
          ...limits,
        },
      },
      { test: { name: 'browser', include: ['test/page/*.test.js'], ...limits } },
      { test: { name: 'runtimes', include: ['test/runtimes/*.test.js'], ...limits } },
      { test: { name: 'clusters', include: ['test/clusters/*.test.js'], ...limits } },
      { test: { name: 'windows', include: ['test/windows/*.test.js'], ...limits } },
      { test: { name: 'package', include: ['test/package/*.test.js'], ...limits } },
    ],
  },
});
