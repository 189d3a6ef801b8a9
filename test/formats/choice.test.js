// Without --format and --field, each input is read as what it is.

import { parse as parseCsv } from 'csv-parse/sync';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { createStream, decode } from '../../src/index.ts';
import { kindOfFile } from '../../src/options/file-names.ts';
import { urlmill } from '../support/command.js';
import { fileOutcome, jobOf, pooled, streamOutcome } from '../support/outcome.js';
import { needs, scratch, shell } from '../support/process.js';

const textOf = (parts, maxLength) => fc.array(fc.constantFrom(...parts), { maxLength }).map((all) => all.join(''));
const escapes = textOf(['a', '%2C', '%3B', '%22', '%0A', '%09', '%20', '%C3%A9', '%E9', '%5C', '%3C', '%3D'], 5);
const url = fc
  .tuple(fc.constantFrom('https://a.example', 'https://b.example'), escapes, escapes)
  .map(([host, path, value]) => `${host}/p${path}?utm_id=1&q=${value}&token=x${value}`);
const row = fc.tuple(fc.nat(999), url, fc.constantFrom('Tea', 'hot tea', 'café', 'a/b'));
const quoted = (cell) => `"${cell.replaceAll('"', '""')}"`;

/** How each kind of file is written, the flags that say all about it, and its shape: all but the URLs. */
const KINDS = {
  'a.csv': {
    write: (rows) => `n,url,note\r\n${rows.map(([n, u, note]) => `${n},${u},${quoted(`${note}, "x"`)}\r\n`).join('')}`,
    flags: ['--format=csv', '--field=url'],
    shape: (text) => parseCsv(text).map(([n, , ...rest]) => [n, ...rest]),
  },
  'a.CSV.1.gz': {
    write: (rows) => gzipSync(rows.map((cells) => `${cells.join(';')}\n`).join('')),
    flags: ['--format=csv', '--field=2', '--separator=;'],
    shape: (text) => parseCsv(text, { delimiter: ';' }).map(([n, , ...rest]) => [n, ...rest]),
  },
  'a.tsv': {
    write: (rows) => `n\turl\tnote\n${rows.map((cells) => `${cells.join('\t')}\n`).join('')}`,
    flags: ['--format=lines', '--field=url'],
    shape: (text) => text.split('\n').map((line) => line.split('\t').toSpliced(1, 1)),
  },
  events: {
    write: (rows) => rows.map(([n, u, note]) => `${JSON.stringify({ n, http: { url: u }, note })}\n`).join(''),
    flags: ['--format=jsonl', '--field=http.url'],
    shape: (text) => text.split('\n').map((line) => line && { ...JSON.parse(line), http: 0 }),
  },
  'access.log': {
    write: (rows) =>
      rows
        .map(([n, u]) => `192.0.2.1 - - [20/Dec/2026:10:00:00 +0000] "GET ${u} HTTP/1.1" 200 ${n} "-" "Bot/1"\n`)
        .join(''),
    flags: ['--format=log', '--field=request'],
    shape: (text) => text.replace(/"GET [^ "\n]+ HTTP\/1.1"/g, ''),
  },
  'a.html': {
    write: (rows) =>
      rows.map(([n, u, note]) => `<p id="${n}"><a href="${u.replaceAll('&', '&amp;')}">${note}</a>\n`).join(''),
    flags: ['--format=text'],
    shape: (text) => text.replace(/href="[^ "<>\n]+"/g, ''),
  },
};

const EDITS = [
  'decode',
  'query --remove-tracking',
  'rewrite --host c.example',
  'normalize',
  'mask',
  'encode --part path',
  'query --sort then decode',
];
const READS = ['get host,param:q', 'count host', 'parse', 'check', 'query --remove utm_id then count url'];
const OF_RECORDS = ['filter --where host=a.example', 'unique --by host', 'decode then filter --not host=a.example'];

describe.each(Object.entries(KINDS))('%s', (name, { write, flags, shape }) => {
  test.each([...EDITS, ...READS, ...(name === 'a.html' ? [] : OF_RECORDS)])('%s', async (line) => {
    const property = fc.asyncProperty(fc.array(row, { minLength: 1, maxLength: 6 }), async (rows) => {
      const cwd = scratch({ [name]: write(rows) });
      const run = (...more) => urlmill([...line.split(' '), name, ...more], { cwd });
      const [chosen, told] = [await run(), await run(...flags)];
      expect([chosen.status, chosen.out]).toEqual([told.status, told.out]);
      const before = (await urlmill(['query', '--format=lines', name], { cwd })).out;
      if (EDITS.includes(line)) expect(shape(chosen.out)).toEqual(shape(before));
    });
    await fc.assert(property, { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 40) });
  });
});

