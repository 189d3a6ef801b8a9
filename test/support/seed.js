import fc from 'fast-check';

// The same cases on every run. Set SEED and RUNS to search further.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 20261220), numRuns: Number(process.env.RUNS ?? 100) });

/** The size of a long input. It is whole from 400 runs on, as in CI, and smaller in a quick run. */
export const scaled = (size) => Math.ceil(size * Math.min(1, fc.readConfigureGlobal().numRuns / 400));
