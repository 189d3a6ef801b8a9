// The encoders that urlmill is compared with, and how each is built.

import { execSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;
const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
export const driver = (name) => quoted(pathOf(`drivers/${name}`));
export const NODE = quoted(process.execPath);
export const ours = (command) => `${NODE} ${quoted(pathOf(`../dist/${command}.cjs`))}`;

const DEBIAN_CRATES = '/usr/share/cargo/registry';
const CC = 'cc -O3 -march=native';

function cargoBuild(folder) {
  cpSync(pathOf('drivers/rust'), join(folder, 'rust'), { recursive: true });
  const debian = `--offline --config 'source.crates-io.replace-with="debian"' --config 'source.debian.directory="${DEBIAN_CRATES}"'`;
  const build = "RUSTFLAGS='-C target-cpu=native' cargo build --quiet --release";
  return `cd rust && { ${existsSync(DEBIAN_CRATES) ? `${build} ${debian} ||` : ''} ${build}; }`;
}

/**
 * Commands run in the work folder and read standard input. `share` is the part of the full input that a
 * slow peer gets. `dialects` are the options, one of which gives a peer's output.
 */
function definitions(folder, urlenc) {
  const both = (command) => ({ encode: `${command} encode`, decode: `${command} decode` });
  return [
    {
      name: 'C',
      build: `${CC} ${driver('encode.c')} -o c-encode && ${CC} ${driver('decode.c')} -o c-decode`,
      version: 'cc --version',
      encode: './c-encode',
      decode: './c-decode',
      install: 'apt install gcc',
    },
    {
      name: 'Rust percent-encoding',
      build: cargoBuild(folder),
      version: `echo "$(rustc --version), crate $(grep -A1 '^name = "percent' rust/Cargo.lock | grep -o '[0-9][0-9.]*')"`,
      ...both('rust/target/release/peer'),
      share: 1 / 8,
      install: 'apt install cargo librust-percent-encoding-dev',
    },
    {
      name: 'PHP',
      version: 'php --version',
      ...both(`php -n ${driver('peer.php')}`),
      share: 1 / 8,
      install: 'apt install php-cli',
    },
    {
      name: 'libcurl',
      build: `${CC} ${driver('curl.c')} -o curl-peer -lcurl`,
      version: 'curl-config --version',
      ...both('./curl-peer'),
      share: 1 / 32,
      install: 'apt install gcc libcurl4-openssl-dev',
    },
    {
      name: 'Java',
      build: `javac -d . ${driver('Peer.java')}`,
      version: 'java --version',
      ...both('java -cp . Peer'),
      dialects: [{ set: 'form' }],
      share: 1 / 16,
      install: 'apt install default-jdk-headless',
    },
    {
      name: 'Python',
      version: 'python3 --version',
      ...both(`python3 ${driver('peer.py')}`),
      share: 1 / 128,
      install: 'apt install python3',
    },
    // jq kept more characters before version 1.7.
    {
      name: 'jq',
      version: 'jq --version',
      encode: 'jq -Rr @uri',
      dialects: [{}, { set: 'component' }],
      share: 1 / 128,
      install: 'apt install jq',
    },
    {
      name: 'Node.js built-ins',
      version: `${NODE} --version`,
      ...both(`${NODE} ${driver('builtins.js')}`),
      dialects: [{ set: 'component' }],
      share: 1 / 16,
    },
    {
      name: 'Go urlenc',
      version: urlenc ? `${quoted(urlenc)} --version` : 'false',
      encode: `${quoted(urlenc ?? '')} -l --bufsize 131072`,
      decode: `${quoted(urlenc ?? '')} -d --bufsize 131072`,
      dialects: [{ set: 'all' }],
      share: 1 / 64,
      install: 'build github.com/rhelmke/urlenc, and pass --urlenc PATH',
    },
  ];
}

function attempt(command, cwd) {
  try {
    return execSync(command, { cwd, stdio: 'pipe' }).toString();
  } catch {
    return undefined;
  }
}

export function buildPeers(folder, urlenc) {
  const [peers, skipped] = [[], []];
  for (const peer of definitions(folder, urlenc)) {
    const version = attempt(`(${peer.build ?? 'true'}) >&2 && ${peer.version}`, folder);
    if (version === undefined) skipped.push({ name: peer.name, install: peer.install });
    else peers.push({ ...peer, version: version.split('\n')[0] });
  }
  return { peers, skipped };
}

/** The program that reports CPU time and peak memory, if there is a compiler for it. */
export function buildUsageMeter(folder) {
  return attempt(`${CC} ${driver('usage.c')} -o usage`, folder) === undefined ? undefined : join(folder, 'usage');
}
