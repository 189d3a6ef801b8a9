// `-o` onto the input never leaves a worse file, and no name gets bytes that belie it.

import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { decodeFile, runFiles } from '../../../src/node.ts';
import { urlmill } from '../../support/command.js';
import { needs, scratch } from '../../support/process.js';

const MARK = '\ufeff';
const TABLE = 'n,url\r\n1,caf%C3%A9\r\n';
const DECODED = 'n,url\r\n1,café\r\n';
const CSV = { format: 'csv', field: 'url' };

/** Gives the output's bytes, and the warnings. */
async function decodeIn(files, input, output, options) {
  const folder = scratch(files);
  const warnings = [];
  const onWarning = ({ message }) => warnings.push(message);
  const error = await decodeFile(join(folder, input), join(folder, output), { ...options, onWarning }).then(
    () => undefined,
    (thrown) => thrown,
  );
  const names = readdirSync(folder);
  return { bytes: names.includes(output) ? readFileSync(join(folder, output)) : undefined, warnings, error, names };
}

test.each([
  ['UTF-8', Buffer.from(MARK + TABLE), CSV, MARK + DECODED],
  ['UTF-16', Buffer.from(MARK + TABLE, 'utf16le'), CSV, MARK + DECODED],
  ['a job on whole lines', Buffer.from(MARK + TABLE), {}, MARK + DECODED],
  ['bom: false', Buffer.from(MARK + TABLE), { ...CSV, bom: false }, DECODED],
  ['none', Buffer.from(TABLE), CSV, DECODED],
  ['none, and bom: true', Buffer.from(TABLE), { ...CSV, bom: true }, MARK + DECODED],
  ['nothing but the mark', Buffer.from(MARK), CSV, MARK],
])('the mark of a table that is replaced: %s', async (_, saved, options, expected) => {
  const { bytes, warnings } = await decodeIn({ 'a.csv': saved }, 'a.csv', 'a.csv', options);
  expect([bytes.toString(), warnings]).toEqual([expected, []]);
});

test('so is that of any text', async () => {
  const { bytes } = await decodeIn({ a: `${MARK}see /%41\n` }, 'a', 'a', { format: 'text' });
  expect(bytes.toString()).toBe(`${MARK}see /A\n`);
});

test('it is kept inside a compressed table too, and a list loses it', async () => {
  const { bytes } = await decodeIn({ 'a.gz': gzipSync(MARK + TABLE) }, 'a.gz', 'a.gz', CSV);
  expect(gunzipSync(bytes).toString()).toBe(MARK + DECODED);
  expect((await decodeIn({ a: MARK + TABLE }, 'a', 'a', {})).bytes.toString()).toBe(DECODED);
});

test.each([
  ['b.csv', {}, 1],
  ['b.TSV', {}, 1],
  ['b.txt', {}, 0],
  ['b.csv', { bom: false }, 0],
  ['b.csv', { bom: true }, 0],
])('a mark on its way to %s with %j gives %i warnings', async (output, options, count) => {
  const { bytes, warnings } = await decodeIn({ a: MARK + TABLE }, 'a', output, { ...CSV, ...options });
  expect([bytes.toString(), warnings]).toEqual([
    (options.bom ? MARK : '') + DECODED,
    Array(count).fill(expect.stringMatching(/bom writes it/)),
  ]);
});

test.each([
  ['another column', 'n,url\ncaf\xe9,%C3%A9\n', CSV],
  ['the header', 'n\xb0,url\n1,%C3%A9\n', CSV],
  ['a line with a numbered field', 'a\t%41\ncaf\xe9\t%C3%A9\n', { field: 2 }],
])('fields are not decoded in place where %s is not UTF-8', async (_, text, options) => {
  const saved = Buffer.from(text, 'latin1');
  expect(await decodeIn({ a: saved }, 'a', 'a', options)).toMatchObject({
    bytes: saved,
    names: ['a'],
    error: { code: 'mixed-encodings', message: expect.stringContaining('inputEncoding') },
  });
  expect((await decodeIn({ a: saved }, 'a', 'b', options)).error).toBeUndefined();
  const named = await decodeIn({ a: saved }, 'a', 'a', { ...options, inputEncoding: 'latin1' });
  expect(named.bytes.toString()).toBe(text.replace('%C3%A9', 'é').replace('%41', 'A'));
});

