// Real workers and tiny shards give what one thread gives.

import fc from 'fast-check';
import { execFileSync, spawn } from 'node:child_process';
import fs, { appendFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { binaryText, optionsFor, shardSize } from '../../support/arbitraries.js';
import { fileOutcome, jobOf, pooled, runOnFile, streamOutcome } from '../../support/outcome.js';
import { scaled } from '../../support/seed.js';
import { ENCODED_LINE, LINE, MANY, needsLinux, scratch, shell } from '../../support/process.js';
import { bytesOf } from '../../support/reference.js';

/** Each run starts threads, so runs are few and their inputs long. */
const FEW = { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 16), endOnFailure: true };
const longText = fc.array(binaryText, { minLength: 20, maxLength: 30 }).map((texts) => `\n${texts.join('')}`);

function agreesWithStream(direction, settingsFor) {
  const input = join(scratch(), 'in');
  const mode = fc.constantFrom({}, {}, { strict: true }, { raw: true });
  return fc.asyncProperty(
    longText,
    optionsFor(direction),
    mode,
    shardSize,
    async (text, options, extra, shardBytes) => {
      writeFileSync(input, bytesOf(text));
      const all = { ...options, ...extra };
      expect(await fileOutcome(jobOf(direction, all), input, settingsFor(shardBytes))).toEqual(
        streamOutcome(direction, [bytesOf(text)], all),
      );
    },
  );
}

test.each(['encode', 'decode'])('%s: pooled equals single', (direction) =>
  fc.assert(agreesWithStream(direction, pooled), FEW),
);

test.each(['encode', 'decode'])('%s: any shard size on one thread', (direction) => {
  const settings = (shardBytes) => ({ jobs: 1, tuning: { shardBytes } });
  return fc.assert(agreesWithStream(direction, settings), { numRuns: 4 * FEW.numRuns });
});

test.each([
  ['encode', 'a;;;b c\n', { region: true }],
  ['encode', 'ア¥ 中\r\nｱe\u0301', { charset: 'iso-2022-jp', unmappable: 'html', nfc: true }],
  ['decode', '%D6%D0%81%30%81%30é', { charset: 'gb18030' }],
  ['decode', '%uD83D%uDE80%E9', { set: 'escape' }],
  ['decode', '%25E4%25B8%25AD', { rounds: 2 }],
])('%s %j %j on the main thread and workers together', async (direction, unit, options) => {
  const bytes = Buffer.from(unit.repeat(scaled(20_001)));
  const input = join(scratch({ in: bytes }), 'in');
  expect(await fileOutcome(jobOf(direction, options), input, pooled(29, false))).toEqual(
    streamOutcome(direction, [bytes], options),
  );
});

test.each([
  ['normalize', {}],
  ['normalize', { strict: true }],
  ['query', { add: { a: 1 }, remove: 'q' }],
  ['parse', {}],
  ['check', {}],
])('%s %j: pooled equals single', async (kind, options) => {
  const lines = `${'http://a.example/b?q=1\r\n'.repeat(50)}HTTP://a.example/%zz é\rno URL\n\n${'x'.repeat(99)}\r\n`;
  const input = join(scratch({ in: lines.repeat(20) }), 'in');
  const job = jobOf(kind, options);
  const single = await fileOutcome(job, input, { jobs: 1 });
  expect(single.error ?? single.output).toBeTruthy();
  for (const shardBytes of [1, 23, 64]) expect(await fileOutcome(job, input, pooled(shardBytes))).toEqual(single);
});

// Only the last 16 KiB of such a shard are read under the read lock, and a long line leaves no cut in those.
test.each([
  ['decode', {}],
  ['decode', { strict: true }],
  ['encode', { region: true }],
  ['get', { items: 'param:q' }],
  ['mask', {}],
])('%s %j: shards of a file that are read in two parts', async (kind, options) => {
  const stretch = (i) => `/?q=%41;;;é\r\n`.repeat(1000 + 777 * i) + `/?token=${'x'.repeat(9001 * i)}\r`;
  const bytes = Buffer.from(Array.from({ length: 9 }, (_, i) => stretch(i) + (i > 5 ? '/?q=%zz%E9\n' : '')).join(''));
  const input = join(scratch({ in: bytes }), 'in');
  for (const settings of [pooled(20_001, false), { jobs: 1, tuning: { shardBytes: 50_000 } }])
    expect(await fileOutcome(jobOf(kind, options), input, settings)).toEqual(streamOutcome(kind, [bytes], options));
});

