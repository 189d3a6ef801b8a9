// Folders as inputs, and a file for each file.
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { runEach } from '../../src/files/each-file/scheduler.ts';
import { runEachFile, runFiles } from '../../src/node.ts';
import { urlmill } from '../support/command.js';
import { jobOf, plugins } from '../support/outcome.js';
import { needs, needsLinux, scratch, shell, start, until } from '../support/process.js';

const MASK = ['mask', '--only', 'token'];
const MASKING = { only: 'token' };
const line = (value, name = 'a') => `GET /${name}?token=${value} 200\n`;
const PICTURE = Buffer.from('\x89PNG\r\n\x1a\n\0\0\0\rIHDR /a?token=S', 'latin1');
const IS_ROOT = process.getuid?.() === 0;

function tree(files) {
  const root = scratch();
  for (const [path, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(root, path)), { recursive: true });
    fs.writeFileSync(join(root, path), content);
  }
  return root;
}

/** Every file below a folder, with its text. A packed one is marked. */
function contents(folder) {
  const names = fs.readdirSync(folder, { recursive: true }).filter((name) => fs.lstatSync(join(folder, name)).isFile());
  const textOf = (bytes) => (bytes[0] === 0x1f ? `gzip:${gunzipSync(bytes)}` : bytes.toString());
  return Object.fromEntries(names.map((name) => [name, textOf(fs.readFileSync(join(folder, name)))]));
}

const BUNDLE = {
  'in/a.log': line('S'),
  'in/.hidden': `\ufeff${line('S')}`,
  'in/clean.txt': 'nothing\n',
  'in/old/a.log.gz.1': gzipSync(line('S')),
  'in/p.png': PICTURE,
  'in/z.zip': 'PK\x03\x04 /a?token=S',
  'in/.git/config': line('S'),
};
const MASKED = {
  'a.log': line('REDACTED'),
  '.hidden': `\ufeff${line('REDACTED')}`,
  'clean.txt': 'nothing\n',
  'old/a.log.gz.1': `gzip:${line('REDACTED')}`,
};

test('in place, only the files whose text changes are touched', async () => {
  const cwd = tree(BUNDLE);
  const [before, stamp] = [contents(join(cwd, 'in')), () => fs.statSync(join(cwd, 'in/clean.txt'), { bigint: true })];
  const { ino, ctimeNs } = stamp();
  const { status, err } = await urlmill([...MASK, '--in-place', 'in'], { cwd });
  expect(err).toMatch(
    /^urlmill: warning: in.p.png: skipped.*\nurlmill: in.z.zip: .*zip archive.*\n3 changed, 1 unchanged, 1 skipped, 1 failed\n$/,
  );
  expect([status, contents(join(cwd, 'in')), stamp()]).toMatchObject([1, { ...before, ...MASKED }, { ino, ctimeNs }]);
  expect(Object.keys(contents(join(cwd, 'in')))).toHaveLength(7);
});

test('nothing gets to the output folder unread, and no mode is wider there', async () => {
  needsLinux();
  const cwd = tree({ ...BUNDLE, 'b.log': line('S') });
  fs.chmodSync(join(cwd, 'b.log'), 0o400);
  const results = await runEachFile('mask', [join(cwd, 'in'), join(cwd, 'b.log')], {
    ...MASKING,
    outputDir: join(cwd, 'x/y'),
  });
  expect(contents(join(cwd, 'x/y'))).toEqual({ ...MASKED, 'b.log': line('REDACTED') });
  expect(fs.statSync(join(cwd, 'x/y/b.log')).mode & 0o777).toBe(0o400);
  expect(results.slice(1, 5)).toEqual([
    { input: join(cwd, 'in/a.log'), output: join(cwd, 'x/y/a.log'), status: 'changed', error: undefined },
    expect.objectContaining({ status: 'unchanged' }),
    expect.objectContaining({ status: 'changed' }),
    {
      input: join(cwd, 'in/p.png'),
      output: undefined,
      status: 'skipped',
      error: expect.objectContaining({ code: 'not-text' }),
    },
  ]);
});

