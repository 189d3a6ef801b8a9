// `count` and `unique`, against `get | sort | uniq -c` and a `Set`.
import fc from 'fast-check';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runJob } from '../../src/files/one-output.ts';
import { fullModule } from '../../src/kernel/full-module.ts';
import { ownTally, RowCounts } from '../../src/kernel/tally.ts';
import { chunksOf } from '../support/arbitraries.js';
import { urlmill } from '../support/command.js';
import { framesOf, sortedText } from '../support/counts.js';
import { itemUrl } from '../support/items.js';
import { fileOutcome, jobOf, plugins, pooled, streamOutcome } from '../support/outcome.js';
import { needs, needsLinux, scratch, shell, start, until } from '../support/process.js';
import { binaryOf, bytesOf } from '../support/reference.js';

const RUNS = fc.readConfigureGlobal().numRuns;
const outputOf = (command, text, options, size = text.length || 1) =>
  streamOutcome(command, chunksOf(bytesOf(text), [size]), options).output;
const rowsOf = (text, options) => outputOf('get', text, options).split('\n').slice(0, -1);
const lines = (all) => all.map((line) => `${line}\n`).join('');

function counted(rows) {
  const counts = new Map();
  for (const row of rows) counts.set(row, (counts.get(row) ?? 0) + 1);
  return [...counts].sort(([a, many], [b, more]) => more - many || (a < b ? -1 : 1)).map(([row, n]) => `${n}\t${row}`);
}

function firsts(records, keys = records) {
  const seen = new Set();
  return records.filter((_, i) => !seen.has(keys[i]) && seen.add(keys[i]));
}

const urls = fc
  .tuple(fc.array(itemUrl, { minLength: 1, maxLength: 8 }), fc.array(fc.nat(), { maxLength: 20 }))
  .map(([some, picks]) => picks.map((pick) => some[pick % some.length]));

test('count has the rows of get, the most frequent first', () => {
  const items = fc.constantFrom('url', 'domain,extension', 'name,value', 'names');
  const property = fc.property(urls, items, fc.integer({ min: 1, max: 9 }), (all, items, top) => {
    const expected = counted(rowsOf(lines(all), { items }));
    expect(outputOf('count', lines(all), { items }, 30)).toBe(lines(expected));
    expect(outputOf('count', lines(all), { items, top })).toBe(lines(expected.slice(0, top)));
  });
  fc.assert(property);
});

test('unique has the first record of each value, however the input arrives', () => {
  const ends = fc.infiniteStream(fc.constantFrom('\n', '\r\n', '\r'));
  const property = fc.property(urls, ends, fc.constantFrom(1, 9, 1000), (all, ends, size) => {
    const records = all.map((url, i) => `${i},"${url}"${ends.next().value}`);
    const unique = (more) =>
      outputOf('unique', `n,u\r\n${records.join('')}`, { format: 'csv', field: 'u', ...more }, size);
    expect(unique({})).toBe(`n,u\r\n${firsts(records, all).join('')}`);
    const by = 'host,route';
    expect(unique({ by })).toBe(`n,u\r\n${firsts(records, rowsOf(lines(all), { items: by })).join('')}`);
  });
  fc.assert(property);
});

/** Two thirds of them are distinct. */
const many = (count) =>
  Array.from({ length: count }, (_, i) => (i * i) % Math.floor(1.5 * count + 1)).map(
    (n) => `/${'a'.repeat(n % 40)}${n}`,
  );

test('tables that grow many times give the same on any number of threads', async () => {
  const all = many(RUNS * 1500);
  const input = join(scratch({ in: lines(all) }), 'in');
  const expected = { count: lines(counted(all)), unique: lines(firsts(all)) };
  for (const [command, options] of [
    ['count', { items: 'path' }],
    ['unique', {}],
  ])
    for (const settings of [{ jobs: 1 }, pooled(20_000, false)])
      expect((await fileOutcome(jobOf(command, options), input, settings)).output === expected[command]).toBe(true);
});

