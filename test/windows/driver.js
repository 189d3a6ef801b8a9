// Runs under node.exe, and starts programs with Windows' own pipes: those of Linux do not work there.
// It takes a JSON file of runs, and puts their results in its place.

import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';

const [file] = process.argv.slice(2);
const results = JSON.parse(readFileSync(file, 'utf8')).map(({ command: [program, ...args], input, path, cwd, env }) => {
  process.env.PATH = path.join(';');
  const options = {
    cwd,
    env: { ...process.env, ...env },
    input: Buffer.from(input, 'base64'),
    maxBuffer: 2 ** 30,
    timeout: 100_000,
  };
  const { status, stdout, stderr, error } = spawnSync(program, args, options);
  if (!stdout) throw error;
  return { status, out: stdout.toString('base64'), err: stderr.toString() };
});
writeFileSync(file, JSON.stringify(results));
