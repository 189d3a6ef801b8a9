// Whatever goes wrong, `-o` leaves the old file whole and nothing beside it.

import { execFileSync } from 'node:child_process';
import { chmodSync, lstatSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  copyCommand,
  ENCODED_LINE,
  LINE,
  MANY,
  needsLinux,
  scratch,
  shell,
  start,
  until,
} from '../../support/process.js';

const read = (folder, name) => readFileSync(join(folder, name), 'utf8');
const temporaries = (folder) => readdirSync(folder).filter((name) => name.endsWith('.tmp'));
const oneLine = (pattern) => expect.stringMatching(new RegExp(`^urlmill: .*${pattern}.*\n$`));

function expectUntouched(folder) {
  expect([read(folder, 'out'), temporaries(folder)]).toEqual(['old', []]);
}

test.each([1, 2])('a strict failure, -j %i', (jobs) => {
  const folder = scratch({ in: `${ENCODED_LINE.repeat(MANY)}%zz`, out: 'old' });
  expect(shell(`urlmill decode --strict -j ${jobs} in -o out`, folder)).toMatchObject({
    status: 1,
    err: oneLine('malformed'),
  });
  expectUntouched(folder);
});

test('a missing second file', () => {
  const folder = scratch({ in: LINE, out: 'old' });
  expect(shell('urlmill encode in gone -o out', folder)).toMatchObject({
    status: 1,
    err: oneLine('gone: no such file'),
  });
  expectUntouched(folder);
});

test.each([1, 2])('a file that can grow no more, -j %i', (jobs) => {
  const folder = scratch({ in: LINE.repeat(MANY), out: 'old' });
  expect(shell(`ulimit -f 9000; urlmill encode -j ${jobs} in -o out`, folder)).toMatchObject({
    status: 1,
    err: oneLine('out: file too large'),
  });
  expectUntouched(folder);
});

test('a full disk', ({ skip }) => {
  const folder = scratch({ in: LINE.repeat(MANY) });
  mkdirSync(join(folder, 'disk'));
  const onSmallDisk = (script) =>
    shell(`unshare -rm bash -c 'mount -t tmpfs -o size=1m none disk && ${script}'`, folder);
  skip(onSmallDisk('true').status !== 0, 'this system lets us mount no small disk');
  const result = onSmallDisk(
    'echo old > disk/out; urlmill encode -j 2 in -o disk/out; echo $?; ls -A disk; cat disk/out',
  );
  expect(result).toMatchObject({ out: '1\nout\nold\n', err: oneLine('no space left') });
});

test.each(['SIGINT', 'SIGTERM', 'SIGHUP'])('%s while the pool waits for input', async (signal) => {
  const folder = scratch({ out: 'old' });
  const running = start(['encode', '-j', '2', '-o', 'out'], { cwd: folder });
  running.child.stdin.write(LINE.repeat(MANY));
  await until(() =>
    temporaries(folder).some((name) => statSync(join(folder, name)).size === ENCODED_LINE.length * MANY),
  );
  running.child.kill(signal);
  expect([await running.ended, running.err]).toEqual([{ status: null, signal }, '']);
  expectUntouched(folder);
});

test('a signal that comes with the end of the input, as Ctrl-C does in a pipeline', async () => {
  const folder = scratch({ out: 'old' });
  const running = start(['encode', '-o', 'out'], { cwd: folder });
  running.child.stdin.write(LINE);
  await until(() => temporaries(folder).some((name) => statSync(join(folder, name)).size > 0));
  running.child.kill('SIGINT');
  running.child.stdin.end();
  expect((await running.ended).signal).toBe('SIGINT');
  expectUntouched(folder);
});

test.each([
  ['as it starts', 'process.exit(3);'],
  ['holding the read lock', "require('node:fs').readSync = () => process.exit(3);"],
  ['in its turn to write', "require('node:fs').writeSync = () => process.exit(3);"],
])('a worker that dies %s', (_, death) => {
  const sabotage = `if (!require('node:worker_threads').isMainThread) {
    ${death}
  }`;
  const folder = scratch({ 'die.cjs': sabotage, out: 'old' });
  const result = shell("yes 'a b' | NODE_OPTIONS='-r ./die.cjs' urlmill encode -j 2 -o out", folder);
  expect(result).toMatchObject({ status: 1, err: oneLine('worker thread failed') });
  expectUntouched(folder);
});

