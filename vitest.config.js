import { defineConfig } from 'vitest/config';

// Generous, because some tests start many processes and CI machines are slow.
const limits = { testTimeout: 120_000, hookTimeout: 600_000 };

export default defineConfig({
  test: {
    projects: [
      { test: { name: 'unit', include: ['test/*.test.js'], setupFiles: ['test/support/seed.js'], ...limits } },
      {
        test: {
          name: 'full-kernel',
          include: ['test/{kernel,records,library,columns}.test.js'],
          setupFiles: ['test/support/seed.js', 'test/support/full-kernel.js'],
          ...limits,
        },
      },
      { test: { name: 'browser', include: ['test/browser/*.test.js'], ...limits } },
      { test: { name: 'package', include: ['test/package/*.test.js'], ...limits } },
    ],
  },
});
