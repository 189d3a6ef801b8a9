// A value that is text is worked on as the format `text` would, wherever it stands, and `mask` skips nothing.

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createCoder, editQuery } from '../../src/index.ts';
import { chunkSizes, chunksOf, textOf } from '../support/arbitraries.js';
import { urlmill } from '../support/command.js';
import { streamOutcome } from '../support/outcome.js';
import { quoted } from '../support/records.js';

const RUNS = fc.readConfigureGlobal().numRuns;
const WORDS = [
  'https://a.example/é?q=1&t=S',
  'HTTP://B.example:80/%7e',
  '/p?t=S&amp;u=1',
  'https:\\/\\/c.example\\/?t=S',
];
const text = textOf([...WORDS, ...WORDS, ' ', ' ', ' token=S ', '"', '(', ')', ',', '<a href="', '">', 'x'], 8).map(
  (rest) => `see ?a ${rest}`,
);

/** Each has its options, and writes a record of a value. */
const PLACES = [
  [{}, (value) => value],
  [{ format: 'csv', field: 2, separator: ',' }, (value) => `1,${quoted(value)},2`],
  [{ format: 'jsonl', field: 'm' }, (value) => JSON.stringify({ n: '/?t=S', m: value })],
  [{ field: 2 }, (value) => `1\t${value}\t/?t=S`],
];

describe.each(PLACES)('%j', (options, write) => {
  function holds(command, own, expected) {
    const asText = createCoder(command, { ...own, format: 'text' });
    const property = fc.property(fc.array(text, { minLength: 1, maxLength: 5 }), chunkSizes, (values, sizes) => {
      const input = Buffer.from(values.map((value) => `${write(value)}\n`).join(''));
      const { output } = streamOutcome(command, chunksOf(input, sizes), { ...own, ...options });
      expect(Buffer.from(output, 'latin1').toString()).toBe(
        values.map((value) => `${expected(asText.run(value))}\n`).join(''),
      );
    });
    fc.assert(property, { numRuns: RUNS });
  }

  test.each([
    ['query', { remove: 't', add: { k: 'a b' } }],
    ['query', { sort: true, if: { host: 'a.example' } }],
    ['rewrite', { scheme: 'ftp' }],
    ['normalize', {}],
    ...(options.field ? [['mask', { name: 't' }]] : []),
  ])('%s %j', (command, own) => holds(command, own, write));

  test('get gives a row for each URL, or one empty row', () => holds('get', { items: 'url' }, (rows) => rows));
});

test('so it is in every form of the library', () => {
  const [asText, coder] = ['text', undefined].map((format) => createCoder('query', { remove: 't', format }));
  const [rowsOfText, rows] = ['text', undefined].map((format) => createCoder('get', { items: 'path', format }));
  const property = fc.property(fc.array(text), (values) => {
    const expected = asText.many(values);
    expect([coder.many(values), values.map((value) => editQuery(value, { remove: 't' }))]).toEqual([
      expected,
      expected,
    ]);
    expect(rows.many(values)).toEqual(rowsOfText.many(values));
  });
  fc.assert(property, { numRuns: RUNS / 2 });
});

test.each([
  [
    'filter --where host=b.example --where path=/a',
    'x https://a.example/a https://b.example/\nx https://b.example/\n',
    'x https://a.example/a https://b.example/\n',
  ],
  ['unique --by host', 'x //a.b/?1 //c.d/?1\nx //a.b/?2\nx //c.d/?3\n', 'x //a.b/?1 //c.d/?1\nx //c.d/?3\n'],
  ['get host --append', 'x //a.b/?1 //c.d/?1\n', 'x //a.b/?1 //c.d/?1\ta.b\n'],
  ['get path,field:n --format jsonl --field u', '{"u":["/a","x /b?1 /c?1"],"n":7}\n', '/a\t7\n/b\t7\n/c\t7\n'],
  ['get field:u,path --format jsonl --field u', '{"u":"x /b?1"}\n', 'x /b?1\t/b\n'],
  ['get scheme', 'jdbc:mysql://a/\nx=https://a/\n', 'jdbc\nhttps\n'],
  ['get url --format lines', '1,https://a/\n', '1,https://a/\n'],
])('%s', async (line, input, out) => {
  expect(await urlmill(line.split(' '), { input })).toMatchObject({ status: 0, out, err: '' });
});

