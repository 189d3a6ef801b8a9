// What urlmill shares with other programs, it leaves as it found it. And it can always be stopped.

import { constants } from 'node:buffer';
import { spawn } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encode } from '../../../src/index.ts';
import {
  binOf,
  ENCODED_LINE,
  LINE,
  MANY,
  needs,
  needsLinux,
  program,
  scratch,
  shell,
  until,
} from '../../support/process.js';

const O_NONBLOCK = 0o4000;
/** A command that says on descriptor 3 whether a descriptor of the process `$me` blocks. */
const tellMode = (fd) =>
  `{ (( $(awk '/^flags/ { print $2 }' /proc/$me/fdinfo/${fd}) & ${O_NONBLOCK} )) && echo non-blocking >&3 || echo blocking >&3; }`;

test.each(['INT', 'TERM', 'HUP', 'KILL'])('a pipe on standard input still blocks after SIG%s', (signal) => {
  const script = `(echo a; until test -e stopped; do sleep 0.1; done; sleep 0.2; echo later) | {
    set -m; urlmill encode -o out <&0 & until test -s .urlmill-*; do sleep 0.1; done
    kill -${signal} $!; wait; touch stopped; cat; } 2>&1 | tail -1`;
  expect(shell(script, scratch()).out).toBe('later\n');
});

test('so does a socket', async () => {
  needsLinux();
  const folder = scratch();
  const script = `"${process.execPath}" "${binOf('urlmill')}" encode -o out <&0 &
    until test -s .urlmill-*; do sleep 0.1; done; kill $!; wait; exec 3> mode; me=$BASHPID; ${tellMode(0)}`;
  const child = spawn('bash', ['-c', script], { cwd: folder });
  child.stdin.write('a\n');
  await new Promise((resolve) => child.on('exit', resolve));
  expect(readFileSync(join(folder, 'mode'), 'utf8')).toBe('blocking\n');
});

test.each([
  ['the command', 'urlmill encode -j 2 fifo -o out'],
  ['the library', 'node use.mjs'],
])('standard output and error still block while %s has workers', (_, command) => {
  const folder = scratch({
    in: LINE.repeat(MANY),
    'use.mjs': program("await encodeFile('fifo', 'out', { jobs: 2 })"),
    'spy.cjs': "if (!require('node:worker_threads').isMainThread) require('node:fs').writeFileSync('started', '');",
  });
  const script = `mkfifo fifo; exec 3>&1; { me=$BASHPID; NODE_OPTIONS='-r ./spy.cjs' ${command} &
    exec 4> fifo; cat in >&4; until test -e started; do sleep 0.1; done
    ${tellMode(1)}; exec 4>&-; wait; } 2>&1 | cat`;
  expect(shell(script, folder).out).toBe('blocking\n');
  expect(statSync(join(folder, 'out')).size).toBe(ENCODED_LINE.length * MANY);
});

test.for([
  ['in.gz out.gz', 'gzip -1k in'],
  ['in.zst out.zst', 'zstd -q in'],
  ['missing out', 'ls in'],
])('and after the library has gone from %s', ([files, packing], context) => {
  needs(context, packing.split(' ')[0]);
  const use = program(`import { execSync } from 'node:child_process';
    await encodeFile(...process.argv.slice(2), { jobs: 2 }).catch(() => {});
    execSync(process.env.TELL, { shell: 'bash', stdio: ['ignore', 'ignore', 'ignore', 3] });`);
  const script = `${packing} > /dev/null; exec 3>&1; { export me=$BASHPID; node use.mjs ${files}; } 2>&1 | cat`;
  const folder = scratch({ in: LINE.repeat(MANY), 'use.mjs': use, tell: tellMode(1) });
  expect(shell(`export TELL=$(cat tell); ${script}`, folder).out).toBe('blocking\n');
});

test.each(['INT', 'TERM'])('SIG%s ends a write that nobody reads', (signal) => {
  const script = `set -m; mkfifo fifo; exec 5<> fifo; urlmill encode -j 2 in -o /dev/fd/5 & head -c 1 <&5 > /dev/null
    kill -${signal} $!; wait $!; echo $?`;
  expect(shell(script, scratch({ in: LINE.repeat(MANY) })).out).toBe(signal === 'INT' ? '130\n' : '143\n');
});

test.each(['pipe', 'socket'])('so does the signal of encodeFile, on a %s', async (kind) => {
  needsLinux();
  const use = program(`import { writeFileSync } from 'node:fs';
    await encodeFile('in', '/dev/stdout', { jobs: 2, signal: AbortSignal.timeout(500) }).catch(({ name }) => writeFileSync('caught', name));`);
  const folder = scratch({ in: LINE.repeat(MANY), 'use.mjs': use });
  const reader = kind === 'pipe' ? '| until test -s caught; do sleep 0.1; done' : '';
  const child = spawn('bash', ['-c', `"${process.execPath}" use.mjs ${reader}`], { cwd: folder });
  await until(() => readdirSync(folder).includes('caught'));
  child.stdout.resume();
  await new Promise((resolve) => child.on('close', resolve));
  expect(readFileSync(join(folder, 'caught'), 'utf8')).toBe('TimeoutError');
});

test('a full standard error is tried now and then, holds up no work, and loses nothing', () => {
  const spy = `const fs = require('node:fs'), write = fs.writeSync; let tries = 0;
    fs.writeSync = (...args) => (tries++, write(...args));
    process.on('exit', () => fs.writeFileSync('tries', String(tries)));`;
  const folder = scratch({ in: Buffer.from('\xe9', 'latin1'), 'spy.cjs': spy });
  const script = `NODE_OPTIONS='-r ./spy.cjs' urlmill encode $(yes in | head -1000) -o out 2>&1 |
    { until test -e out; do sleep 0.1; done; sleep 0.5; grep -c 'not UTF-8'; }`;
  expect(shell(script, folder).out).toBe('1000\n');
  expect(Number(readFileSync(join(folder, 'tries'), 'utf8'))).toBeLessThan(10_000);
});

test('a result that no string can hold is too long', () => {
  const tooLong = expect.objectContaining({ name: 'UrlmillError', code: 'too-long' });
  const text = ' '.repeat(Math.ceil(constants.MAX_STRING_LENGTH / 200));
  expect(() => encode(text, { rounds: 100 })).toThrow(tooLong);
  expect(encode('a b')).toBe('a%20b');
});

test('on Windows, a console is written through a terminal stream', (context) => {
  needs(context, 'script');
  const spy = `const tty = require('node:tty'), write = tty.WriteStream.prototype.write;
    tty.WriteStream.prototype.write = function (bytes, ...rest) { write.call(this, '>'); return write.call(this, bytes, ...rest); };
    Object.defineProperty(process, 'platform', { value: 'win32' });`;
  const onTerminal = (command) =>
    shell(`NODE_OPTIONS='-r ./spy.cjs' script -qec "${command}" /dev/null`, scratch({ 'spy.cjs': spy, in: '%C3%A9' }))
      .out;
  expect(onTerminal('urlmill decode in')).toBe('>é');
  expect(onTerminal('urlmill decode é')).toMatch(/^>urlmill: cannot read é/);
  expect(onTerminal('urlmill decode in | cat')).toBe('é');
});
