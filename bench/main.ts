// `npm run bench`. docs/performance.md describes the method.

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
import { libraryGapsContest } from './contests/library-gaps.js';
import { libraryLogContest } from './contests/library-logs.js';
import { libraryQueryContest } from './contests/library-query.js';
import { libraryContests } from './contests/library.js';
import { logContests } from './contests/logs.js';
import { optionContests } from './contests/options.js';
import { plainContests } from './contests/plain.js';
import { recordContests } from './contests/records.js';
import { repackingContests } from './contests/repacking.js';
import { scaleContests } from './contests/scale.js';
import { textContests } from './contests/text.js';
import { corpora, MIB, readOwnList } from './corpora.js';
import { buildPeers, buildUsageMeter, installDatabases, type Paths } from './peers.js';
import { ProcessRunner } from './processes.js';
import { contestTable, ratiosOf, ratioTable, type Reported } from './report.js';

const HELP = `Usage: npm run bench -- [options]

  --size MIB     Input for each fast entrant; default 2048. Needs three times that in the temporary folder
  --runs N       Timed runs of each entrant; default 3
  --only A,B     These contests; "library" is all of the library's
  --all          Also the extras: decode-cjk, decode-clean, count-url, folder-many, scale, more charsets,
                 the library on CJK, and long, which takes four times --size
  --input FILE   Your own list, in place of the generated URLs. Its first 16 MiB are repeated
  --install-databases
                 First install ClickHouse and DuckDB, from npm into build/databases
  --urlenc PATH  The Go urlenc, as one more peer
  --baseline FOLDER
                 A built checkout of another commit, as a peer in each contest between processes
  --seed N       Of the generated input; default 1
  --out FOLDER   For results.json, results.md and chart.svg; default build/bench`;

const CHARTED = ['encode', 'decode', 'csv', 'query', 'mask'];

interface Settings {
  help: boolean;
  all: boolean;
  installs: boolean;
  bytes: number;
  runs: number;
  seed: number;
  only: string[] | undefined;
  ownList: Buffer | undefined;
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
  const input = path(values.input);
  return {
    help: values.help,
    all: values.all,
    installs: values['install-databases'],
    bytes: count('size', 2048) * MIB,
    runs: count('runs', 3),
    seed: count('seed', 1),
    only: values.only?.split(','),
    ownList: input === undefined ? undefined : readOwnList(input),
    paths: { urlenc: path(values.urlenc), baseline: path(values.baseline) },
    out: path(values.out) ?? 'build/bench',
  };
}

function choose(contests: Contests, { only, all }: Settings): [string, Contest][] {
  const picks = (name: string, id: string): boolean => id === name || (name === 'library' && id.startsWith(name));
  const unknown = only?.find((name) => !Object.keys(contests).some((id) => picks(name, id)));
  if (unknown !== undefined) throw new Error(`no contest "${unknown}"; there are ${Object.keys(contests).join(', ')}`);
  return Object.entries(contests).filter(
    ([id, { optional }]) => only?.some((name) => picks(name, id)) ?? (all || !optional),
  );
}

async function benchmark(settings: Settings, folder: string): Promise<void> {
  const { bytes, out, runs, seed } = settings;
  if (settings.installs) installDatabases();
  const { peers, skipped } = buildPeers(folder, settings.paths);
  const corpus = corpora(seed, settings.ownList);
  const setting = { runner: new ProcessRunner(folder, buildUsageMeter(folder), runs), peers, bytes, corpus };
  // The library comes first, while this process's heap is like that of any other program.
  const all = {
    ...libraryContests(corpus, runs),
    'library-query': libraryQueryContest(corpus, runs),
    'library-logs': libraryLogContest(corpus, runs),
    'library-gaps': libraryGapsContest(corpus, runs),
    ...plainContests(setting),
    ...fileContests(setting),
    ...repackingContests(setting),
    ...recordContests(setting),
    ...crawlContests(setting),
    ...logContests(setting),
    ...buildingContests(setting),
    ...textContests(setting),
    ...folderContests(setting),
    ...optionContests(setting),
    ...charsetContests(setting),
    ...scaleContests(setting),
  };
  const chosen = choose(all, settings);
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
    const { rows, wrong } = await contest.run();
    const reported = { id, title: contest.title, rows, wrong, ratios: ratiosOf(contest.comparisons ?? [], rows) };
    contests.push(reported);
    say(contestTable(reported));
  }
  say(ratioTable(contests));

  const versions = Object.fromEntries(peers.map(({ name, version }) => [name, version]));
  mkdirSync(out, { recursive: true });
  writeFileSync(
    join(out, 'results.json'),
    `${JSON.stringify({ machine, runs, seed, versions, skipped: skipped.map(({ name }) => name), contests }, null, 2)}\n`,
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
  console.error(`bench: ${(error as Error).message}`);
  process.exitCode = 1;
}
