// `npm run fuzz [minutes]`: the property tests of the parsers, of the choice of a format and of the pool, with new seeds, until the time is up.

import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';

const FILES = [
  'formats',
  'commands/query',
  'commands/mask',
  'commands/secrets',
  'commands/chains',
  'commands/build',
  'commands/rewrite',
  'commands/items',
  'commands/filter',
  'commands/count',
  'commands/fast-paths',
  'commands/plain-lines',
  'values/fast-paths',
  'kernel/bounds',
  'files/gzip',
  'files/slices',
  'files/threads/shards',
  'streams/pool',
].map((name) => `test/${name}`);
/** The time is looked at between rounds, so a round must be short. */
const RUNS = 400;
const minutes = Number(process.argv[2] ?? 20);
if (!(minutes > 0)) throw new Error(`the minutes must be a number above 0, not "${process.argv[2]}"`);

const end = Date.now() + 60_000 * minutes;
while (Date.now() < end && !process.exitCode) {
  const SEED = randomInt(2 ** 31);
  console.log(`SEED=${SEED} RUNS=${RUNS} npx vitest run --project unit ${FILES.join(' ')}`);
  const { status } = spawnSync('npx', ['vitest', 'run', '--project', 'unit', ...FILES], {
    env: { ...process.env, SEED, RUNS },
    stdio: 'inherit',
  });
  process.exitCode = status ?? 1;
}
