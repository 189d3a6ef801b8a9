// A record is worked on, or it has nothing to work on, or the user is told. Nothing else in it changes.

import fc from 'fast-check';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { shardSize } from '../support/arbitraries.js';
import { jobOf, runOnFile } from '../support/outcome.js';
import { scratch } from '../support/process.js';
import { quoted } from '../support/records.js';

const RUNS = fc.readConfigureGlobal().numRuns;
const SECRET = 'token=SECRET%';

const pairs = fc.array(fc.constantFrom('a=1', 'b=%2F', 'c=é/🚀', 'd', 'e=x,y', 'tokens=2', 'f=1;2'), { maxLength: 3 });
/** A URL with the secret, and the same without it. */
const urls = fc
  .tuple(fc.constantFrom('/p', 'HTTPS://a.example/é'), pairs, pairs, fc.constantFrom('', '#top'))
  .map(([front, before, after, fragment]) =>
    [
      [...before, SECRET, ...after],
      [...before, ...after],
    ].map((all) => front + (all.length > 0 ? '?' : '') + all.join('&') + fragment),
  );

/** What stands around a URL in its value, and whether a job gets at it there. */
const SHAPES = [
  ['', '', true],
  ['GET ', ' HTTP/1.1', true],
  ['post ', ' HTTP/2.0', true],
  ['GET ', '', true],
  ['GET ', ' -', true],
  ['see also ', ' for more', true],
  ['<loc>', '</loc>', true],
];

const unitEscape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
const asPhp = (value) =>
  JSON.stringify(value)
    .replaceAll('/', '\\/')
    .replace(/[^ -~]/g, unitEscape);
const asGo = (value) => JSON.stringify(value).replace(/[&<>]/g, unitEscape);
const CLIENT = '192.0.2.1 - - [20/Dec/2026:10:00:00 +0000]';

/** For each format: its options, its header, and the ways to make a record of a value. `false` marks one that hides it. */
const FORMATS = {
  'whole lines': [{}, 'https://a.example/first\n', [[(value) => value], [(value) => `${value}\t200`]]],
  tabs: [{ field: 2 }, '', [[(value) => `1\t${value}\t%41`]]],
  'tabs, by name': [{ field: 'url' }, 'n\tURL\n', [[(value) => `1\t${value}`]]],
  csv: [
    { format: 'csv', field: 'url' },
    'n\turl\tx\n',
    [[(value) => `"1\n2"\t${quoted(value)}\t%41`], [(value) => `1\t${value}\t"a""b"`]],
  ],
  jsonl: [
    { format: 'jsonl', field: 'r.u' },
    '',
    [
      [(value) => `{"u": "\\/?a", "r": {"u": ${JSON.stringify(value)}}}`],
      [(value) => `{"r":{"u":${asPhp(value)}}}`],
      [(value) => `{"r":[1,{"x":{},"u":[null,[${asGo(value)}]]}]}`],
      [(value) => `{"r":{"u":{"full":${JSON.stringify(value)}}}}`, false],
      [(value) => `{"r":{"u":${JSON.stringify(value)},"u":null}}`, false],
      [(value) => `{"r":{"u":${JSON.stringify(value)}},"n":NaN}`, false],
    ],
  ],
  log: [
    { format: 'log', field: 5 },
    '',
    [
      [(value) => `${CLIENT} "${value}" 200 5 "-" "a\tb"`],
      [(value) => `1\t2\t3\t"4 4"\t"${value}"\t200`],
      [(value) => `1\t2\t3\t4\t${value}`],
      [(value) => `${CLIENT} "${value}"x 200`, false],
    ],
  ],
};

describe.each(Object.entries(FORMATS))('%s', (_, [options, header, ways]) => {
  const record = fc
    .tuple(urls, fc.constantFrom(...SHAPES), fc.constantFrom(...ways), fc.constantFrom('\n', '\r\n'))
    .map(([[url, clean], [before, after, isUrl], [write, isFound = true], end]) => ({
      url,
      clean,
      isReached: isUrl && isFound,
      around: (text) => write(before + text + after) + end,
    }));

  /** `verify` gets the records, the output after any header, and how many records the user was told of. */
  function holds(kind, jobOptions, verify) {
    const path = join(scratch(), 'in');
    const job = jobOf(kind, { ...options, ...jobOptions });
    const records = fc.array(record, { minLength: 1, maxLength: 12 });
    const property = fc.asyncProperty(records, shardSize, async (all, shardBytes) => {
      writeFileSync(path, header + all.map(({ url, around }) => around(url)).join(''));
      const result = await runOnFile(job, path, { jobs: 1, tuning: { shardBytes } }).catch((error) => error);
      // A field that no record has is an error, which tells of all the records.
      if (result instanceof Error)
        return void expect([result.code, missed(all)]).toEqual(['missing-field', all.length]);
      const { output, warnings } = result;
      const told = warnings.reduce((sum, { message }) => sum + Number(/\((\d+) such/.exec(message)?.[1] ?? 0), 0);
      if (all.every(({ isReached }) => isReached) && kind !== 'normalize') expect(warnings).toEqual([]);
      verify(all, output.toString(), told);
    });
    return fc.assert(property, { numRuns: RUNS / 8 });
  }
  const count = (records, test) => records.filter(test).length;
  const missed = (records) => count(records, ({ isReached }) => !isReached);

  test('query', () =>
    holds('query', { remove: 'token' }, (records, output, told) => {
      expect(output).toBe(
        header + records.map(({ url, clean, isReached, around }) => around(isReached ? clean : url)).join(''),
      );
      expect(told).toBe(missed(records));
    }));

  test('normalize', () =>
    holds('normalize', { base: 'https://a.example/' }, (records, output, told) => {
      // A string of JSON that is normalised is written anew.
      const plain = (text) =>
        options.format === 'jsonl'
          ? text.replace(/\\\/|\\u00(?:26|3[ce])/g, (escape) => JSON.parse(`"${escape}"`))
          : text;
      const expected = records.map(({ url, isReached, around }) =>
        around(isReached ? new URL(url, 'https://a.example/').href : url),
      );
      expect(plain(output)).toBe(plain(header + expected.join('')));
      expect(told).toBe(missed(records));
    }));

  test.each([
    ['get', { items: 'param:token' }, /^SECRET%$/gm],
    ['parse', { base: 'https://a.example/' }, /\["token","SECRET%"\]/g],
  ])('%s', (kind, jobOptions, found) =>
    holds(kind, jobOptions, (records, output, told) => {
      expect([output.match(found)?.length ?? 0, told]).toEqual([records.length - missed(records), missed(records)]);
    }),
  );

  test('check', () =>
    holds('check', {}, (records, output, told) => {
      expect((output.match(/malformed-escape/g)?.length ?? 0) + told).toBe(records.length);
    }));
});
