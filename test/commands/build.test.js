// `build` and `expandTemplate`, against the package url-template.
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseTemplate } from 'url-template';
import { expect, test } from 'vitest';
import { createCoder, expandTemplate } from '../../src/index.ts';
import { runFiles } from '../../src/node.ts';
import { chunkSizes, chunksOf } from '../support/arbitraries.js';
import { urlmill } from '../support/command.js';
import { fileOutcome, jobOf, pooled, streamOutcome } from '../support/outcome.js';
import { scratch } from '../support/process.js';
import { quoted } from '../support/records.js';

const RUNS = fc.readConfigureGlobal().numRuns;
const NAMES = ['a', 'b', 'c_1'];
// The package cuts a prefix within a pair of surrogates, and leaves `!'()*` in the names of a map.
const text = fc.string({ unit: fc.constantFrom(...'aZ0 /?&=#,;+."\\\n\té中~', '%41'), maxLength: 6 });
const filled = text.filter(Boolean);

const templatesWith = (modifiers) =>
  fc
    .array(
      fc.tuple(
        fc.constantFrom('', '/p', '?x=%20', 'é'),
        fc.constantFrom(...['', ...'+#./;?&']),
        fc.array(
          fc.tuple(fc.constantFrom(...NAMES), fc.constantFrom(...modifiers)).map((parts) => parts.join('')),
          { minLength: 1, maxLength: 3 },
        ),
      ),
      { minLength: 1, maxLength: 3 },
    )
    .map((parts) => parts.map(([literal, operator, variables]) => `${literal}{${operator}${variables}}`).join(''));

const expected = (template, values) => parseTemplate(template).expand(values);

test('lists, maps and strings expand as in the package', () => {
  const value = fc.oneof(
    filled,
    fc.constantFrom(null, undefined, 1.5, true),
    fc.array(filled, { minLength: 1 }),
    fc.dictionary(fc.constantFrom('k', 'l'), filled, { minKeys: 1 }),
  );
  const property = fc.property(
    templatesWith(['', '*']),
    fc.record({ a: value, b: value, c_1: value }),
    (template, values) => {
      expect(expandTemplate(template, values)).toBe(expected(template, values));
    },
  );
  fc.assert(property, { numRuns: 2 * RUNS });
});

// The package lets the part of an escape pass that a prefix has cut.
// It also makes a segment of a dot, which `build` refuses.
const cell = filled.map((one) => one.replaceAll('%', 'p').replace(/^\./, 'd'));
const tables = fc
  .tuple(
    templatesWith(['', ':1', ':3', '*']),
    fc.array(fc.record({ a: cell.map((one) => `x${one}`), b: cell, c_1: cell }), { maxLength: 8 }),
  )
  .map(([template, rows]) => ({
    options: { template, format: 'csv' },
    input: `${NAMES}\r\n${rows.map((row) => `${NAMES.map((name) => quoted(row[name]))}\r\n`).join('')}`,
    output: rows.map((row) => `${expected(template, row)}\n`).join(''),
  }));

test('so do the columns of a table, however it arrives', () => {
  const property = fc.property(tables, chunkSizes, ({ options, input, output }, sizes) => {
    expect(streamOutcome('build', chunksOf(Buffer.from(input), sizes), options)).toEqual({ output, warnings: [] });
  });
  fc.assert(property, { numRuns: 2 * RUNS });
});

test('and on threads, and in slices', async () => {
  for (const { options, input, output } of fc.sample(tables, RUNS / 16)) {
    const file = join(scratch({ in: input }), 'in');
    expect((await fileOutcome(jobOf('build', options), file, pooled(20))).output).toBe(output);
    for (const k of [1, 2]) await runFiles('build', file, file + k, { ...options, slice: [k, 2] });
    expect(readFileSync(`${file}1`, 'utf8') + readFileSync(`${file}2`, 'utf8')).toBe(output);
  }
});

test('a value stays a value, in each of a coder’s forms', () => {
  const coder = createCoder('build', { template: 'https://example.com/{}?q={}' });
  const property = fc.property(
    fc.array(
      fc.oneof(
        filled.map((one) => `x${one}`),
        fc.constant(''),
      ),
    ),
    (values) => {
      const urls = coder.many(values);
      expect(values.map((value) => coder.run(value))).toEqual(urls);
      const parts = urls
        .filter(Boolean)
        .map((url) => [new URL(url).pathname.split('/').map(decodeURIComponent), [...new URL(url).searchParams]]);
      expect(parts).toEqual(values.filter(Boolean).map((value) => [['', value], [['q', value]]]));
    },
  );
  fc.assert(property);
});

test.each([
  [
    '{a:2}{;b,c}{?b,d*}',
    { a: '😀é!', b: '', c: [], d: { x: '', y: null, z: [1] } },
    '%F0%9F%98%80%C3%A9;b?b=&x=&z=%5B1%5D',
  ],
  ['{a%20b}/{c%20d}/{e.f}{/g*}', { 'a%20b': 1n, 'c d': 2, e: { f: 3 }, g: new Map([['h', 'i']]) }, '1/2/3/h=i'],
  ['/plain', {}, '/plain'],
])('%s', (template, values, url) => expect(expandTemplate(template, values)).toBe(url));

test.each([
  ['/a b{c}', /" " at character 3/],
  ['/{a b}', /" " at character 4/],
  ['{a:0}', /character 3/],
  ['{=a}', /"=" at character 2/],
  ['a}', /"}" at character 2/],
  ['{a', /ends at character 3/],
  ['{list:1}', /array or an object/],
])('%s is refused', (template, message) => expect(() => expandTemplate(template, { list: [1] })).toThrow(message));

test.each([
  [['{2}/{}'], 'a\tb c\r\n \nd\n', 'b%20c/a%09b%20c\n/d\n'],
  [['{+a}', '--append', '--format', 'csv'], 'a\n"=1,2"\n\n', 'a,url\n"=1,2","%3D1,2"\n\n', /formula/],
  [['/{a}', '--append', '--format', 'jsonl'], '{"a":"b"}\nno\n', '{"a":"b","url":"/b"}\nno\n', /no JSON/],
  [['/{a}', '--format', 'jsonl'], 'no\n\n{"a":["b",2]}\n', '/b,2\n', /no JSON/],
  [
    ['https://a{+request}{?status}', '--format', 'log'],
    '#x\nb "GET /c?d HTTP/1.1" 404 5\n',
    'https://a/c?d?status=404\n',
  ],
  [['{1}{n}', '--format', 'csv', '--lower', '--nfc'], 'n\ne\u0301\n', '%c3%a9%c3%a9\n'],
  [['{}', '--format', 'csv'], 'a\n', '', /whole line/],
  [['{a}', '--field', 'a'], 'a\n', '', /template names the fields/],
])('build %j', async (args, input, output, message = /^$/) => {
  expect(await urlmill(['build', ...args], { input })).toMatchObject({
    out: output,
    err: expect.stringMatching(message),
  });
});