test('a folder goes to one output in the order of its bytes, less what is not chosen or not text', async () => {
  const names = ['B', 'a.txt', 'a/z', 'a0', 'é', '\uff5e', '🚀'];
  const cwd = tree({ ...Object.fromEntries(names.map((name) => [`in/${name}`, name])), 'in/a.png': PICTURE });
  expect(await urlmill(['decode', 'in'], { cwd })).toMatchObject({
    status: 0,
    out: names.join('\n'),
    err: expect.stringMatching(/a.png: skipped/),
  });
  expect(
    await urlmill(['decode', 'in/', '--include', 'a*', '--include', '?', '--exclude', '*.*'], { cwd }),
  ).toMatchObject({
    out: 'B\na/z\na0\né\n\uff5e\n🚀',
    err: '',
  });
  expect(await urlmill(['decode', '--strict', 'in'], { cwd })).toMatchObject({
    status: 1,
    err: expect.stringMatching(/a.png.*not text/),
  });
  expect((await urlmill(['decode', 'in', '--include', 'none'], { cwd })).err).toMatch(/in: the folder has no file/);
  await expect(runFiles('decode', join(cwd, 'in'), join(cwd, 'in/a.png'))).rejects.toMatchObject({ code: 'not-text' });
});

test('a file that fails stays, the others go on, and messages come in order', async () => {
  const cwd = tree({ a: '%41\n', b: '%41\n%zz\n', c: gzipSync('%41\n').subarray(0, -3), e: '%42\n', f: PICTURE });
  const before = fs.readFileSync(join(cwd, 'c'));
  const { status, err } = await urlmill(['decode', '--strict', '--in-place', 'a', 'b', 'c', 'd', 'e', 'f'], { cwd });
  expect(err).toMatch(
    /^urlmill: b: line 2.*\nurlmill: c: .*cut short.*\n.*cannot read d.*\nurlmill: f: .*not text.*\n2 changed, 0 unchanged, 0 skipped, 4 failed\n$/,
  );
  const texts = ['a', 'b', 'e'].map((name) => fs.readFileSync(join(cwd, name), 'utf8'));
  expect([status, texts, fs.readFileSync(join(cwd, 'c')), fs.readdirSync(cwd).length]).toEqual([
    1,
    ['A\n', '%41\n%zz\n', 'B\n'],
    before,
    5,
  ]);
});

test.each([
  ['decode --output-dir out x/a y/a', /would both be written to/],
  ['decode --output-dir x/new/out x', /lies within the input x/],
  ['decode --output-dir y y/a', /is the input/],
  ['decode --in-place x -o out', /--output/],
  ['decode --in-place -t a', /no standard input or text/],
  ['decode --in-place', /no standard input/],
  ['decode --in-place --output-dir out x', /does not go with/],
  ['decode --in-place --level 99 x', /--level/],
  ['parse --in-place x', /write their records back/],
])('%s is refused before anything is written', async (args, message) => {
  const cwd = tree({ 'x/a': '%41', 'y/a': '%42', 'y/b': '%43' });
  const before = contents(cwd);
  expect(await urlmill(args.split(' '), { cwd })).toMatchObject({ status: 2, err: expect.stringMatching(message) });
  expect([contents(cwd), fs.readdirSync(cwd)]).toEqual([before, ['x', 'y']]);
});

test('links, a loop of them, a FIFO, and names that are not UTF-8', async () => {
  needsLinux();
  const cwd = tree({ 'in/a': '%2541\n', outside: '%41\n' });
  const odd = (...names) => Buffer.from([cwd, ...names].join('/'), 'latin1');
  fs.mkdirSync(odd('in', 'd\xe9'));
  fs.writeFileSync(odd('in', 'd\xe9', 'caf\xe9'), '%41\n');
  execFileSync(
    'sh',
    ['-c', 'cd in; mkfifo fifo; ln -s . loop; ln -s self self; ln -s ../outside out; ln -s a link; ln a hard'],
    { cwd },
  );
  expect((await urlmill(['decode', 'in', '--output-dir', 'out'], { cwd })).status).toBe(0);
  const { err } = await urlmill(['decode', '--in-place', 'in', 'in/a', 'in/link', 'in/fifo', 'in/self'], { cwd });
  expect(err).toMatch(
    /^.*in.hard: it is a hard link.*\n.*fifo: it is no regular file\n.*self: too many.*\n2 changed, 0 unchanged, 0 skipped, 2 failed\n$/,
  );
  const paths = [odd('in', 'a'), odd('outside'), odd('in', 'd\xe9', 'caf\xe9'), odd('out', 'd\xe9', 'caf\xe9')];
  expect(paths.map((path) => fs.readFileSync(path, 'utf8'))).toEqual(['%41\n', '%41\n', 'A\n', 'A\n']);
});

