import fc from 'fast-check';

/** Tests take a share of the runs, and fast-check never stops if that is no whole number. */
const STEP = 80;

// The same cases on every run. Set SEED and RUNS to search further.
fc.configureGlobal({
  seed: Number(process.env.SEED ?? 20261220),
  numRuns: STEP * Math.ceil(Number(process.env.RUNS ?? STEP) / STEP),
});

/** The size of a long input. It is whole from 400 runs on, as in CI, and smaller in a quick run. */
export const scaled = (size) => Math.ceil(size * Math.min(1, fc.readConfigureGlobal().numRuns / 400));
