// Files, pipes, threads and other programs, on Node.js for Windows.

import { chmodSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { ENCODED_LINE, LINE, MANY, scratch } from '../support/process.js';
import { commandOf, PACKERS, runAll, script, urlmill } from '../support/wine.js';

const [TEXT, ENCODED] = [LINE.repeat(MANY), ENCODED_LINE.repeat(MANY)];
const SUCCESS = { status: 0, err: '' };
const read = (folder, name) => readFileSync(join(folder, name), 'utf8');
const failure = (pattern) => ({ status: 1, err: expect.stringMatching(pattern) });

test.each(['1', '3'])('a file is replaced in place, and keeps who may read it, with -j %s', (jobs) => {
  const cwd = scratch({ 'é 中.txt': TEXT });
  // Wine shows the mode of Linux as an access control list.
  chmodSync(join(cwd, 'é 中.txt'), 0o600);
  expect(urlmill(['encode', '-j', jobs, 'é 中.txt', '-o', 'É 中.TXT'], { cwd })).toMatchObject(SUCCESS);
  const [name, ...others] = readdirSync(cwd);
  expect([read(cwd, name) === ENCODED, statSync(join(cwd, name)).mode & 0o777, others]).toEqual([true, 0o600, []]);
});

test('a failure leaves the file whole', () => {
  const cwd = scratch({ file: `${ENCODED}%z` });
  expect(urlmill(['decode', '--strict', '-j', '2', 'file', '-o', 'file'], { cwd })).toMatchObject(failure(/malformed/));
  expect([read(cwd, 'file') === `${ENCODED}%z`, readdirSync(cwd)]).toEqual([true, ['file']]);
});

test('a worker does a share of a file', () => {
  const spy = `const fs = require('node:fs'), read = fs.readSync, write = fs.writeSync;
    if (!require('node:worker_threads').isMainThread) fs.writeSync = (...args) => (fs.mkdirSync('worked', { recursive: true }), write(...args));
    // The main thread is slow until then.
    else fs.readSync = (...args) => (fs.existsSync('worked') || Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100), read(...args));`;
  const cwd = scratch({ in: TEXT.repeat(4), 'spy.cjs': spy });
  const env = { NODE_OPTIONS: '-r ./spy.cjs' };
  expect(urlmill(['encode', '-j', '2', 'in', '-o', 'out'], { cwd, env })).toMatchObject(SUCCESS);
  expect([read(cwd, 'out') === ENCODED.repeat(4), readdirSync(cwd).includes('worked')]).toEqual([true, true]);
});

test.each([['3'], ['6']])('gzip is read from files and a pipe, and written at level %s', (level) => {
  const packed = gzipSync(TEXT);
  const cwd = scratch({ 'in.gz': packed });
  const args = ['encode', '-j', '2', '--level', level, 'in.gz', '-', 'in.gz', '-o', 'out.gz'];
  expect(urlmill(args, { cwd, input: packed })).toMatchObject(SUCCESS);
  expect(gunzipSync(readFileSync(join(cwd, 'out.gz'))).toString() === ENCODED.repeat(3)).toBe(true);
});

test.each(['xz', 'zst'])('.%s is written and read by the program on the PATH, not by one in the folder', (ending) => {
  const cwd = scratch({ in: TEXT, 'xz.exe': 'no program', 'zstd.exe': 'no program' });
  const options = { cwd, path: ['.', '', `"${PACKERS}"`] };
  expect(urlmill(['encode', '--level', '1', 'in', '-o', `out.${ending}`], options)).toMatchObject(SUCCESS);
  expect(urlmill(['decode', `out.${ending}`], options).out === TEXT).toBe(true);
  const input = readFileSync(join(cwd, `out.${ending}`)).subarray(0, -5);
  expect(urlmill(['decode', '-o', 'NUL'], { ...options, input })).toMatchObject(
    failure(/damaged or cut short: [^\\]*$/),
  );
});

test('a missing program gets a hint for Windows', () => {
  const cwd = scratch({ 'xz.exe': '' });
  expect(urlmill(['encode', '-t', 'a', '-o', 'out.xz'], { cwd, path: [] })).toMatchObject(
    failure(/not on the PATH.*winget install/),
  );
});

test.each(['NUL', 'nul:', '.\\Nul', '\\\\.\\NUL'])('%s is the null device', (name) => {
  const cwd = scratch({ in: LINE });
  expect(urlmill(['encode', 'in', '-o', name], { cwd })).toMatchObject({ ...SUCCESS, out: '' });
  expect(urlmill(['encode', name], { cwd })).toMatchObject({ ...SUCCESS, out: '' });
  expect(readdirSync(cwd)).toEqual(['in']);
});

test.each(['new\\', 'new/', 'in\\'])('-o %s is refused', (name) => {
  const cwd = scratch({ in: LINE });
  expect(urlmill(['encode', 'in', '-o', name], { cwd })).toMatchObject(failure(/is a directory's/));
  expect([readdirSync(cwd), read(cwd, 'in')]).toEqual([['in'], LINE]);
});

test.each(['in', 'out'])('a target that is held open is waited for, with the input %s', (input) => {
  const cwd = scratch({ in: 'a b', out: 'a b' });
  const code = `const held = fs.openSync('out', 'r');
    const result = ended(start(['encode', '${input}', '-o', 'out']));
    while (!fs.readdirSync('.').some((name) => name.endsWith('.tmp'))) await sleep(10);
    await sleep(300);
    fs.closeSync(held);
    console.log(JSON.stringify(await result));`;
  expect(script(code, cwd)).toEqual(SUCCESS);
  expect([read(cwd, 'out'), readdirSync(cwd)]).toEqual(['a%20b', ['in', 'out']]);
});

test.each(['in', 'out'])('if it stays open, both it and the result are kept, with the input %s', (input) => {
  const cwd = scratch({ in: 'a b', out: 'a b' });
  // UV_FS_O_EXLOCK shares the file with nobody, as Excel does.
  const flags = input === 'in' ? 0x10000000 : 0;
  const code = `fs.openSync('out', ${flags}); console.log(JSON.stringify(await ended(start(['encode', '${input}', '-o', 'out']))));`;
  const result = script(code, cwd);
  expect(result).toEqual(failure(/cannot write out: another program has it open/));
  const [, kept] = /the result is in .*\\(.*)\n$/.exec(result.err);
  expect([read(cwd, 'out'), read(cwd, kept), readdirSync(cwd)]).toEqual(['a b', 'a%20b', [kept, 'in', 'out']]);
});

test.each([
  ['this libuv', ''],
  ['that of Node.js 20', `catch (error) { throw Object.assign(error, { code: 'EOF' }); }`],
])('a reader that closes the pipe is no error, as %s reports it', (_, handler) => {
  const spy = `const fs = require('node:fs'), write = fs.writeSync;
    fs.writeSync = (...args) => { try { return write(...args); } ${handler} finally {} };`;
  const code = `const child = start(['encode', 'in'], ['-r', './spy.cjs']);
    child.stdout.once('data', () => child.stdout.destroy());
    console.log(JSON.stringify(await ended(child)));`;
  expect(script(code, scratch({ in: TEXT, 'spy.cjs': spy }))).toEqual(SUCCESS);
});

test.each(['SIGINT', 'SIGBREAK'])('%s cleans up, even while the input is silent', (signal) => {
  // Wine has no console to press keys in, so the process is given the event that Node.js makes of them.
  const spy = `const fs = require('node:fs');
    const isAtWork = () => fs.readdirSync('.').some((name) => name.endsWith('.tmp') && fs.statSync(name).size > 0);
    setInterval(() => isAtWork() && process.emit('${signal}', '${signal}'), 20).unref();`;
  const cwd = scratch({ out: 'old', 'spy.cjs': spy });
  const code = `const child = start(['encode', '-o', 'out'], ['-r', './spy.cjs']);
    child.stdin.write('a b\\n');
    console.log(JSON.stringify(await ended(child)));`;
  expect(script(code, cwd)).toEqual({ status: 0xc000013a, err: '' });
  expect([read(cwd, 'out'), readdirSync(cwd)]).toEqual(['old', ['out', 'spy.cjs']]);
});

test.each([
  [['decode', '--strict'], 1],
  [['get', 'param:q host', '--rounds', 'x'], 2],
])('%j ends with its error while the pipe is still open', (args, status) => {
  const code = `const child = start(${JSON.stringify(args)});
    child.stdin.on('error', () => {}).write('%z\\n'.repeat(22_000));
    child.stdout.resume();
    console.log(JSON.stringify(await ended(child)));`;
  expect(script(code, scratch()).status).toBe(status);
});

test('appending to the input is refused, and to its neighbour is not', () => {
  const batch = (output) =>
    `@${commandOf(['urlmill', 'encode', 'in'])
      .map((word) => `"${word}"`)
      .join(' ')} >> ${output}\r\n`;
  const cwd = scratch({ in: 'a b', out: '>', 'same.cmd': batch('in'), 'other.cmd': batch('out') });
  const results = runAll(['same.cmd', 'other.cmd'].map((name) => ({ command: ['cmd.exe', '/c', name], cwd })));
  expect(results).toMatchObject([failure(/also the output/), SUCCESS]);
  expect([read(cwd, 'in'), read(cwd, 'out')]).toEqual(['a b', '>a%20b']);
});

test('a folder and wildcards give a file for each file', () => {
  const cwd = scratch({ 'a.log': LINE, 'b.LOG': gzipSync(LINE), 'c.txt': 'a\n', 'd.log': 'a\0b\0\0' });
  mkdirSync(join(cwd, 'in/sub'), { recursive: true });
  for (let i = 0; i < 300; i++) writeFileSync(join(cwd, `in/sub/${i}.log`), LINE);
  writeFileSync(join(cwd, 'in/skipped.txt'), LINE);
  const [copied, replaced] = runAll([
    { command: commandOf(['urlmill', 'encode', '-j', '2', 'i?', '--include', '*.LOG', '--output-dir', 'out']), cwd },
    { command: commandOf(['urlmill', 'encode', '--in-place', '*.log', '*.txt']), cwd },
  ]);
  expect(copied).toMatchObject({ status: 0, err: '300 changed, 0 unchanged, 0 skipped, 0 failed\n' });
  expect(replaced).toMatchObject({
    status: 0,
    err: expect.stringMatching(/d.log: skipped.*\n2 changed, 1 unchanged, 1 skipped/),
  });
  const texts = [
    read(cwd, 'out/sub/299.log'),
    read(cwd, 'a.log'),
    String(gunzipSync(readFileSync(join(cwd, 'b.LOG')))),
  ];
  expect([texts, readdirSync(cwd).length]).toEqual([Array(3).fill(ENCODED_LINE), 6]);
});