test('the output may be the input', () => {
  const folder = scratch({ file: LINE.repeat(MANY) });
  expect(shell('urlmill encode -j 2 file -o file && urlenc -d -o back file', folder)).toMatchObject({
    status: 0,
    err: '',
  });
  expect([read(folder, 'file') === ENCODED_LINE.repeat(MANY), read(folder, 'back') === LINE.repeat(MANY)]).toEqual([
    true,
    true,
  ]);
});

test('appending to the input is refused', () => {
  const folder = scratch({ out: 'old' });
  expect(shell('urlmill encode out >> out', folder)).toMatchObject({ status: 1, err: oneLine('also the output') });
  expectUntouched(folder);
});

test('modes and symbolic links survive', () => {
  needsLinux();
  const folder = scratch({ real: 'old' });
  chmodSync(join(folder, 'real'), 0o664);
  mkdirSync(join(folder, 'sub'));
  symlinkSync('../real', join(folder, 'sub/link'));
  symlinkSync('new', join(folder, 'dangling'));
  expect(shell("umask 027; urlmill encode -t ' ' -o sub/link && urlmill encode -t / -o dangling", folder).status).toBe(
    0,
  );
  expect(['real', 'new'].map((name) => [read(folder, name), statSync(join(folder, name)).mode & 0o777])).toEqual([
    ['%20\n', 0o664],
    ['%2F\n', 0o640],
  ]);
  expect(['sub/link', 'dangling'].map((name) => lstatSync(join(folder, name)).isSymbolicLink())).toEqual([true, true]);
});

test('devices and FIFOs are written directly', () => {
  needsLinux();
  const folder = scratch({ in: LINE.repeat(MANY), log: 'first\n' });
  execFileSync('mkfifo', ['fifo'], { cwd: folder });
  const script =
    'urlmill encode -j 2 in -o fifo & sleep 0.5; wc -c < fifo; wait $! && urlmill encode in -o /dev/null && test -p fifo -a -c /dev/null';
  expect(shell(script, folder)).toMatchObject({ status: 0, out: `${ENCODED_LINE.length * MANY}\n`, err: '' });
  expect(shell("urlmill encode -t ' ' -o /dev/stdout >> log; cat log", folder).out).toBe('first\n%20\n');
  expect(shell('urlmill encode in -o /dev/full', folder)).toMatchObject({ status: 1, err: oneLine('no space left') });
});

test.each([
  ['encode < .', 'standard input: is a directory'],
  ['encode -t a -o .', 'cannot write \\.: is a directory'],
  ['encode -t a -o new/', "cannot write new/: a name that ends in / is a directory's"],
  ['encode -t a -o no/such', 'cannot write no/such: no such file'],
])('%s gets one clear line', (args, message) => {
  expect(shell(`urlmill ${args}`, scratch())).toMatchObject({ status: 1, out: '', err: oneLine(message) });
});

test('no permission gets one clear line', () => {
  needsLinux();
  const folder = scratch({ secret: 'a', out: 'old' });
  // Root may do anything, so it becomes nobody, who needs a copy of the command in reach.
  copyCommand(folder);
  chmodSync(folder, 0o777);
  chmodSync(join(folder, 'secret'), 0);
  chmodSync(join(folder, 'out'), 0o444);
  const drop = "if (process.getuid() === 0) process.setuid(65534); require('./urlmill.cjs')";
  const asUser = (args) => shell(`node -e "${drop}" urlmill ${args}`, folder);
  expect(asUser('encode secret')).toMatchObject({ status: 1, err: oneLine('cannot read secret: permission denied') });
  expect(asUser('encode -t a -o out')).toMatchObject({
    status: 1,
    err: oneLine('cannot write out: permission denied'),
  });
  expectUntouched(folder);
});
