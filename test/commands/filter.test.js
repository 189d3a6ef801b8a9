// `filter`, against a naive filter over the rows of `get`.
import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { domainToASCII } from 'node:url';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { chunksOf } from '../support/arbitraries.js';
import { urlmill } from '../support/command.js';
import { itemUrl } from '../support/items.js';
import { fileOutcome, jobOf, pooled, streamOutcome } from '../support/outcome.js';
import { needs, scratch } from '../support/process.js';
import { bytesOf } from '../support/reference.js';

const RUNS = fc.readConfigureGlobal().numRuns;
const ITEMS = ['domain', 'host', 'path', 'extension', 'name', 'value', 'param:a'];
const small = (text) => text.replace(/[A-Z]/g, (a) => a.toLowerCase());
const inAscii = (host) => domainToASCII(Buffer.from(host, 'latin1').toString()) || host;
const texts = fc.array(
  fc.constantFrom('', '*', 'a', 'A*', '*.example', 'A.co.uk', '/*7*', 'ab', '*a*', 'long-name', '/'),
  {
    maxLength: 3,
  },
);
/** What no such item can have is refused. */
const isPossible = ([item, all]) => !{ domain: /\//, host: /\//, extension: /[./]/ }[item]?.test(all.join());
const byItem = fc
  .dictionary(fc.constantFrom(...ITEMS), texts, { maxKeys: 1, noNullPrototype: true })
  .filter((given) => Object.entries(given).every(isPossible));
const conditions = fc
  .record({ where: byItem, not: byItem, whereIn: byItem, notIn: byItem, ignoreCase: fc.boolean() })
  .filter((options) => Object.values(options).some((given) => Object.keys(given).length > 0));

function passes(url, { where, not, whereIn, notIn, ignoreCase }) {
  function matches(item, patterns = [], values = []) {
    const fold = ignoreCase || ['domain', 'host', 'extension'].includes(item) ? small : String;
    const rows = streamOutcome('get', [bytesOf(url)], { items: item, ignoreCase }).output.replace(/\n$/, '');
    const fits = (row, pattern) =>
      row ? new RegExp(`^${pattern.replaceAll('.', '\\.').replaceAll('*', '.*')}$`).test(row) : pattern === '';
    return fold(rows)
      .split('\n')
      .flatMap((row) => (['domain', 'host'].includes(item) && /[^ -~]/.test(row) ? [row, inAscii(row)] : row))
      .some((row) => values.map(fold).includes(row) || patterns.some((pattern) => fits(row, fold(pattern))));
  }
  return ITEMS.every(
    (item) =>
      (!(where[item] ?? whereIn[item]) || matches(item, where[item], whereIn[item])) &&
      !((not[item] ?? notIn[item]) && matches(item, not[item], notIn[item])),
  );
}

const LAYOUTS = [
  [{}, '', (url) => url],
  [{ format: 'csv', field: 'u' }, 'Title\r\nn,u\r\n', (url) => `"a\nb","${url}"`],
  [{ format: 'jsonl', field: 'u' }, '', (url) => `{"u": "${url.replaceAll('/', '\\/')}"}`],
  [{ format: 'log', field: 2 }, '#Note\r\n', (url) => `- "${url}" 200`],
];
const records = fc.array(fc.tuple(itemUrl, fc.constantFrom('\n', '\r\n', '\r')), { maxLength: 8 });
const textOf = ([, header, spell], all) => header + all.map(([url, end]) => spell(url) + end).join('');

test('it keeps the records that a naive filter keeps, however the input arrives', () => {
  const sizes = fc.constantFrom(1, 7, 1000);
  const property = fc.property(
    records,
    conditions,
    fc.constantFrom(...LAYOUTS),
    sizes,
    (all, options, layout, size) => {
      const { output } = streamOutcome('filter', chunksOf(bytesOf(textOf(layout, all)), [size]), {
        ...options,
        ...layout[0],
      });
      expect(output).toBe(
        textOf(
          layout,
          all.filter(([url]) => passes(url, options)),
        ),
      );
    },
  );
  fc.assert(property, { numRuns: 2 * RUNS });
});

test('and on workers, and in slices', async () => {
  const all = fc.sample(records, 20).flat();
  const options = { where: { host: ['*.example'] }, not: {}, whereIn: { host: ['C'] }, notIn: { name: ['a'] } };
  const [layout, kept] = [LAYOUTS[1], all.filter(([url]) => passes(url, options))];
  const cwd = scratch({ in: bytesOf(textOf(layout, all)), hosts: 'C', names: 'a' });
  const job = jobOf('filter', { ...options, ...layout[0] });
  expect((await fileOutcome(job, join(cwd, 'in'), pooled(40))).output).toBe(textOf(layout, kept));
  const args = 'filter --where host=*.example --where-in host=hosts --not-in name=names --format csv --field u in';
  const parts = [];
  for (const k of [1, 2, 3]) parts.push((await urlmill([...args.split(' '), `--slice=${k}/3`], { cwd })).bytes);
  expect(Buffer.concat(parts)).toEqual(bytesOf(textOf(layout, kept)));
});

test('a last record without a line end leaves none behind if it goes', async () => {
  const cwd = scratch({ a: '//a\n//b', b: '//b\n//a' });
  expect((await urlmill(['filter', '--where', 'host=a', 'a', 'b', 'a'], { cwd })).out).toBe('//a\n//a\n//a\n');
  expect((await urlmill(['filter', '--where', 'host=a', '-t', '//b'])).out).toBe('');
  expect((await urlmill(['filter', '--where', 'host=a', '--in-place', 'a'], { cwd })).status).toBe(0);
  expect(readFileSync(join(cwd, 'a'), 'utf8')).toBe('//a\n');
});

const LIST = '# Sites\r\n\r\n  A.example \t\r\né.example\r\n#b.example';

test.each([
  ['with a mark', `\ufeff${LIST}`],
  ['in UTF-16', Buffer.from(`\ufeff${LIST}`, 'utf16le')],
  ['gzipped, with CR', gzipSync(LIST.replaceAll('\n', ''))],
])('a list %s', async (_, list) => {
  const input = '//www.a.example\n//b.example\n//é.example\n/\n//#b.example\n';
  expect(await urlmill(['filter', '--where-in', 'domain=list'], { input, cwd: scratch({ list }) })).toMatchObject({
    out: '//www.a.example\n//é.example\n',
    err: '',
  });
});

test.for(['cat', 'gzip', 'zstd'])('a list that takes many reads is whole, through %s', async (program, context) => {
  needs(context, program);
  const paths = Array.from({ length: 30_000 }, (_, i) => `/${createHash('sha256').update(`${i}`).digest('hex')}\n`);
  const listed = paths.slice(1).join('');
  const cwd = scratch({ in: paths.join(''), list: execFileSync(program, { input: listed, maxBuffer: Infinity }) });
  expect((await urlmill(['filter', '--not-in', 'path=list', 'in'], { cwd })).out).toBe(paths[0]);
});

test.each([
  ['a\nhttps://b/\n', /no URL has the host "https:\/\/b\/" \(did you mean b\?\)/],
  ['# Nothing\n', /has no value/],
])('the list %j gets a warning', async (list, warning) => {
  expect((await urlmill(['filter', '--not-in', 'host=list'], { cwd: scratch({ list }) })).err).toMatch(warning);
});

test.each([
  ['domain=www.Example.com', /below a domain; site=www.example.com/i],
  ['domain=*.example.com', /site=example.com/],
  ['domain=co.uk', /public suffix/],
  ['extension=jpg,tar.gz', /did you mean gz/],
  ['host=a.example:80', /did you mean a.example/],
  ['site=https://a.example/', /did you mean a.example/],
  ['scheme=https:', /did you mean https/],
  ['path=/a?b=1', /did you mean \/a/],
  ['domain=www.gov.uk,*.co.uk, A.example,', undefined],
  ['host=[::1],localhost', undefined],
])('--where %s is refused with %s', async (condition, message) => {
  const { status, err } = await urlmill(['filter', '--where', condition]);
  expect([status, err]).toEqual(message ? [2, expect.stringMatching(message)] : [0, '']);
});

test('a long list has each of its values, and no other', () => {
  const paths = Array.from({ length: 40_000 }, (_, i) => `/${'x'.repeat(i % 70)}${i}`);
  const listed = paths.filter((_, i) => i % 2);
  const { output } = streamOutcome('filter', [Buffer.from(paths.join('\n'))], { whereIn: { path: listed } });
  expect(output).toBe(listed.join('\n'));
});

test.each([
  [['--where-in', 'host=missing'], /--where-in needs a file.*missing/],
  [['--where-in', 'host=latin'], /UTF-8/],
  [['--where', 'place=a'], /unknown item "place".*domain/],
  [['--not', 'host'], /ITEM=PATTERNS.*domain/],
  [['--where', 'host=a', '--field', '1,2'], /one --field/],
])('%j is a usage error, before any output is touched', async (args, message) => {
  const cwd = scratch({ in: '//a\n', latin: bytesOf('\xe9a\n') });
  expect(await urlmill(['filter', ...args, 'in', '-o', 'out'], { cwd })).toMatchObject({
    status: 2,
    err: expect.stringMatching(message),
  });
  expect(existsSync(join(cwd, 'out'))).toBe(false);
});

test('it refuses a table without URLs, and a Map of conditions', async () => {
  const cwd = scratch({ 'a.csv': 'n,u\n1,2\n' });
  expect((await urlmill(['filter', '--where', 'host=a', 'a.csv'], { cwd })).err).toMatch(/no field has URLs.*"n", "u"/);
  expect(() => jobOf('filter', { where: new Map([['host', ['a']]]) })).toThrow(/must be an object/);
});