/** Decodes a file, and changes it when the first shard is written. */
async function decodeWhile(change) {
  const input = join(scratch({ in: 'a%20b\n'.repeat(100_000) }), 'in');
  const { writeSync } = fs;
  const spy = vi.spyOn(fs, 'writeSync').mockImplementation((...args) => {
    spy.mockRestore();
    change(input);
    return writeSync(...args);
  });
  const { output } = await runOnFile(jobOf('decode', {}), input, { jobs: 1, tuning: { shardBytes: 40_000 } });
  return output;
}

test('a file that grows is read to its new end', async () => {
  const output = await decodeWhile((path) => appendFileSync(path, 'c%20d\n'.repeat(20_000)));
  expect(output.equals(Buffer.from('a b\n'.repeat(100_000) + 'c d\n'.repeat(20_000)))).toBe(true);
});

test('a file that is cut short is an error', () =>
  expect(decodeWhile((path) => truncateSync(path, 300_000))).rejects.toThrow('it has become shorter'));

test('workers share a pipe', async () => {
  needsLinux();
  const text = 'a;;;b c\r\nd é;;;\n'.repeat(30_000);
  const folder = scratch({ text });
  execFileSync('mkfifo', ['fifo'], { cwd: folder });
  spawn('bash', ['-c', 'dd if=text of=fifo bs=1001 status=none'], { cwd: folder });
  const outcome = await fileOutcome(jobOf('encode', { region: true }), join(folder, 'fifo'), pooled(300));
  expect(outcome).toEqual({ output: 'ab%20c\r\nd%20%C3%A9\n'.repeat(30_000), warnings: [] });
});

test('the command gives one result for every thread count and way of delivery', () => {
  const lines = Math.max(MANY, scaled(4 * MANY));
  const folder = scratch({ in: LINE.repeat(lines), expected: ENCODED_LINE.repeat(lines) });
  const script = `set -e -o pipefail
    for j in 1 2 5; do
      urlmill encode -j $j in | cmp - expected
      urlmill encode -j $j < in | cmp - expected
      cat expected | urlmill decode -j $j | cmp - in
    done`;
  expect(shell(script, folder)).toMatchObject({ status: 0, err: '' });
});

test('a worker joins in, and writes shards', () => {
  const spy = `const fs = require('node:fs'), write = fs.writeSync;
    if (!require('node:worker_threads').isMainThread) fs.writeSync = (...args) => (fs.mkdirSync('worked', { recursive: true }), write(...args));`;
  const folder = scratch({ 'spy.cjs': spy, in: LINE.repeat(MANY) });
  // The input goes on until a worker has written.
  const script = `for i in $(seq 300); do test -d worked || cat in; done |
    NODE_OPTIONS='-r ./spy.cjs' urlmill encode -j 2 | uniq; ls -d worked`;
  expect(shell(script, folder)).toMatchObject({ out: `${ENCODED_LINE}worked\n`, err: '' });
});

test('the first fault is the same at every thread count', () => {
  const folder = scratch({ in: `${ENCODED_LINE.repeat(2 * MANY)}%E9\n${`${ENCODED_LINE}%zz\n`.repeat(MANY)}` });
  const position = `in: line ${2 * MANY + 1}, byte offset ${2 * MANY * ENCODED_LINE.length}: the decoded bytes are not UTF-8`;
  for (const jobs of [1, 2, 4]) {
    const strict = shell(`urlmill decode --strict -j ${jobs} in | wc -l`, folder);
    expect([strict.out.trim(), strict.err]).toEqual([String(2 * MANY), expect.stringContaining(position)]);
    expect(shell(`urlmill decode -j ${jobs} in > /dev/null`, folder).err).toMatch(
      new RegExp(`^urlmill: warning: ${position}.*\n$`),
    );
  }
});

test('a small UTF-8 job loads neither the pool nor the charsets, and others do', () => {
  const spy = "process.on('exit', () => console.error(Object.keys(require.cache).join()));";
  const folder = scratch({ 'spy.cjs': spy, small: LINE, large: LINE.repeat(MANY) });
  const loaded = (args) => shell(`NODE_OPTIONS='-r ./spy.cjs' urlmill encode ${args} > /dev/null`, folder).err;
  expect(loaded('-j 2 --charset UTF-8 small')).not.toMatch(/piscina|exodus/);
  expect(loaded('-j 2 large')).toMatch(/piscina/);
  expect(loaded('--charset gbk small')).toMatch(/exodus/);
});
