// `npm run bench`. docs/performance.md describes the method.

import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, release, tmpdir, type } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { chartOf } from './chart.js';
import { processContests } from './contests.js';
import { MIB, readOwnList } from './corpora.js';
import { libraryContests } from './library.js';
import { buildPeers, buildUsageMeter } from './peers.js';
import { ProcessRunner } from './processes.js';
import { contestTable, judge, targetTable } from './report.js';

const HELP = `Usage: npm run bench -- [options]

  --size MIB     Input for each fast entrant; default 2048. Needs three times that in the temporary folder
  --runs N       Timed runs of each entrant; default 3
  --only A,B     These contests; "library" is all of the library's
  --all          Also the slow extras: decode-cjk, decode-clean, scale
  --input FILE   Your own list, in place of the generated URLs. Its first 16 MiB are repeated
  --urlenc PATH  The Go urlenc, as one more peer
  --seed N       Of the generated input; default 1
  --out FOLDER   For results.json, results.md and chart.svg; default build/bench`;

const CHARTED = ['encode', 'decode', 'cjk'];

function readSettings() {
  const names = ['size', 'runs', 'only', 'input', 'urlenc', 'seed', 'out'];
  const { values } = parseArgs({
    options: {
      help: { type: 'boolean' },
      all: { type: 'boolean' },
      ...Object.fromEntries(names.map((name) => [name, { type: 'string' }])),
    },
  });
  const count = (name, fallback) => {
    if (!/^[1-9]\d*$/.test(values[name] ?? '1'))
      throw new Error(`--${name} must be a whole number above 0, not "${values[name]}"`);
    return Number(values[name] ?? fallback);
  };
  // npm runs scripts in the package's folder, but paths are typed from where the user is.
  const path = (name) => values[name] && resolve(process.env.INIT_CWD ?? '.', values[name]);
  return {
    help: values.help,
    all: values.all,
    bytes: count('size', 2048) * MIB,
    runs: count('runs', 3),
    seed: count('seed', 1),
    only: values.only?.split(','),
    ownList: values.input && readOwnList(path('input')),
    urlenc: path('urlenc'),
    out: path('out') ?? 'build/bench',
  };
}

function choose(contests, { only, all }) {
  const picks = (name, id) => id === name || (name === 'library' && id.startsWith(name));
  const unknown = only?.find((name) => !Object.keys(contests).some((id) => picks(name, id)));
  if (unknown !== undefined) throw new Error(`no contest "${unknown}"; there are ${Object.keys(contests).join(', ')}`);
  return Object.entries(contests).filter(
    ([id, { optional }]) => only?.some((name) => picks(name, id)) ?? (all || !optional),
  );
}

async function benchmark(settings, folder) {
  const { peers, skipped } = buildPeers(folder, settings.urlenc);
  const chosen = choose({ ...processContests({ ...settings, peers }), ...libraryContests(settings) }, settings);
  const runner = new ProcessRunner(folder, buildUsageMeter(folder), settings.runs);
  const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, ${type()} ${release()}, Node.js ${process.version}`;
  let report = '';
  const say = (text) => {
    console.log(text);
    report += `${text}\n`;
  };
  say(`Machine: ${machine}\n`);
  for (const { name, version } of peers) say(`- ${name}: ${version}`);
  for (const { name, install } of skipped) say(`- ${name}: skipped; ${install}`);
  say('');

  const contests = [];
  for (const [id, { title, targets = [], ...contest }] of chosen) {
    const { rows, wrong } = await (contest.run?.() ?? runner.run(contest.entrants(), contest.runs));
    contests.push({ id, title, rows, wrong, targets: judge(targets, rows) });
    say(contestTable(contests.at(-1)));
  }
  say(targetTable(contests));

  const { out, runs, seed } = settings;
  const versions = Object.fromEntries(peers.map(({ name, version }) => [name, version]));
  mkdirSync(out, { recursive: true });
  writeFileSync(
    join(out, 'results.json'),
    `${JSON.stringify({ machine, runs, seed, versions, skipped, contests }, null, 2)}\n`,
  );
  writeFileSync(join(out, 'results.md'), report);
  writeFileSync(join(out, 'chart.svg'), chartOf(contests.filter(({ id }) => CHARTED.includes(id))));
  console.log(`Wrote results.json, results.md and chart.svg in ${out}`);
  if (contests.some(({ wrong }) => wrong.some((name) => !Object.hasOwn(versions, name))))
    throw new Error('wrong output');
}

const folder = mkdtempSync(join(tmpdir(), 'urlmill-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));
try {
  const settings = readSettings();
  if (settings.help) console.log(HELP);
  else await benchmark(settings, folder);
} catch (error) {
  console.error(`bench: ${error.message}`);
  process.exitCode = 1;
}
