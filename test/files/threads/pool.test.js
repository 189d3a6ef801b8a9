// A run has the threads that fit its work, and finishes on those that it can get.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { encodeFile } from '../../../src/node.ts';
import { binOf, ENCODED_LINE, LINE, MANY, scratch, shell } from '../../support/process.js';
import { scaled } from '../../support/seed.js';

const MIB = 2 ** 20;
const lines = (bytes) => LINE.repeat(Math.ceil(bytes / Buffer.byteLength(LINE)));

test.each([
  ['-j 64 --charset iso-2022-jp --unmappable html', 1 * MIB, 0],
  ['-j 64 --charset iso-2022-jp --unmappable html', 4 * MIB, 1],
  ['-j 64 --charset iso-2022-jp --unmappable html', 13 * MIB, 2],
  ['-j 64', 40 * MIB, 1],
  ['', 40 * MIB, 0],
])('encode %s on %i bytes starts %i workers', (args, bytes, workers) => {
  const spy = `const threads = require('node:worker_threads'); let started = 0;
    threads.Worker = class extends threads.Worker { constructor(...args) { super(...args); started++; } };
    if (threads.isMainThread) process.on('exit', () => console.error(started));`;
  const folder = scratch({ 'spy.cjs': spy, in: lines(bytes) });
  expect(shell(`NODE_OPTIONS='-r ./spy.cjs' urlmill encode ${args} in -o out`, folder).err).toBe(`${workers}\n`);
});

test.each([
  ['gzip', (text) => gzipSync(text)],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
])('workers code %s too', (_, save) => {
  const spy = `const fs = require('node:fs'), write = fs.writeSync;
    if (!require('node:worker_threads').isMainThread) fs.writeSync = (...args) => (fs.mkdirSync('worked', { recursive: true }), write(...args));`;
  const folder = scratch({ 'spy.cjs': spy, in: save(LINE.repeat(MANY)) });
  const script = `for i in $(seq 100); do test -d worked || cat in; done | NODE_OPTIONS='-r ./spy.cjs' urlmill encode -j 2 --nfc 2> /dev/null`;
  expect(shell(`${script} | sed 's/%EF%BB%BF//' | uniq`, folder).out).toBe(ENCODED_LINE);
  expect(readdirSync(folder)).toContain('worked');
});

const PERMISSION = process.allowedNodeEnvironmentFlags.has('--permission')
  ? '--permission'
  : '--experimental-permission';
const preloaded = (code) =>
  `echo "const fs = require('node:fs'); ${code}" > spy.cjs; NODE_OPTIONS='-r ./spy.cjs' urlmill`;
// Builds of Node.js differ in how many descriptors they hold from the start.
const HELD = `$(node -p "String(fs.readdirSync('/dev/fd').length)")`;

test.each([
  [
    'the permission model',
    `node --no-warnings ${PERMISSION} --allow-fs-read='*' --allow-fs-write='*' ${binOf('urlmill')}`,
  ],
  // A worker that cannot start may leak a descriptor. With the fewest, too few may then be left to keep group bits.
  ...[3, 4, 5, 6, 7, 9].map((spare) => [
    `${spare} spare descriptors`,
    `ulimit -n $((${HELD} + ${spare})); urlmill`,
    spare < 7 ? 604 : 640,
  ]),
  [
    'descriptors that differ by thread',
    preloaded("if (!require('node:worker_threads').isMainThread) fs.fstatSync = () => ({}), fs.readSync = null"),
  ],
  [
    'a denied fchown',
    preloaded("fs.fchownSync = fs.lchownSync = () => { throw Object.assign(new Error(), { code: 'EACCES' }); }"),
  ],
])('a file is replaced under %s', (_, command, mode = 640) => {
  const folder = scratch({ file: LINE.repeat(2 * MANY) });
  const script = `chmod ${mode} file; (${command} encode --nfc -j 3 file -o file) && stat -c %a file`;
  expect(shell(script, folder)).toMatchObject({ status: 0, out: `${mode}\n`, err: '' });
  expect(readFileSync(join(folder, 'file'), 'utf8') === ENCODED_LINE.repeat(2 * MANY)).toBe(true);
});

test('thousands of files, plain and packed, come out in order', () => {
  const texts = Array.from({ length: 2000 }, (_, i) => `${i} ${'x'.repeat(i % 500 === 0 ? 3 * MIB : 1)}`);
  const folder = scratch(Object.fromEntries(texts.map((text, i) => [`f${i}`, i % 7 < 4 ? gzipSync(text) : text])));
  const result = shell('ulimit -n 64; urlmill encode -j 2 f{0..1999} -o out.gz', folder);
  expect(result).toMatchObject({ status: 0, err: '' });
  expect(gunzipSync(readFileSync(join(folder, 'out.gz'))).toString() === texts.join('\n').replaceAll(' ', '%20')).toBe(
    true,
  );
});

test('hundreds of calls at once leave the event loop its rounds', async () => {
  const names = Array.from({ length: scaled(300) }, (_, i) => `${i}`);
  const folder = scratch(Object.fromEntries(names.map((name) => [name, `${name} \n`])));
  let [startedThisRound, mostInARound] = [0, 0];
  let round = setImmediate(function count() {
    [mostInARound, startedThisRound] = [Math.max(mostInARound, startedThisRound), 0];
    round = setImmediate(count);
  });
  const onProgress = ({ bytesWritten }) => (startedThisRound += Number(bytesWritten > 0));
  await Promise.all(names.map((name) => encodeFile(join(folder, name), join(folder, name), { onProgress })));
  clearImmediate(round);
  expect(mostInARound).toBeLessThan(10);
  expect(names.map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual(names.map((name) => `${name}%20\n`));
});
