// `--output-dir` opens no file to more people, and no output reaches a file that it must not.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { runJob } from '../../src/files/one-output.ts';
import { fs as productFs } from '../../src/files/system/built-ins.ts';
import { urlmill } from '../support/command.js';
import { jobOf, plugins, pooled } from '../support/outcome.js';
import { needs, needsLinux, scratch, shell } from '../support/process.js';

/** Users, each with their one group. */
const USERS = [
  [20001, 20001],
  [20002, 30000],
  [20003, 0],
];
const whoReads = (path) =>
  USERS.map(
    ([user, group]) =>
      `if setpriv --reuid ${user} --regid ${group} --clear-groups cat ${path} &> /dev/null; then printf y; else printf n; fi;`,
  ).join(' ');

test.for([
  ['an open folder', '', 'yyy', 'yyy'],
  ['a closed folder', 'chmod 700 in', 'nnn', 'nnn'],
  ['a closed folder within', 'chmod 700 in/sub', 'nnn', 'nnn'],
  ['a closed folder, into one that is there', 'chmod 700 in; mkdir -p out/sub', 'nnn', 'nnn'],
  ["a group's folder", 'chgrp 30000 in; chmod 750 in', 'nyn', 'nyn'],
  ["a group's folder, into one that is there", 'chgrp -R 30000 in; chmod 750 in; mkdir out', 'nyn', 'nyn'],
  ["a group's file", 'chgrp 30000 in/sub/a; chmod 640 in/sub/a', 'nyn', 'nyn'],
  ['a file that a group may not read', 'chgrp 30000 in/sub/a; chmod 604 in/sub/a', 'yny', 'yny'],
  ['a list that lets one user in', 'chmod 600 in/sub/a; setfacl -m u:20001:r in/sub/a', 'ynn', 'nnn'],
  ['a list that keeps one user out', 'setfacl -m u:20001:- in/sub/a', 'nyy', 'nnn'],
  ['a folder that keeps one user out', 'setfacl -m u:20001:- in/sub', 'nyy', 'nnn'],
  ['a list that is handed down', 'chmod 640 in/sub/a; mkdir out; setfacl -d -m u:20001:rx out', 'nny', 'nnn'],
  ['a link to an open folder', 'chmod 700 in; mkdir open out; ln -s ../open out/sub', 'nnn', 'nnn'],
])('who can read the copy: %s', ([, setUp, input, copy], context) => {
  needs(context, 'setfacl', 'setpriv');
  context.skip(process.getuid() !== 0, 'only root can read as another user');
  const script = `umask 022; chmod 755 .; mkdir -p in/sub; echo token=S > in/sub/a; ${setUp}
    urlmill mask in --output-dir out && cat out/sub/a; ${whoReads('in/sub/a')} ${whoReads('out/sub/a')}`;
  expect(shell(script, scratch()).out).toBe(`token=REDACTED\n${input}${copy}`);
});

test('a folder that is made is no wider than any that it stands for', () => {
  const script = `umask 022; mkdir -p a/x b/x b/y; chmod 750 a/x; chmod 700 b; touch a/x/1 b/x/2 b/y/3
    urlmill encode a b --output-dir out; stat -c %a out out/x out/y out/y/3`;
  expect(shell(script, scratch()).out).toBe('700\n750\n755\n644\n');
});

test.each([
  [
    'a link to a file that is left out',
    'ln -s ../in/b.txt out/a.log',
    'in --include "*.log" --output-dir out',
    /through a link/,
  ],
  ['a link to a file that is not there', 'ln -s ../in/new out/a.log', 'in --output-dir out', /through a link/],
  ['a link to a folder', 'ln -s ../in/other out/sub', 'in --output-dir out', /through a link/],
  ['link/..', 'ln -s in/sub link', 'in --output-dir link/../safe', /lies within/],
  ['two links to one file', 'ln -s ../one out/a.log; ln -s ../one out/b.txt', 'in --output-dir out', /both be written/],
  ['a link to its own folder', 'ln -s . out/sub; echo c > in/c', 'in --output-dir out', /both be written/],
])('an output that would lose a file is refused: %s', (_, setUp, args, message) => {
  const state = 'find . -type f | sort | xargs cksum';
  const script = `mkdir -p in/sub out; echo token=S | tee in/a.log in/b.txt > in/sub/c; ${setUp}
    before=$(${state}); urlmill mask ${args}; echo $?; test "$before" = "$(${state})"`;
  expect(shell(script, scratch())).toMatchObject({ status: 0, out: '2\n', err: expect.stringMatching(message) });
});

test('link/.. is where the system takes it', () => {
  const script = `mkdir -p in far/sub; echo 'a b' > in/a; ln -s far/sub link; urlmill encode in --output-dir link/../in; cat in/a far/in/a`;
  expect(shell(script, scratch()).out).toBe('a b\na%20b\n');
});

test('two names are one file only on a disk that ignores case', async () => {
  needsLinux();
  const cwd = scratch({ a: '', A: '' });
  expect(await urlmill(['encode', 'a', 'A', '--output-dir', 'out'], { cwd })).toMatchObject({ status: 0 });
  const { existsSync } = productFs;
  vi.spyOn(productFs, 'existsSync').mockImplementation((path) =>
    existsSync(String(path).replace(/\.URLMILL.*/, (name) => name.toLowerCase())),
  );
  onTestFinished(() => vi.restoreAllMocks());
  expect(await urlmill(['encode', 'a', 'A', '--output-dir', 'other'], { cwd })).toMatchObject({ status: 2 });
  expect(fs.readdirSync(cwd).sort()).toEqual(['A', 'a', 'out']);
});