test('encode and then decode gives back any list in UTF-8', () => {
  const line = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom('{"a":1}', '"GET / HTTP/1.1"', '#Fields: a', '%0A'),
  );
  const property = fc.property(fc.array(line), (lines) => {
    const list = Buffer.from(`a\n${lines.join('\n')}`.replace(/[\ufeff\0]/g, '').replace(/^a\n(?=[ -~]{3})/, ''));
    const encoded = Buffer.from(streamOutcome('encode', [list], {}).output, 'latin1');
    expect(streamOutcome('decode', [encoded], {})).toEqual({ output: list.toString('latin1'), warnings: [] });
  });
  fc.assert(property);
});

test.each([
  ['a.CSV', 'csv'],
  ['a.csv.2.gz', 'csv'],
  ['a.jsonl.gz.1', 'jsonl'],
  ['a.tsv-20260101.zst', 'tsv'],
  ['a.csv.2026-01-01T10', 'csv'],
  ['a.csv/b', undefined],
  ['a.csv.bak', 'bak'],
])('%s is named %s', (name, kind) => expect(kindOfFile(name)).toBe(kind));

const W3C =
  '#Version: 1.0\n#Fields: date cs-uri-stem sc-status cs-uri-query\n2026-01-01 /a%41 404 utm_id=1&q=x\n2026-01-01 /b 200 -\n';
const REQUEST = '192.0.2.1 - - [20/Dec/2026:10:00:00 +0000] "GET /a?q=b+c HTTP/1.1" 200 5\n';

test.each([
  ['get url', W3C, '/a%41?utm_id=1&q=x\n/b\n'],
  ['count field:status', W3C, '1\t200\n1\t404\n'],
  ['query --remove-tracking', W3C, W3C.replace('utm_id=1&', '')],
  ['query --drop query then filter --where path=/aA', W3C, W3C.replace(/utm.*\n.*/, '-')],
  ['query --add n=1 then filter --where path=/b', W3C, W3C.replace(/2026.*\n(.*)-\n/, '$1n=1\n')],
  ['decode --plus', REQUEST, REQUEST],
  ['decode', `{"a":"%22"}\nb%22%0A\n`, `{"a":"\\""}\nb"%0A\n`],
  ['get path', `${REQUEST}https://a.example/b\n${REQUEST}`, '/a\n/b\n/a\n'],
  ['decode --format csv', 'url\n/a%2Cb\n/c,d%41\n', 'url\n"/a,b"\n/c,dA\n'],
  ['decode --format csv', 'a,b\n%2D5,%2Dx\n', 'a,b\n-5,%2Dx\n'],
  ['unique --format csv', 'a,b\n1,"x\ny"\n2,"x\ny"\na,b\n1,"x\ny"\n', 'a,b\n1,"x\ny"\n2,"x\ny"\n'],
  ['mask --format csv', 'ann,token=S\n', 'ann,token=REDACTED\n'],
  ['decode --charset shift_jis', '%83A%0A%83%20%FF%83A\n', 'ア%0A%83 %FFア\n'],
  ['encode --keep-unicode -r 2', 'é b\n', 'é%2520b\n'],
])('%s on %j', async (line, input, out) => {
  expect(await urlmill(line.split(' '), { input })).toMatchObject({ status: 0, out });
});

test('an escaped line end is counted, wherever the input is cut', async () => {
  const text = Buffer.from(`${'a%20b\n'.repeat(3000)}c%0ad%250A\n`.repeat(5));
  const expected = {
    output: `${'a b\n'.repeat(3000)}c%0ad%0A\n`.repeat(5),
    warnings: [{ code: 'line-end', offset: 18_001, line: 3001, count: '5' }],
  };
  expect(streamOutcome('decode', [text], {})).toEqual(expected);
  expect(streamOutcome([['decode'], ['query']], [text], {})).toEqual(expected);
  expect(await fileOutcome(jobOf('decode', {}), join(scratch({ text }), 'text'), pooled(1000))).toEqual(expected);
  expect(decode('a%0Ab', { lines: true })).toBe('a\nb');
});

test('a list that is named as a document gets a warning, and --stats says what was chosen', async () => {
  const cwd = scratch({ 'a.md': 'a%20b\n', 'b.csv': 'n;link\n1;/a\n' });
  expect(await urlmill(['decode', 'a.md'], { cwd })).toMatchObject({
    out: 'a%20b\n',
    err: expect.stringMatching(/--format lines/),
  });
  expect((await urlmill(['get', 'path', '--stats', 'b.csv'], { cwd })).err).toMatch(
    'format csv, between ";", with a header, the field "link"',
  );
});

