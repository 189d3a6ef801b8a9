// Runs a command line in this process, which is much quicker than starting one. Its standard streams are files.

import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { exitCodeOf } from '../../src/cli/terminal.ts';
import { urlenc } from '../../src/cli/urlenc.ts';
import { urlmill as urlmillCommand } from '../../src/cli/urlmill.ts';

const PROGRAMS = { urlmill: urlmillCommand, urlenc };

export async function run([program, ...args], { input = '', cwd } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'urlmill-streams-'));
  writeFileSync(join(folder, 'in'), input);
  const [stdin, stdout] = [openSync(join(folder, 'in'), 'r'), openSync(join(folder, 'out'), 'w')];
  const home = process.cwd();
  let err = '';
  try {
    if (cwd) process.chdir(cwd);
    const printError = (text) => (err += text);
    const status = await exitCodeOf(PROGRAMS[program], { program, args, stdin, stdout, printError });
    const bytes = readFileSync(join(folder, 'out'));
    return { status, bytes, out: bytes.toString(), err };
  } finally {
    process.chdir(home);
    [stdin, stdout].forEach((fd) => closeSync(fd));
    rmSync(folder, { recursive: true });
  }
}

export const urlmill = (args, options) => run(['urlmill', ...args], options);
