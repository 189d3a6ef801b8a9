// Runs the built commands on Node.js for Windows. scripts/with-wine.sh has set Wine up.

import { spawnSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { binOf, ROOT, scratch } from './process.js';

const TOOLS = process.env.WINDOWS_TOOLS;
if (!TOOLS) throw new Error('run these tests with `npm run test:windows`');

export const windowsPath = (path) => `Z:${path.replaceAll('/', '\\')}`;
export const NODE = windowsPath(join(TOOLS, 'win-64/node.exe'));
export const PWSH = join(TOOLS, 'linux/bin/pwsh');
const SYSTEM_FOLDERS = ['C:\\windows\\system32', windowsPath(join(TOOLS, 'win-64'))];
/** Where xz and zstd are. */
export const PACKERS = windowsPath(join(TOOLS, 'win-64/Library/bin'));

/** Each run is `{command, input, cwd, path, env}`. One start of Wine does them all. */
export function runAll(runs) {
  const folder = mkdtempSync(join(tmpdir(), 'urlmill-wine-'));
  const [file, log] = [join(folder, 'runs.json'), join(folder, 'log')];
  const complete = ({ command, input = '', cwd = folder, path = [PACKERS], env }) => ({
    command,
    env,
    input: Buffer.from(input).toString('base64'),
    cwd: windowsPath(cwd),
    path: [...path, ...SYSTEM_FOLDERS],
  });
  writeFileSync(file, JSON.stringify(runs.map(complete)));
  const fd = openSync(log, 'w');
  try {
    const args = [NODE, ...[join(ROOT, 'test/windows/driver.js'), file].map(windowsPath)];
    if (spawnSync('wine', args, { stdio: ['ignore', fd, fd] }).status !== 0) throw new Error(readFileSync(log, 'utf8'));
    return JSON.parse(readFileSync(file, 'utf8')).map(({ status, out, err }) => {
      const bytes = Buffer.from(out, 'base64');
      return { status, bytes, out: bytes.toString(), err };
    });
  } finally {
    closeSync(fd);
    rmSync(folder, { recursive: true });
  }
}

export const commandOf = ([program, ...args]) => [NODE, windowsPath(binOf(program)), ...args];

export const urlmill = (args, options) => runAll([{ command: commandOf(['urlmill', ...args]), ...options }])[0];

/** Runs a script, in which `start(args)` starts urlmill, and `ended(child)` resolves to its status and its errors. */
export function script(code, cwd) {
  const prelude = `import * as fs from 'node:fs'; import { spawn } from 'node:child_process';
    import { setTimeout as sleep } from 'node:timers/promises';
    const start = (args, flags = []) => spawn(process.execPath, [...flags, ${JSON.stringify(windowsPath(binOf('urlmill')))}, ...args]);
    async function ended(child) {
      let err = '';
      child.stderr.on('data', (data) => (err += data));
      return { status: await new Promise((resolve) => child.on('close', resolve)), err };
    }`;
  const file = join(scratch({ 'script.mjs': `${prelude}\n${code}` }), 'script.mjs');
  const [{ out, err }] = runAll([{ command: [NODE, windowsPath(file)], cwd }]);
  if (err) throw new Error(err);
  return JSON.parse(out);
}

/** A folder with the scripts that npm installs for a command on Windows, such as NAME.ps1. */
export async function shimsFor(name, target) {
  const folder = scratch();
  await createRequire(join(TOOLS, 'win-64/node_modules/npm/'))('cmd-shim')(target, join(folder, name));
  rmSync(join(folder, name));
  return folder;
}
