// Files as people save them give the clean file's result, or a message that says why not.

import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { chunkSizes, chunksOf } from '../support/arbitraries.js';
import { streamOutcome } from '../support/outcome.js';
import { urlmill } from '../support/command.js';
import { scratch, shell } from '../support/process.js';
import { bytesOf } from '../support/reference.js';

const TEXT = 'a b\r\n上é🚀\ufffd\r\n';
const ENCODED = 'a%20b\r\n%E4%B8%8A%C3%A9%F0%9F%9A%80%EF%BF%BD\r\n';
const little = (text) => Buffer.from(text, 'utf16le');
const big = (text) => little(text).swap16();
const GB18030 = bytesOf('a b\r\n\xc9\xcf\xa8\xa6\x94\x39\xd8\x32\x84\x31\xa4\x37\r\n');

const SAVED = [
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16LE with a mark', little(`\ufeff${TEXT}`)],
  ['UTF-16BE with a mark', big(`\ufeff${TEXT}`)],
  ['UTF-16LE, named', little(TEXT), 'utf-16le'],
  ['a mark that contradicts the name', Buffer.from(`\ufeff${TEXT}`), 'latin1'],
];

test.each(SAVED)('%s, plain and in gzip', async (_, bytes, encoding) => {
  const args = ['encode', '--strict', ...(encoding ? ['--input-encoding', encoding] : [])];
  for (const input of [bytes, gzipSync(bytes)])
    expect(await urlmill(args, { input })).toMatchObject({ status: 0, out: ENCODED, err: '' });
});

test.each(SAVED)('%s, in any chunks', (_, bytes, inputEncoding) => {
  fc.assert(
    fc.property(chunkSizes, (sizes) => {
      expect(streamOutcome('encode', chunksOf(bytes, sizes), { inputEncoding })).toEqual({
        output: ENCODED,
        warnings: [],
      });
    }),
  );
});

test('a legacy file, over many chunks', async () => {
  const text = new TextDecoder('gb18030').decode(GB18030);
  const result = await urlmill(['encode', '--input-encoding', 'gb18030'], {
    input: Buffer.concat(Array(50_000).fill(GB18030)),
  });
  expect([result.err, result.out === encodeURIComponent(text).replaceAll('%0D%0A', '\r\n').repeat(50_000)]).toEqual([
    '',
    true,
  ]);
});

test.each([
  ['UTF-16LE without a mark', little('http://a.example/\r\n'), /UTF-16.*--input-encoding to utf-16le/],
  ['UTF-16BE without a mark', big('a b'), /UTF-16.*--input-encoding to utf-16be/],
  ['Chinese UTF-16 without a mark', little('北京上海广州深圳\n'.repeat(9)), /UTF-16/],
  ['Russian UTF-16 without a mark', little('привет'), /UTF-16/],
  ['UTF-32', bytesOf('\xff\xfe\0\0a\0\0\0'), /UTF-32/],
  ['UTF-32 without a mark', bytesOf('a\0\0\0b\0\0\0\n\0\0\0'), /UTF-32/],
  ['a workbook', bytesOf('PK\x03\x04\x14\0'), /Excel/],
  ['zstd', bytesOf('\x28\xb5\x2f\xfd\0'), /zstd/],
  ['gzip of gzip', gzipSync(gzipSync(TEXT)), /gzip twice over.*gunzip/],
  ['gzip that is cut short', gzipSync(TEXT).subarray(0, -3), /gzip/],
  ['gzip with a wrong checksum', Buffer.concat([gzipSync(TEXT).subarray(0, -8), Buffer.alloc(8, 1)]), /gzip/],
  ['gzip with text after it', Buffer.concat([gzipSync(TEXT), Buffer.from('more')]), /gzip/],
  ['gzip with data after padding', Buffer.concat([gzipSync(TEXT), Buffer.alloc(9000), gzipSync(TEXT)]), /gzip/],
])('%s is refused, and is bytes with --raw', async (_, input, message) => {
  expect(await urlmill(['encode'], { input })).toMatchObject({ status: 1, err: expect.stringMatching(message) });
  expect(
    (await urlmill(['decode', '--raw'], { input: (await urlmill(['encode', '--raw'], { input })).bytes })).bytes,
  ).toEqual(input);
});

test.each(['a\0b\n', 'a\0b', '\0', 'one\0two\0three\0', 'PK\n', 'B', '\0\x01\x02\x03\n'])(
  '%j is text',
  async (text) => {
    expect(await urlmill(['encode'], { input: text })).toMatchObject({
      status: 0,
      out: encodeURIComponent(text).replace('%0A', '\n'),
      err: '',
    });
  },
);

test('gzip members follow one another, and padding is ignored', async () => {
  const input = Buffer.concat([gzipSync('a '), gzipSync('b\n'), Buffer.alloc(9000)]);
  expect(await urlmill(['encode'], { input })).toMatchObject({ status: 0, out: 'a%20b\n', err: '' });
});

test('text that is invalid in its encoding warns once, with its line', async () => {
  const input = Buffer.concat([little('\ufeffa\nb'), bytesOf('\0\xd8'), little('\nc'), bytesOf('x')]);
  expect(await urlmill(['encode'], { input })).toMatchObject({
    status: 0,
    out: 'a\nb%EF%BF%BD\nc%EF%BF%BD',
    err: expect.stringMatching(/^urlmill: warning: .*line 2.*utf-16le.*\n$/),
  });
});

test('files are separate inputs', async () => {
  const folder = scratch({ a: '\ufeffa%4', empty: '', b: gzipSync('1;;;%41'), c: little('\ufeff%42\r'), d: '%E9' });
  expect(await urlmill(['decode', 'a', 'empty', 'b', '-', 'c', 'd'], { cwd: folder, input: 'x%0A' })).toMatchObject({
    bytes: bytesOf('a%4\n1;;;A\nx%0A\nB\r%E9'),
    err: expect.stringMatching(/^urlmill: warning: standard input: .*--raw.*\nurlmill: warning: d: line 1,.*\n$/),
  });
  expect((await urlmill(['decode', '--region', 'b', 'c'], { cwd: folder })).err).toMatch(/^urlmill: b: .*never closed/);
  expect((await urlmill(['decode', '--raw', 'd', 'd'], { cwd: folder })).bytes).toEqual(bytesOf('\xe9\xe9'));
  expect((await urlmill(['check', 'd', 'a'], { cwd: folder })).out).toMatch(
    /^d:1:1: invalid-utf8.*\na:1:2: malformed-escape.*\n$/,
  );
});

test('an output named .gz is compressed, unless raw', () => {
  const folder = scratch({ in: 'a b\n'.repeat(2_000_000), empty: '' });
  const script =
    'urlmill encode -j 2 in -o out.gz && urlmill encode empty -o empty.gz && urlmill encode --raw -t " " -o raw.gz';
  expect(shell(script, folder)).toMatchObject({ status: 0, err: '' });
  expect(gunzipSync(readFileSync(join(folder, 'out.gz'))).toString() === 'a%20b\n'.repeat(2_000_000)).toBe(true);
  expect(gunzipSync(readFileSync(join(folder, 'empty.gz'))).length).toBe(0);
  expect(readFileSync(join(folder, 'raw.gz'), 'utf8')).toBe('%20\n');
});
