// `npm run bench`. docs/performance.md describes the method.

import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, release, tmpdir, type } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { chartOf } from './chart.js';
import type { Contest, Contests } from './contest.js';
import { buildingContests } from './contests/building.js';
import { charsetContests } from './contests/charsets.js';
import { crawlContests } from './contests/crawl.js';
import { fileContests } from './contests/files.js';
import { folderContests } from './contests/folders.js';
import { libraryLogContest } from './contests/library-logs.js';
import { libraryPoolContest } from './contests/library-pool.js';
import { libraryQueryContest } from './contests/library-query.js';
import { libraryContests } from './contests/library.js';
import { logContests } from './contests/logs.js';
import { plainContests } from './contests/plain.js';
import { recordContests } from './contests/records.js';
import { repackingContests } from './contests/repacking.js';
import { scaleContests } from './contests/scale.js';
import type { Setting } from './contests/setting.js';
import { textContests } from './contests/text.js';
import { corpora, MIB, readOwnList } from './corpora.js';
import { buildPeers, buildUsageMeter, installDatabases, type Paths } from './peers.js';
import { ProcessRunner } from './processes.js';
import { comparisonTable, contestTable, ratiosOf, ratioTable, type Reported } from './report.js';

const HELP = `Usage: npm run bench -- [options]

Without --only or --all, it compares encoding and decoding with the peers that are installed, in a minute or two.

  --input FILE   Your own URLs, in any file or folder that urlmill reads. About their first 12 MiB are repeated
  --size MIB     Input for each fast entrant; default 2048. Needs three times that in the temporary folder
  --runs N       Timed runs of each entrant; default 3
  --only A,B     These contests; "library" is all of the library's
  --all          Every contest, which takes about an hour
  --install-databases
                 First install ClickHouse and DuckDB, from npm into build/databases
  --urlenc PATH  The Go urlenc, as one more peer
  --baseline FOLDER
                 A built checkout of another commit, as a peer in each contest between processes
  --seed N       Of the generated input; default 1
  --out FOLDER   For results.json, results.md and chart.svg; default build/bench

Contests:`;

const USUAL = ['encode', 'decode'];

const CHARTED = ['encode', 'decode', 'csv', 'query', 'mask'];

interface Settings {
  help: boolean;
  all: boolean;
  installs: boolean;
  bytes: number;
  runs: number;
  seed: number;
  only: string[] | undefined;
  input: string | undefined;
  paths: Paths;
  out: string;
}

function readSettings(): Settings {
  const [text, flag] = [{ type: 'string' }, { type: 'boolean', default: false }] as const;
  const { values } = parseArgs({
    options: {
      help: flag,
      all: flag,
      'install-databases': flag,
      size: text,
      runs: text,
      only: text,
      input: text,
      urlenc: text,
      baseline: text,
      seed: text,
      out: text,
    },
  });
  const count = (name: 'size' | 'runs' | 'seed', fallback: number): number => {
    const value = values[name] ?? String(fallback);
    if (!/^[1-9]\d*$/.test(value)) throw new Error(`--${name} must be a whole number above 0, not "${value}"`);
    return Number(value);
  };
  // npm runs scripts in the package's folder, but paths are typed from where the user is.
  const path = (typed: string | undefined): string | undefined => typed && resolve(process.env.INIT_CWD ?? '.', typed);
  return {
    help: values.help,
    all: values.all,
    installs: values['install-databases'],
    bytes: count('size', 2048) * MIB,
    runs: count('runs', 3),
    seed: count('seed', 1),
    only: values.only?.split(','),
    input: values.input === '-' ? '-' : path(values.input),
    paths: { urlenc: path(values.urlenc), baseline: path(values.baseline) },
    out: path(values.out) ?? 'build/bench',
  };
}

function choose(contests: Contests, { only, all }: Settings): [string, Contest][] {
  const picks = (name: string, id: string): boolean => id === name || (name === 'library' && id.startsWith(name));
  const unknown = only?.find((name) => !Object.keys(contests).some((id) => picks(name, id)));
  if (unknown !== undefined) throw new Error(`no contest "${unknown}"; there are ${Object.keys(contests).join(', ')}`);
  return Object.entries(contests).filter(
    ([id]) => only?.some((name) => picks(name, id)) ?? (all || USUAL.includes(id)),
  );
}