test('a table that is sorted in many parts gives its top rows, and counts its formulas, on any number of threads', async () => {
  // Rows that share a long start, and some that are longer than a thread's first buffer.
  const values = [...many(110_000), ...['x', 'y', 'x'].map((letter) => letter.repeat(2_200_000))];
  const all = values.map((value, i) => (i % 5 ? value : `-${'a'.repeat(70)}${i % 90_000}`));
  const input = join(scratch({ in: lines(all.map((value) => `/?v=${value}`)) }), 'in');
  const top = 70_001;
  const rows = counted(all).slice(0, top);
  const formulas = rows.filter((row) => row.includes('\t-')).length;
  for (const settings of [{ jobs: 1 }, pooled(200_000), pooled(200_000, false)]) {
    const { output, warnings } = await fileOutcome(
      jobOf('count', { items: 'param:v', top, to: 'csv' }),
      input,
      settings,
    );
    expect(
      output === lines(['count,param:v', ...rows.map((row) => row.replace('\t-', ',%2D').replace('\t', ','))]),
    ).toBe(true);
    expect(warnings).toEqual([{ code: 'formula', count: String(formulas) }]);
  }
});

test('count fails if its output does, whichever thread writes', async () => {
  needsLinux();
  const sources = [{ path: join(scratch({ in: lines(many(60_000)) }), 'in') }];
  const request = { job: jobOf('count', { items: 'path' }), plugins, sources, output: '/dev/full' };
  for (const workersOnly of [true, false])
    await expect(runJob({ ...request, ...pooled(100_000, workersOnly) })).rejects.toMatchObject({ code: 'ENOSPC' });
});

test('a shard that is coded again after a wrong guess counts once', async () => {
  const all = many(600);
  const log = all.map((path, i) => (i % 2 ? `#Fields: n u\n1 ${path}\n` : `#Fields: u n\n${path} 1\n`));
  const input = join(scratch({ in: log.join('') }), 'in');
  const run = async (command, options) =>
    (await fileOutcome(jobOf(command, { format: 'log', field: 'u', ...options }), input, pooled(45))).output;
  expect(await run('count', { items: 'path' })).toBe(lines(counted(all)));
  expect((await run('unique', {})).match(/\/\w+/g)).toEqual(firsts(all));
});

test('count is get, sort and uniq', (context) => {
  needs(context, 'sort', 'uniq');
  const cwd = scratch({ in: bytesOf(lines(fc.sample(urls, 50).flat())) });
  const theirs = "urlmill get domain,names in | sort | uniq -c | sed -E 's/^ *([0-9]+) /\\1\\t/' | sort -s -k1,1nr";
  const { out } = shell(
    `export LC_ALL=C; ${theirs} > theirs; urlmill count domain,names in | cmp - theirs && wc -l < theirs`,
    cwd,
  );
  expect(Number(out)).toBeGreaterThan(10);
});

test('long values differ by any one byte, and by their length', () => {
  const lengths = [15, 16, 17, 31, 32, 33, 1023, 1024, 1025, 65_536, 65_537, 70_000];
  const all = lengths.flatMap((length) =>
    [-1, 0, length >> 1, length - 2, length - 1].map((at) =>
      Buffer.alloc(length, 'a').fill('b', Math.max(at, 0), at + 1),
    ),
  );
  const text = lines([...all, ...all.map((value) => `${value}\0`), ...all]);
  expect(outputOf('unique', text, { raw: true }) === lines(firsts(text.split('\n').slice(0, -1)))).toBe(true);
  expect(
    outputOf('count', lines([...all, ...all]), { items: 'url' }) === lines(counted([...all, ...all].map(String))),
  ).toBe(true);
});

test('a value of 64 MiB', async () => {
  const long = Buffer.alloc(RUNS >= 400 ? 2 ** 26 - 1 : 2 ** 22 + 5, '/a');
  const input = join(
    scratch({ in: Buffer.concat([long, '\nb\n', long, '\n'].map((part) => Buffer.from(part))) }),
    'in',
  );
  const shortened = async (command, options) =>
    (await fileOutcome(jobOf(command, options), input, {})).output.replace(binaryOf(long), 'LONG');
  expect(await shortened('count', { items: 'url' })).toBe('2\tLONG\n1\tb\n');
  expect(await shortened('unique', {})).toBe('LONG\nb\n');
});