test('nor is text replaced that could not all be converted', async () => {
  const saved = Buffer.from('a\n\x81\n', 'latin1');
  const outcome = await decodeIn({ a: saved }, 'a', 'a', { inputEncoding: 'shift_jis' });
  expect(outcome).toMatchObject({ bytes: saved, error: { code: 'invalid-text', line: 2 } });
});

test.for([
  ['xz', 'a.xz', 9],
  ['xz', 'a.xz', undefined],
  ['bzip2', 'a.bz2', 1],
  ['zstd', 'a.zstd', 22],
])('%s stays so as %s, at level %s', async ([program, name, level], context) => {
  needs(context, program);
  const { bytes } = await decodeIn({ [name]: execFileSync(program, ['-c'], { input: TABLE }) }, name, name, { level });
  expect(execFileSync(program, ['-dc'], { input: bytes }).toString()).toBe(DECODED);
});

test.each(['a.tgz', 'a.ZIP', 'a.7z', 'a.lz4', 'a.br'])(
  'an output named %s is refused before anything is read',
  async (name) => {
    expect(await decodeIn({}, 'missing', name, {})).toMatchObject({ names: [], error: { code: 'invalid-option' } });
  },
);

test('a packed tar file is refused, and stays', async () => {
  const archive = gzipSync(
    Buffer.from(`${'a.txt'.padEnd(257, '\0')}ustar  \0`.padEnd(512, '\0') + TABLE.padEnd(1536, '\0')),
  );
  const folder = scratch({ 'a.tar.gz': archive });
  const result = await urlmill(['decode', 'a.tar.gz', '-o', 'a.tar.gz'], { cwd: folder });
  expect(result).toMatchObject({ status: 1, err: expect.stringContaining('tar -xf') });
  expect(readFileSync(join(folder, 'a.tar.gz'))).toEqual(archive);
});

test.each([
  ['doubtful-end', 'https://a.example/?token=S,200,bob\n'],
  ['quoted-printable', 'a\r\ncontent-transfer-encoding:  Quoted-Printable\r\n\r\n/a?token=3DS=\r\nS\r\n'],
  ['declared-encoding', '<?xml version="1.0" encoding="latin1"?><a>/?u=https://a.example/%C3%A9</a>\n'],
  ['declared-encoding', Buffer.from(`${MARK}<?xml version="1.0" encoding="UTF-16"?><a/>\n`, 'utf16le')],
])('%s is a warning, but stops a job that replaces its input', async (code, text) => {
  const folder = scratch({ a: text });
  const codes = [];
  const options = { mask: 'token', unwrap: 'u', format: 'text', onWarning: (warning) => codes.push(warning.code) };
  await runFiles('query', join(folder, 'a'), join(folder, 'b'), options);
  await expect(runFiles('query', join(folder, 'a'), join(folder, 'a'), options)).rejects.toMatchObject({ code });
  expect([codes, readFileSync(join(folder, 'a'))]).toEqual([[code], Buffer.from(text)]);
});

test('no message sends a table to the format text', async () => {
  const folder = scratch({
    'a.csv': '1,/a?b=1\n',
    'b.txt': '1,see /a?b=1\n2,/a?b=1 c\n3,b=1\n',
    c: 'a b,https://a/?b=1\n',
  });
  const asCsv = ['b.txt', '--format', 'csv', '--field', '2'];
  for (const args of [['a.csv'], asCsv, ['c']]) {
    const { err } = await urlmill(['query', '--mask', 'b', ...args], { cwd: folder });
    expect([err.startsWith('urlmill: '), err.includes('--format text')]).toEqual([true, false]);
  }
});