test.each([
  ...['client.ip', 'user.id', 'user.name', 'event.TS'].map((cell) => [cell, true]),
  ...['example.de', 'example.id/a', 'EXAMPLE.CK', 'example.com'].map((cell) => [cell, false]),
])('a first record with the cell %s is a header: %s', async (cell, isHeader) => {
  const cwd = scratch({ 'a.csv': `${cell},link\nb,/b.png\n` });
  const { out } = await urlmill(['filter', '--where', 'extension=png', 'a.csv'], { cwd });
  expect(out).toBe(`${isHeader ? `${cell},link\n` : ''}b,/b.png\n`);
});

test.each([
  ['a.csv', 'Top pages\n\npage,views\n', ','],
  ['a.csv', 'Top pages;\r\n;\r\npage;views\r\n', ';'],
  ['a.csv', `${'# ----\n'.repeat(12)}# Start date: 20250101\npage,views\n`, ','],
  ['a.tsv', 'Top pages\npage\tviews\n', '\t'],
])('the header of %s is found below its titles in %j', async (name, head, separator) => {
  const [picture, page] = [`/b.png${separator}7\n`, `/c${separator}8\n`];
  const cwd = scratch({ [name]: head + page + picture });
  const outcome = (out) => ({ status: 0, out, err: '' });
  expect(await urlmill(['filter', '--where', 'extension=png', name], { cwd })).toMatchObject(outcome(head + picture));
  expect(await urlmill(['get', 'path', name], { cwd })).toMatchObject(outcome('/c\n/b.png\n'));
});

test('a title with a URL is edited and masked, and words with a comma are no header', async () => {
  const cwd = scratch({
    'a.csv': 'For https://a.example/?token=S\npage,views\n/c,8\n',
    'b.csv': 'Password: S\npage,views\n/c,8\n',
    'c.csv': 'word\nfish\nfish, chips\n66\n',
  });
  expect((await urlmill(['query', '--remove', 'token', 'a.csv'], { cwd })).out).not.toMatch('token');
  expect((await urlmill(['mask', 'b.csv'], { cwd })).out).toBe('Password: REDACTED\npage,views\n/c,8\n');
  expect((await urlmill(['unique', '--stats', 'c.csv'], { cwd })).err).toMatch(/\b3 records/);
});

test.each([['unique'], ['filter', '--where', 'host=a'], ['filter', '--field', 'u', '--where', 'host=a']])(
  '%s leaves a document of JSON whole, and takes one of JSON Lines',
  async (...args) => {
    const record = '{"u":"http://a/"}';
    const files = { 'array.json': `[\n${record},\n${record},\n${record}\n]\n`, 'lines.json': `${record}\n` };
    const cwd = scratch(files);
    const refused = await urlmill([...args, 'array.json', '-o', 'array.json'], { cwd });
    expect([refused.status, refused.err]).toEqual([1, expect.stringMatching(/no records.*jq -c/)]);
    expect(readFileSync(join(cwd, 'array.json'), 'utf8')).toBe(files['array.json']);
    expect(await urlmill([...args, 'lines.json'], { cwd })).toMatchObject({ status: 0, out: files['lines.json'] });
  },
);

test.each([['unique'], ['unique', '--by', 'host'], ['filter', '--not', 'host=a'], ['get', 'host', '--append']])(
  '%s refuses a sitemap, unless it is told to take lines',
  async (...args) => {
    const cwd = scratch({ 'a.xml': '<url>\n<loc>http://a/</loc>\n</url>\n<url>\n<loc>http://b/</loc>\n</url>\n' });
    expect(await urlmill([...args, 'a.xml'], { cwd })).toMatchObject({
      status: 1,
      out: '',
      err: expect.stringMatching(/--format lines/),
    });
    expect((await urlmill([...args, '--format=lines', 'a.xml'], { cwd })).status).toBe(0);
  },
);

test('a formula is kept out of a file that is named .tsv', async () => {
  const cwd = scratch({ list: '%3Da\t%3Db%09\n' });
  await urlmill(['decode', 'list', '-o', 'a.tsv'], { cwd });
  expect((await urlmill(['query', '--format=lines', 'a.tsv'], { cwd })).out).toBe('%3Da\t%3Db%09\n');
});

test.each([
  ['{"n":1}\n{"u":"/a"}\n', {}, '\n/a\n'],
  [REQUEST, {}, '/a\n'],
  ['n,url\n1,/a\n', { format: 'csv' }, '/a\n'],
])('a stream does not wait for more than %j', async (text, options, rows) => {
  const { writable, readable } = createStream('get', { items: 'path', ...options });
  void writable.getWriter().write(Buffer.from(text));
  expect(Buffer.from((await readable.getReader().read()).value).toString()).toBe(rows);
});

test('a terminal gets no control but the tab', (context) => {
  needs(context, 'script');
  const { out } = shell(`script -qec "urlmill decode -t 'a%1B[2J%09%c2%9b%C3%A9%0D'" /dev/null`, scratch());
  expect(out.trim()).toBe('a%1B[2J\t%c2%9bé%0D');
});