/** Making the list does no work. The library comes first, while this process's heap is like that of any other program. */
function contestsFor(setting: Setting, runs: number): Contests {
  const { corpus } = setting;
  return {
    ...libraryContests(corpus, runs),
    'library-query': libraryQueryContest(corpus, runs),
    'library-logs': libraryLogContest(corpus, runs),
    'library-pool': libraryPoolContest(corpus, runs),
    ...plainContests(setting),
    ...fileContests(setting),
    ...repackingContests(setting),
    ...recordContests(setting),
    ...crawlContests(setting),
    ...logContests(setting),
    ...buildingContests(setting),
    ...textContests(setting),
    ...folderContests(setting),
    ...charsetContests(setting),
    ...scaleContests(setting),
  };
}

/** The contests with no peer and no input, which is enough to name them. */
function listed({ bytes, runs, seed }: Settings, folder: string): Contests {
  const runner = new ProcessRunner(folder, undefined, runs);
  return contestsFor({ runner, peers: [], bytes, corpus: corpora(seed, undefined), hasOwnList: false }, runs);
}

async function benchmark(settings: Settings, folder: string): Promise<void> {
  const { bytes, input, out, runs, seed } = settings;
  // A wrong name is refused before the build.
  choose(listed(settings, folder), settings);
  console.error('Building urlmill and its peers');
  execFileSync(process.execPath, ['scripts/build.js'], { stdio: 'inherit' });
  const corpus = corpora(seed, input === undefined ? undefined : readOwnList(input));
  if (settings.installs) installDatabases();
  const { peers, skipped } = buildPeers(folder, settings.paths);
  const runner = new ProcessRunner(folder, buildUsageMeter(folder), runs);
  const chosen = choose(contestsFor({ runner, peers, bytes, corpus, hasOwnList: input !== undefined }, runs), settings);
  const isUsual = !settings.only && !settings.all;
  const machine = `${availableParallelism()} cores of ${cpus()[0]?.model ?? 'an unknown CPU'}, ${type()} ${release()}, Node.js ${process.version}`;
  let report = '';
  const say = (text: string): void => {
    console.log(text);
    report += `${text}\n`;
  };
  say(`Machine: ${machine}\n`);
  for (const { name, version } of peers) say(`- ${name}: ${version}`);
  for (const { name, install = '' } of skipped) say(`- ${name}: skipped; ${install}`);
  say('');

  const contests: Reported[] = [];
  for (const [id, contest] of chosen) {
    if (isUsual) console.error(`Timing: ${contest.title}`);
    const { rows, wrong } = await contest.run();
    const reported = { id, title: contest.title, rows, wrong, ratios: ratiosOf(contest.comparisons ?? [], rows) };
    contests.push(reported);
    if (!isUsual) say(contestTable(reported));
  }
  console.error(`Results go to results.json, results.md and chart.svg in ${out}\n`);
  say(isUsual ? comparisonTable(contests) : ratioTable(contests));

  const versions = Object.fromEntries(peers.map(({ name, version }) => [name, version]));
  mkdirSync(out, { recursive: true });
  writeFileSync(
    join(out, 'results.json'),
    `${JSON.stringify({ machine, runs, seed, versions, skipped: skipped.map(({ name }) => name), contests }, null, 2)}\n`,
  );
  writeFileSync(join(out, 'results.md'), report);
  writeFileSync(join(out, 'chart.svg'), chartOf(contests.filter(({ id }) => CHARTED.includes(id))));
  if (contests.some(({ wrong }) => wrong.some((name) => !Object.hasOwn(versions, name))))
    throw new Error('wrong output');
}

const folder = mkdtempSync(join(tmpdir(), 'urlmill-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));
try {
  const settings = readSettings();
  const lineOf = ([id, { title }]: [string, Contest]): string => `  ${id.padEnd(15)}${title}`;
  if (settings.help) console.log([HELP, ...Object.entries(listed(settings, folder)).map(lineOf)].join('\n'));
  else await benchmark(settings, folder);
} catch (error) {
  console.error(`bench: ${(error as Error).message}`);
  process.exitCode = 1;
}
