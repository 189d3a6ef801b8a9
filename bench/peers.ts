// The encoders that urlmill is compared with, and how each is built.

import { execSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join, resolve } from 'node:path';

export interface Peer {
  name: string;
  build?: string;
  /** A command, and once the peer is built what that gave. */
  version: string;
  encode?: string;
  decode?: string;
  share?: number;
  dialects?: object[];
  install?: string;
  /** It takes urlmill's own arguments. */
  program?: string;
}

/** Peers that the user names. */
export type Paths = Record<'urlenc' | 'baseline', string | undefined>;

export const C_LOOP = 'C, table';
export const C_PAIRS = 'C, pair table';
export const C_AVX = 'C, AVX-512';
export const C_DECODER = 'C, SSE2';
export const BARE_LOOP = 'The kernel in a bare loop';
export const BASELINE = 'Another build';
export const RUST = 'Rust percent-encoding';

// npm runs the benchmark in the package's folder.
export const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
export const driverPath = (name: string): string => resolve('bench/drivers', name);
export const driver = (name: string): string => quoted(driverPath(name));
export const NODE = quoted(process.execPath);
export const ours = (command: string): string => `${NODE} ${quoted(resolve(`dist/${command}.cjs`))}`;

/** The two databases are large, and so are no dependency. */
const DATABASES = resolve('build/databases');
export type Database = 'ClickHouse' | 'DuckDB';
export const sql = (database: Database, statement: string): string =>
  `${NODE} ${driver('sql.js')} ${quoted(DATABASES)} ${database.toLowerCase()} ${quoted(statement)}`;

export function installDatabases(): void {
  execSync(`npm install --prefix ${quoted(DATABASES)} chdb @duckdb/node-api`, { stdio: 'inherit' });
}

const DEBIAN_CRATES = '/usr/share/cargo/registry';
const CC = 'cc -O3 -march=native';

function cargoBuild(folder: string): string {
  cpSync(driverPath('rust'), join(folder, 'rust'), { recursive: true });
  const debian = `--offline --config 'source.crates-io.replace-with="debian"' --config 'source.debian.directory="${DEBIAN_CRATES}"'`;
  const build = "RUSTFLAGS='-C target-cpu=native' cargo build --quiet --release";
  return `cd rust && { ${existsSync(DEBIAN_CRATES) ? `${build} ${debian} ||` : ''} ${build}; }`;
}

/**
 * Commands run in the work folder and read standard input. `share` is the part of the full input that a
 * slow peer gets. `dialects` are the options, one of which gives a peer's output.
 */
function definitions(folder: string, { urlenc, baseline }: Paths): Peer[] {
  const both = (command: string): Pick<Peer, 'encode' | 'decode'> => ({
    encode: `${command} encode`,
    decode: `${command} decode`,
  });
  const inC = (name: string, source: string, direction: 'encode' | 'decode'): Peer => ({
    name,
    build: `${CC} ${driver(`${source}.c`)} -o ${source}`,
    version: 'cc --version',
    [direction]: `./${source}`,
    install: 'apt install gcc',
  });
  const database = (name: Database): Peer => ({
    name,
    version: sql(name, 'select version()'),
    install: 'pass --install-databases',
  });
  const program = baseline === undefined ? 'false' : `${NODE} ${quoted(join(baseline, 'dist/urlmill.cjs'))}`;
  return [
    { name: BASELINE, version: `${program} --version`, program, install: 'pass --baseline FOLDER' },
    inC(C_LOOP, 'encode', 'encode'),
    inC(C_PAIRS, 'encode-pairs', 'encode'),
    {
      name: C_AVX,
      build: ['encode', 'decode'].map((job) => `${CC} ${driver(`${job}-avx512.c`)} -o ${job}-avx512`).join(' && '),
      version: 'cc --version',
      encode: './encode-avx512',
      decode: './decode-avx512',
      install: 'needs gcc and a CPU with AVX-512 VBMI2',
    },
    inC(C_DECODER, 'decode', 'decode'),
    database('ClickHouse'),
    database('DuckDB'),
    { name: 'pigz', version: 'pigz --version', install: 'apt install pigz' },
    { name: 'igzip', version: 'igzip --version | grep [0-9]', install: 'apt install isal' },
    { name: 'iconv', version: 'iconv --version', install: 'apt install libc-bin' },
    { name: 'sed', version: 'sed --version', install: 'apt install sed' },
    { name: 'perl', version: "perl -e 'print $^V'", install: 'apt install perl' },
    {
      name: RUST,
      build: cargoBuild(folder),
      version: `echo "$(rustc --version), crate $(grep -A1 '^name = "percent' rust/Cargo.lock | grep -o '[0-9][0-9.]*')"`,
      ...both('rust/target/release/peer'),
      share: 1 / 16,
      install: 'apt install cargo librust-percent-encoding-dev',
    },
    {
      name: 'PHP',
      version: 'php --version',
      ...both(`php -n ${driver('peer.php')}`),
      share: 1 / 16,
      install: 'apt install php-cli',
    },
    {
      name: 'libcurl',
      build: `${CC} ${driver('curl.c')} -o curl-peer -lcurl`,
      version: 'curl-config --version',
      ...both('./curl-peer'),
      share: 1 / 128,
      install: 'apt install gcc libcurl4-openssl-dev',
    },
    {
      name: 'Java',
      build: `javac -d . ${driver('Peer.java')}`,
      version: 'java --version',
      ...both('java -cp . Peer'),
      dialects: [{ set: 'form' }],
      share: 1 / 32,
      install: 'apt install default-jdk-headless',
    },
    {
      name: 'Python',
      version: 'python3 --version',
      ...both(`python3 ${driver('peer.py')}`),
      share: 1 / 256,
      install: 'apt install python3',
    },
    // jq kept more characters before version 1.7.
    {
      name: 'jq',
      version: 'jq --version',
      encode: 'jq -Rr @uri',
      dialects: [{}, { set: 'component' }],
      share: 1 / 512,
      install: 'apt install jq',
    },
    {
      name: 'Node.js built-ins',
      version: `${NODE} --version`,
      ...both(`${NODE} ${driver('builtins.js')}`),
      dialects: [{ set: 'component' }],
      share: 1 / 32,
    },
    {
      name: 'Go urlenc',
      version: urlenc ? `${quoted(urlenc)} --version` : 'false',
      encode: `${quoted(urlenc ?? '')} -l --bufsize 131072`,
      decode: `${quoted(urlenc ?? '')} -d --bufsize 131072`,
      dialects: [{ set: 'all' }],
      share: 1 / 256,
      install: 'build github.com/rhelmke/urlenc, and pass --urlenc PATH',
    },
  ];
}

function attempt(command: string, cwd: string): string | undefined {
  try {
    return execSync(command, { cwd, stdio: 'pipe' }).toString();
  } catch {
    return undefined;
  }
}

export function buildPeers(folder: string, paths: Paths): Record<'peers' | 'skipped', Peer[]> {
  const peers: Peer[] = [];
  const skipped: Peer[] = [];
  for (const peer of definitions(folder, paths)) {
    const version = attempt(`(${peer.build ?? 'true'}) >&2 && ${peer.version}`, folder);
    if (version === undefined) skipped.push(peer);
    else peers.push({ ...peer, version: version.split('\n')[0] ?? '' });
  }
  return { peers, skipped };
}

/** The program that reports CPU time and peak memory, if there is a compiler for it. */
export function buildUsageMeter(folder: string): string | undefined {
  return attempt(`${CC} ${driver('usage.c')} -o usage`, folder) === undefined ? undefined : join(folder, 'usage');
}
