// Runs the built commands as users do, for tests whose subject is the process. command.js is quicker for the others.

import { spawn, spawnSync } from 'node:child_process';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { onTestFinished, TestRunner } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const binOf = (command) => join(ROOT, 'dist', `${command}.cjs`);
// Node.js reads these certificates at every start, which takes longer than most tests do.
delete process.env.NODE_EXTRA_CA_CERTS;
const LIMITS = { maxBuffer: 2 ** 30, timeout: 100_000, killSignal: 'SIGKILL' };

const IS_LINUX = process.platform === 'linux';

/** Skips the running test on any other system. Shells, signals, FIFOs and the programs that are oracles all differ there. */
export function needsLinux() {
  TestRunner.getCurrentTest().context.skip(!IS_LINUX, 'it needs Linux');
}

/** A folder that goes when the test ends. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'urlmill-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

function resultOf({ status, signal, stdout, stderr }) {
  return { status, signal, bytes: stdout, out: stdout.toString(), err: stderr.toString() };
}

export function urlmill(args, options = {}) {
  return resultOf(spawnSync(process.execPath, [binOf('urlmill'), ...args], { input: '', ...LIMITS, ...options }));
}

/** A bash script that has `urlmill`, `urlenc` and this Node.js on its path. */
export function shell(script, cwd, options = {}) {
  needsLinux();
  const bin = scratch();
  for (const command of ['urlmill', 'urlenc']) symlinkSync(binOf(command), join(bin, command));
  const env = { ...process.env, PATH: [bin, dirname(process.execPath), process.env.PATH].join(delimiter) };
  return resultOf(spawnSync('bash', ['-c', script], { cwd, env, input: '', ...LIMITS, ...options }));
}

/** A running command, whose output so far is in `out` and `err`. */
export function start(args, options) {
  needsLinux();
  const child = spawn(process.execPath, [binOf('urlmill'), ...args], options);
  const running = { child, out: '', err: '' };
  child.stdout.setEncoding('utf8').on('data', (data) => (running.out += data));
  child.stderr.on('data', (data) => (running.err += data));
  child.stdin.on('error', () => {});
  running.ended = new Promise((resolve) => child.on('close', (status, signal) => resolve({ status, signal })));
  onTestFinished(() => child.kill('SIGKILL'));
  return running;
}

/** The text of a module that has the built `urlmill/node` in scope. */
export const program = (code) => `import { encodeFile } from '${pathToFileURL(join(ROOT, 'dist/node.js'))}';\n${code}`;

/** The test's own time limit is the only one. */
export async function until(condition) {
  while (!condition()) await sleep(10);
}

/** Where every test has to run, a missing program is an error instead. */
export function isInstalled(program) {
  const isThere = IS_LINUX && process.env.PATH.split(delimiter).some((folder) => existsSync(resolve(folder, program)));
  if (!isThere && process.env.SKIP_NONE) throw new Error(`${program} is not installed`);
  return isThere;
}

/** Skips a test, in the name of the first of the programs that is missing. */
export function needs({ skip }, ...programs) {
  if (programs.length > 0) needsLinux();
  for (const program of programs) skip(!isInstalled(program), `${program} is not installed`);
}

/** Some 10 MB of lines: enough for `-j 2` to start the pool. */
export const LINE = 'https://example.com/a b?q=é\n';
export const ENCODED_LINE = 'https%3A%2F%2Fexample.com%2Fa%20b%3Fq%3D%C3%A9\n';
export const MANY = 350_000;

/** For another user, who may not reach this folder. */
export function copyCommand(folder) {
  for (const name of readdirSync(join(ROOT, 'dist')).filter((file) => /^(?:urlmill.*\.cjs|kernel\.wasm)$/.test(file)))
    copyFileSync(join(ROOT, 'dist', name), join(folder, name));
}