test('a finding in a value has its place in the file', async () => {
  const input = '{"m":"\\u00e9 \\"https:\\\\/\\\\/a\\\\/%zz\\" token=S"}\n';
  const options = ['--format', 'jsonl', '--field', 'm'];
  expect((await urlmill(['check', ...options], { input })).out).toMatch(`-:1:${input.indexOf('%zz') + 1}: malformed`);
  expect((await urlmill(['mask', '--list', ...options], { input })).out).toBe(`-:1:${input.indexOf('S') + 1}: token\n`);
});

test('a value may hold any number of URLs', () => {
  const write = (pair) => JSON.stringify({ m: `x${` /?${pair}`.repeat(50_000)}\n` });
  for (const [command, own] of [
    ['mask', { only: 't', maskWith: 'X' }],
    ['query', { replace: { t: 'X' } }],
  ])
    expect(createCoder(command, { ...own, format: 'jsonl', field: 'm' }).run(write('t=S')) === write('t=X')).toBe(true);
});

test("PHP's serialized data in a cell is told of", () => {
  const input = Buffer.from(`${quoted('s:11:"https://a/b";')}\n`);
  const { warnings } = streamOutcome('rewrite', [input], { scheme: 'http', format: 'csv', field: 1, separator: ',' });
  expect(warnings).toMatchObject([{ code: 'serialized-length' }]);
});

describe.each([
  ['a line that is no JSON', 'jsonl --field u', (S) => `{"u":"/?x=1","p":NaN,"token":"${S}"}\n`],
  [
    'a chosen object',
    'jsonl --field u',
    (S) => `{"u":[{"token":"${S}"},"/?token=${S}",{"a":{"pwd":"${S}"}}],"token":"T"}\n`,
  ],
  ['an earlier member', 'jsonl --field u', (S) => `{"u":"\\/?token=${S}","u":"pwd=${S}","u":"/?x=1&sig=${S}"}\n`],
  [
    'a line of a log that lacks the field',
    'log --field request,referrer',
    (S) => `panic token=${S}\na "GET /?x=1&sig=${S} HTTP/1.1" 200 pwd=${S}\na "GET / HTTP/1.1" 200 5 "-" pwd=T\n`,
  ],
  ['a row that is too wide', 'csv --field u', (S) => `u,n\n/?x=1&sig=${S}&a=1,2&token=${S}&b,3\n/b,token=T\n`],
  ['the same between tabs', 'lines --field u', (S) => `u\tn\n/?x=1&sig=${S}\t2\ttoken=${S}\n`],
  ['a quote that never closes', 'csv --field u', (S) => `u,n\n"/?token=${S}\n`],
])('%s is masked as text', (name, format, write) => {
  const options = ['--format', ...format.split(' ')];

  test('with no warning, and is listed', async () => {
    const input = write('S');
    expect(await urlmill(['mask', '--strict', ...options], { input })).toMatchObject({
      out: write('REDACTED'),
      err: '',
    });
    expect((await urlmill(['mask', '--list', ...options], { input })).out.match(/\n/g)).toHaveLength(
      input.match(/S/g).length,
    );
  });

  test.skipIf(name.includes('never')).each(['mask then query --remove x', 'query --remove x then mask'])(
    'in the chain %s',
    async (chain) => {
      let piped = write('S');
      for (const step of chain.split(' then '))
        piped = (await urlmill([...step.split(' '), ...options], { input: piped })).out;
      expect((await urlmill([...chain.split(' '), ...options], { input: write('S') })).out).toBe(piped);
    },
  );
});

test('a warning of a later pass over a text has its place in the input', async () => {
  const input = 'a\n"token=S" b\n"pwd=S" "x" /a?b=1,2\n';
  const { err } = await urlmill('mask then query --remove b'.split(' '), { input });
  expect(err).toMatch(`line 3, byte offset ${input.indexOf('/a')}:`);
});