test('a line that is appended in the instant of the rename is an error, and is saved', () => {
  const spy = `const fs = require('node:fs'), { renameSync } = fs;
    fs.renameSync = (from, to) => (fs.appendFileSync(to, 'late\\n'), renameSync(from, to));`;
  const folder = scratch({ log: 'token=S\n', 'spy.cjs': spy });
  expect(
    shell("NODE_OPTIONS='-r ./spy.cjs' urlmill mask --in-place log; echo $?; cat log .urlmill-*", folder),
  ).toMatchObject({
    out: '1\ntoken=REDACTED\nlate\n',
    err: expect.stringMatching(/log: the file grew.*5 bytes/),
  });
});

test('a temporary file gets a warning, and a hard link fails a strict run', async () => {
  const cwd = scratch({ a: 'token=S', '.urlmill-1-a.tmp': 'token=S' });
  fs.linkSync(join(cwd, 'a'), join(cwd, 'b'));
  expect(await urlmill(['query', '--add', 'a=1', '--form', '--in-place', '--strict', '.'], { cwd })).toMatchObject({
    status: 1,
    err: expect.stringMatching(/warning: .*tmp: skipped.*\nurlmill: ..b: it is a hard link.*\n1 changed.* 1 failed\n$/),
  });
});

const BROKEN = gzipSync('/a\n'.repeat(99_999)).subarray(0, -9);

test.each([
  [['mask', '--list'], /^..c:1:9: token\n$/],
  [['check'], /^..c:1:10: unescaped.*\n$/],
])('%j goes on after a file that fails', async (command, finding) => {
  const cwd = scratch({ a: '/a\n', b: BROKEN, c: '/?token=S{\n' });
  const { status, out, err } = await urlmill([...command, '.'], { cwd });
  expect([status, out, err]).toEqual([
    1,
    expect.stringMatching(finding),
    expect.stringMatching(/^urlmill: ..b: .*gzip.*\n$/),
  ]);
  fs.rmSync(join(cwd, 'c'));
  expect(await urlmill([...command, '.'], { cwd })).toMatchObject({ status: 1, out: '' });
});

test('so do the threads', async () => {
  const folder = scratch({ a: BROKEN, b: `${'/a\n'.repeat(50_000)}/{\n` });
  const [output, failures] = [join(scratch(), 'out'), []];
  const request = { job: jobOf('check', {}), plugins, sources: [{ path: folder }], output, ...pooled(4096, false) };
  await runJob({ ...request, onFailure: ({ file }) => failures.push(file) });
  expect([failures, fs.readFileSync(output, 'utf8')]).toEqual([
    [join(folder, 'a')],
    expect.stringMatching(/^.*b:50001:2: .*\n$/),
  ]);
});

test('under a limit on addresses, a folder is done with the threads that fit', () => {
  const folder = scratch(Object.fromEntries(Array.from({ length: 300 }, (_, i) => [i, 'a b'])));
  const script = `used=$(node -p 'fs.readFileSync("/proc/self/status", "utf8").match(/VmSize:\\s*(\\d+)/)[1]'); ulimit -v $((used + 750000))
    NODE_OPTIONS=--disable-wasm-trap-handler urlmill encode . --in-place -j 2; ls -A | wc -l`;
  expect(shell(script, folder)).toMatchObject({ out: '300\n', err: '300 changed, 0 unchanged, 0 skipped, 0 failed\n' });
});

test.each([
  [['query', '--remove', 'token'], 0, 'S'],
  [['mask', 'then', 'query', '--sort'], 1, 'S'],
  [['mask', '--only', 'token'], 0, 'REDACTED'],
  [['mask'], 0, 'REDACTED'],
])("in place, %j on PHP's data exits %i", async (command, status, value) => {
  const dump = (secret) => `s:99:"{"a","b"} /?token=${secret}";\n`;
  const cwd = scratch({ dump: dump('S') });
  const result = await urlmill([...command, '--format', 'text', '--in-place', 'dump'], { cwd });
  expect([result.status, fs.readFileSync(join(cwd, 'dump'), 'utf8')]).toEqual([status, dump(value)]);
  expect(result.err).toContain('search-replace');
});

test.each([
  [['get', 'param:q', 'in.tsv', '-o', 'out.tsv'], 'out.tsv', '%3D1\n'],
  [['get', 'param:q', 'in.tsv', '-o', 'out.tsv', '--formulas'], 'out.tsv', '=1\n'],
  [['get', 'param:q', 'in.tsv', '-o', 'out.txt'], 'out.txt', '=1\n'],
  [['get', 'param:q', 'in.tsv', '-o', 'out.csv', '--to', 'jsonl'], 'out.csv', '{"param:q":"%3D1"}\n'],
  [['count', 'param:q', 'in.tsv', '-o', 'out.TSV'], 'out.TSV', '1\t%3D1\n'],
  [['get', 'param:q', 'in.tsv', '--append', '--in-place'], 'in.tsv', '/?q=%3D1\t%3D1\n'],
])('%j minds formulas by the name of its output', async (args, output, text) => {
  const cwd = scratch({ 'in.tsv': '/?q=%3D1\n' });
  const { err } = await urlmill(args, { cwd });
  expect([fs.readFileSync(join(cwd, output), 'utf8'), err.includes('formula')]).toEqual([text, !text.startsWith('=')]);
});
