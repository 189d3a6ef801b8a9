// What a shard learns or does only at its turn: its lines' numbers, its place in the output, and the count of its records.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { runFiles } from '../../../src/node.ts';
import { runJob } from '../../../src/files/one-output.ts';
import { urlmill } from '../../support/command.js';
import { jobOf, plugins, pooled, runOnFile } from '../../support/outcome.js';
import { scratch } from '../../support/process.js';

const LINES = 90_000;
const SETTINGS = [{ jobs: 1 }, { jobs: 1, tuning: { shardBytes: 20_001 } }, pooled(20_001), pooled(7001, false)];

describe.each(['\n', '\r\n', '\r'])('a regular file whose lines end in %j', (end) => {
  const lines = (count) => `a%20b${end}`.repeat(count);
  const text = `\ufeff${lines(LINES)}%0A${end}${lines(LINES)}%FF%zz${end}${lines(LINES)}%0A;;;`;

  test.each(SETTINGS)('is counted up to each first warning, with %j', async (settings) => {
    const input = join(scratch({ in: text }), 'in');
    const placesOf = async (job) =>
      (await runOnFile(job, input, settings)).warnings.map(({ code, line }) => [code, line]);
    expect(Object.fromEntries(await placesOf(jobOf('decode', {})))).toEqual({
      'line-end': LINES + 1,
      'invalid-utf8': 2 * LINES + 2,
    });
    await expect(placesOf(jobOf('encode', { region: true }))).rejects.toMatchObject({ line: 3 * LINES + 3 });
    await expect(placesOf(jobOf('decode', { strict: true }))).rejects.toMatchObject({ line: 2 * LINES + 2 });
  });
});

test.each(SETTINGS)('shards that are written after their turn lie in order, with %j', async (settings) => {
  const numbers = Array.from({ length: LINES }, (_, i) => `${i}${' '.repeat(i % 7)}\n`).join('');
  const folder = scratch({ in: numbers });
  const [path, output] = [join(folder, 'in'), join(folder, 'out')];
  const sources = [{ path }, { path }];
  const outcome = await runJob({ job: jobOf('encode', {}), plugins, sources, output, bom: true, ...settings });
  const expected = Buffer.from(`\ufeff${numbers.repeat(2).replaceAll(' ', '%20')}`);
  expect([readFileSync(output).equals(expected), outcome.bytesWritten]).toEqual([true, expected.length]);
});

describe('--stats', () => {
  const list = Array.from({ length: LINES }, (_, i) => `https://${i % 3 ? 'a' : 'b'}.example/${i % 300}\n`).join('');
  const files = { 'list.txt': list, 'list.gz': gzipSync(list), 'a.csv': 'url\n/a\n"/b\n"\n/a\n' };

  test.each([
    ['filter --where host=b.example list.txt', LINES, LINES / 3],
    ['unique list.txt list.gz', 2 * LINES, 300],
    ['filter --where host=b.example then unique list.txt', LINES, 100],
    ['unique a.csv', 3, 2],
    ['filter --not path=/a a.csv --output-dir out', 3, 1],
  ])('gives the records of %s', async (args, read, kept) => {
    const { err } = await urlmill([...args.split(' '), '--stats'], { cwd: scratch(files) });
    expect(err).toContain(`urlmill: ${read} records read, ${kept} kept\n`);
  });

  test('counts compressed input as its text', async () => {
    const { err } = await urlmill(['encode', '--stats', 'list.gz'], { cwd: scratch(files) });
    expect(err).toMatch(`urlmill: ${list.length} bytes in (${files['list.gz'].length} as stored), `);
    expect(err).not.toContain('records');
  });

  test('leaves the totals of the library as they are on the disk', async () => {
    const folder = scratch(files);
    const { bytesRead } = await runFiles('encode', join(folder, 'list.gz'), join(folder, 'out'));
    expect(bytesRead).toBe(files['list.gz'].length);
  });
});