test('a file that vanishes is named, and so are a file and a folder that cannot be read', () => {
  const cwd = tree({ 'in/a': '%41', 'in/b': '%41', 'in/c/d': '%41', 'in/e': '%41', 'in/f': '%41' });
  // Root may read anything, so the system's refusals are played.
  fs.writeFileSync(
    join(cwd, 'spy.cjs'),
    `const fs = require('node:fs'), { openSync, readdirSync } = fs;
    const denied = () => { throw Object.assign(new Error(), { code: 'EACCES', errno: -13 }); };
    fs.readdirSync = (path, ...rest) => (path === 'in/c/' ? denied() : readdirSync(path, ...rest));
    fs.openSync = (path, ...rest) => (path === 'in/a' && fs.rmSync('in/b', { force: true }), path === 'in/e' ? denied() : openSync(path, ...rest));`,
  );
  expect(shell("NODE_OPTIONS='-r ./spy.cjs' urlmill decode --in-place in", cwd)).toMatchObject({
    status: 1,
    err: `urlmill: cannot read in/b: no such file or directory
urlmill: cannot read in/c: permission denied
urlmill: cannot read in/e: permission denied
2 changed, 0 unchanged, 0 skipped, 3 failed\n`,
  });
});

test('a file that may not be written fails only if it has to change', async ({ skip }) => {
  needsLinux();
  skip(IS_ROOT, 'root may write anything');
  const cwd = tree({ a: '%41', b: 'A' });
  for (const name of ['a', 'b']) fs.chmodSync(join(cwd, name), 0o444);
  expect((await runEachFile('decode', cwd, { inPlace: true })).map(({ status }) => status)).toEqual([
    'failed',
    'unchanged',
  ]);
});

test('a full disk leaves each file old or whole', () => {
  const cwd = tree({ 'in/a': 'a b\n'.repeat(100_000), 'in/b': 'a b\n' });
  const spy = `const fs = require('node:fs'), write = fs.writeSync;
    fs.writeSync = (fd, bytes, ...rest) => { if (bytes.length > 9999) throw Object.assign(new Error(), { code: 'ENOSPC', errno: -28 }); return write(fd, bytes, ...rest); };`;
  fs.writeFileSync(join(cwd, 'spy.cjs'), spy);
  expect(shell("NODE_OPTIONS='-r ./spy.cjs' urlmill encode --in-place in", cwd).err).toMatch(
    /in.a: no space.*\n1 changed.* 1 failed/,
  );
  expect(contents(join(cwd, 'in'))).toEqual({ a: 'a b\n'.repeat(100_000), b: 'a%20b\n' });
});

test('UTF-16 becomes UTF-8 with a warning, and only if it changes', async () => {
  const wide = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
  const cwd = tree({ a: wide(line('S')), b: wide('nothing\n') });
  expect((await urlmill([...MASK, '--in-place', '.'], { cwd })).err).toMatch(
    /^.*a: it was utf-16le.*\n1 changed, 1 unchanged/,
  );
  expect(['a', 'b'].map((name) => fs.readFileSync(join(cwd, name)))).toEqual([
    Buffer.from(`\ufeff${line('REDACTED')}`),
    wide('nothing\n'),
  ]);
});

test('slices deal out each file once, however the others have changed', async () => {
  const names = Array.from({ length: 11 }, (_, i) => `f${i}`);
  const cwd = tree(Object.fromEntries(names.map((name, i) => [name, ' '.repeat(1 + 99 * i)])));
  for (const k of [2, 3, 1]) await runEachFile('encode', cwd, { inPlace: true, slice: [k, 3] });
  expect(contents(cwd)).toEqual(Object.fromEntries(names.map((name, i) => [name, '%20'.repeat(1 + 99 * i)])));
});