test('a count goes past 2^32', () => {
  const host = ownTally(fullModule());
  const counts = new RowCounts(host);
  counts.add(framesOf(['first row', 'second row', 'third row']));
  const memory = Buffer.from(host.wasm.memory.buffer);
  const setCount = (row, count) => memory.writeBigUInt64LE(count, memory.indexOf(row) - 8);
  setCount('second row', 2n ** 32n - 1n);
  setCount('first row', 2n ** 32n - 1n);
  counts.add(framesOf(['second row', 'second row']));
  expect(sortedText(counts)).toBe('4294967297\tsecond row\n4294967295\tfirst row\n1\tthird row\n');
});

test.each([
  ['count', { items: 'url' }],
  ['unique', {}],
])('past its limit, %s names sort and leaves no file', async (command, options) => {
  const cwd = scratch({ in: lines(Array.from({ length: 100_000 }, (_, i) => `/${i}`)) });
  const { jobs, tuning } = pooled(10_000, false);
  const request = {
    job: jobOf(command, options),
    plugins,
    sources: [{ path: join(cwd, 'in') }],
    output: join(cwd, 'out'),
  };
  await expect(runJob({ ...request, jobs, tuning: { ...tuning, tallyBytes: 2 ** 21 } })).rejects.toMatchObject({
    code: 'too-many',
    message: expect.stringMatching(/after \d{5} distinct values.*sort/),
  });
  expect(existsSync(request.output)).toBe(false);
});

test('they work under a limit on addresses', () => {
  const script = 'ulimit -v 3000000; seq 1 2 9 | cat - words | NODE_OPTIONS=--disable-wasm-trap-handler urlmill unique';
  expect(shell(script, scratch({ words: '3\n4\n' }))).toMatchObject({ out: '1\n3\n5\n7\n9\n4\n', err: '' });
});

test('several inputs are taken together, with one header', async () => {
  const cwd = scratch({ a: 'n,u\n1,/a\n2,/a', b: '\ufeffn,u\r\n3,/b\r\n4\r\n4', c: 'u,m\n/a,5\n/c,6' });
  const unique = (...files) => urlmill(['unique', '--format=csv', '--field=u', ...files], { cwd });
  expect(await unique('a', 'b', 'a')).toMatchObject({ out: 'n,u\n1,/a\n3,/b\r\n4\r\n4\n', err: '' });
  expect(await unique('a', 'c')).toMatchObject({
    status: 1,
    err: expect.stringMatching(/c: its header "u,m" is not the output's/),
  });
  expect((await urlmill(['count', 'url', '--format=csv', '--field=u', '--to=csv', '.'], { cwd })).out).toBe(
    'count,url\n3,/a\n2,\n1,/b\n1,/c\n',
  );
});

test('under --by, what get passes over is kept', async () => {
  const input = 'see a?\nsee a?\n//a/1\n//a/2\n';
  expect(await urlmill(['unique', '--by', 'host'], { input })).toMatchObject({
    out: 'see a?\nsee a?\n//a/1\n',
    err: expect.stringContaining('2 such lines'),
  });
});

test('a formula in a table of counts is escaped', async () => {
  expect(await urlmill(['count', 'value', '--to', 'csv'], { input: '/?a=%3D1&b=%3D1\n' })).toMatchObject({
    out: 'count,value\n2,%3D1\n',
    err: expect.stringMatching(/formula.*1 such cell/),
  });
});

test.each([['--in-place'], ['--output-dir=d'], ['--slice=1/2']])('%s is refused with advice', async (flag) => {
  for (const command of [['count', 'host'], ['unique']])
    expect(await urlmill([...command, flag, 'a'])).toMatchObject({
      status: 2,
      err: expect.stringMatching(/together.*; \w+/),
    });
});

test('unique writes as it reads', async () => {
  const running = start(['unique']);
  running.child.stdin.write('/first/line\n/first/line\n');
  await until(() => running.out === '/first/line\n');
  running.child.stdin.write('/first/line\n/b\n');
  await until(() => running.out.endsWith('/b\n'));
  expect(running.out).toBe('/first/line\n/b\n');
});