test('access control lists stay, and none is inherited', (context) => {
  needs(context, 'setfacl');
  const cwd = tree({ 'x/a': '%41', 'x/b': '%41', 'y/c': '%41' });
  const script = `set -e; chmod 640 */?; setfacl -m u:nobody:r x/a; setfacl -d -m u:nobody:r y; getfacl */? > before
    urlmill decode --in-place x y 2>&1; getfacl */? | cmp - before`;
  expect(shell(script, cwd)).toMatchObject({ status: 0, out: '3 changed, 0 unchanged, 0 skipped, 0 failed\n' });
});

test.for([[true], [false]])(
  'small and large files share the workers (they alone: %s)',
  async ([workersOnly], context) => {
    needs(context, 'xz');
    const text = (value, i) => line(value, i).repeat(i === 40 ? 800_000 : 1 + i);
    const save = (i) => [String, gzipSync][i % 2](text('S', i));
    const cwd = tree(
      Object.fromEntries(Array.from({ length: 90 }, (_, i) => [`f${String(i).padStart(2, '0')}`, save(i)])),
    );
    fs.writeFileSync(join(cwd, 'g'), execFileSync('xz', { input: line('S') }));
    const progress = [];
    const { files } = await runEach({
      job: { ...jobOf('mask', MASKING), inPlace: true, notesChange: true },
      plugins,
      sources: [{ path: cwd }],
      jobs: 3,
      tuning: { allThreads: true, workersOnly },
      onProgress: ({ bytesRead, totalBytes }) => progress.push(bytesRead / totalBytes),
    });
    expect(files.map(({ input, status }) => [input, status])).toEqual(
      fs.readdirSync(cwd).map((name) => [join(cwd, name), 'changed']),
    );
    const results = Object.values(contents(cwd)).slice(0, -1);
    expect(results.every((result, i) => result === (i % 2 ? 'gzip:' : '') + text('REDACTED', i))).toBe(true);
    expect(String(execFileSync('xz', ['-dc', join(cwd, 'g')]))).toBe(line('REDACTED'));
    expect([progress.at(-1), progress]).toEqual([1, progress.toSorted((a, b) => a - b)]);
  },
);

test('after Ctrl+C each file is the old one or the new, and no other is left', async () => {
  const [old, changed] = ['a b\n', 'a%20b\n'].map((text) => text.repeat(200));
  const cwd = tree(Object.fromEntries(Array.from({ length: 2000 }, (_, i) => [`f${1000 + i}`, old])));
  const running = start(['encode', '-j', '3', '--in-place', '.'], { cwd });
  await until(() => fs.statSync(join(cwd, 'f1200')).size > old.length);
  running.child.kill('SIGINT');
  expect((await running.ended).signal).toBe('SIGINT');
  const texts = Object.values(contents(cwd));
  expect([texts.length, new Set(texts)]).toEqual([2000, new Set([old, changed])]);
});

test('a worker unpacks a .gz that follows a large plain file', () => {
  const cwd = tree({ a: 'a b\n'.repeat(2_000_000), b: gzipSync('c d\n'.repeat(8_000_000)) });
  // The main thread is slow until a worker has checked a CRC, which only one that has the gzip readers can.
  const spy = `const fs = require('node:fs'), zlib = require('node:zlib'), { crc32 } = zlib, write = fs.writeSync;
    if (!require('node:worker_threads').isMainThread) zlib.crc32 = (...args) => (fs.mkdirSync('unpacked', { recursive: true }), crc32(...args));
    else fs.writeSync = (...args) => (fs.existsSync('unpacked') || Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50), write(...args));`;
  fs.writeFileSync(join(cwd, 'spy.cjs'), spy);
  expect(shell("NODE_OPTIONS='-r ./spy.cjs' urlmill encode -j 2 a b | uniq; ls -d unpacked", cwd).out).toBe(
    'a%20b\nc%20d\nunpacked\n',
  );
});
