// `-o` onto the input never leaves a worse file, and no name gets bytes that belie it.

import { execFileSync } from 'node:child_process';
import fs, { appendFileSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { decodeFile, runFiles } from '../../../src/node.ts';
import { urlmill } from '../../support/command.js';
import { needs, needsLinux, scratch } from '../../support/process.js';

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
])('the mark of a table that is replaced: %s', async (name, saved, options, expected) => {
  const { bytes, warnings } = await decodeIn({ 'a.csv': saved }, 'a.csv', 'a.csv', options);
  expect([bytes.toString(), warnings.length]).toEqual([expected, Number(name === 'UTF-16')]);
});

test('so is that of any text', async () => {
  const { bytes } = await decodeIn({ a: `${MARK}see /%41\n` }, 'a', 'a', { format: 'text' });
  expect(bytes.toString()).toBe(`${MARK}see /A\n`);
});

test('it is kept inside a compressed table too, and in a list', async () => {
  const { bytes } = await decodeIn({ 'a.gz': gzipSync(MARK + TABLE) }, 'a.gz', 'a.gz', CSV);
  expect(gunzipSync(bytes).toString()).toBe(MARK + DECODED);
  expect((await decodeIn({ a: MARK + TABLE }, 'a', 'a', {})).bytes.toString()).toBe(MARK + DECODED);
});

test('an input that does not change is not touched', async () => {
  const path = join(scratch({ a: Buffer.from(`${MARK}/a\n`, 'utf16le') }), 'a');
  const before = statSync(path);
  await runFiles('decode', path, path);
  expect([statSync(path), readdirSync(dirname(path))]).toMatchObject([{ ino: before.ino, size: before.size }, ['a']]);
});

test.each([
  ['b.csv', {}, MARK],
  ['b.txt', {}, MARK],
  ['b.csv', { bom: false }, ''],
])('a table on its way to %s with %j', async (output, options, start) => {
  const { bytes, warnings } = await decodeIn({ a: MARK + TABLE }, 'a', output, { ...CSV, ...options });
  expect([bytes.toString(), warnings]).toEqual([start + DECODED, []]);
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
  ['query', 'doubtful-end', 'https://a.example/?token=S,200,bob\n', false],
  ['mask', 'doubtful-end', 'https://a.example/?token=S,200,bob\n', true],
  [
    'query',
    'quoted-printable',
    'a\r\ncontent-transfer-encoding:  Quoted-Printable\r\n\r\n/a?token=3DS=\r\nS\r\n',
    true,
  ],
  ['query', 'declared-encoding', '<?xml version="1.0" encoding="latin1"?><a>/?u=https://a.example/%C3%A9</a>\n', false],
  ['query', 'converted-xml', Buffer.from(`${MARK}<?xml version="1.0" encoding="UTF-16"?><a/>\n`, 'utf16le'), true],
])('in place, %s with %s leaves the file as it was', async (command, code, text, fails) => {
  const [file, codes] = [join(scratch({ a: text }), 'a'), []];
  const edits = command === 'query' && { remove: 'token', unwrap: 'u' };
  const options = { ...edits, format: 'text', onWarning: (warning) => codes.push(warning.code) };
  const failure = await runFiles(command, file, file, options).catch((error) => error);
  expect([failure.code, codes, readFileSync(file)]).toEqual([
    ...(fails ? [code, []] : [undefined, [code]]),
    Buffer.from(text),
  ]);
});

const MASKING = { only: 'token' };
const latin1 = (text) => Buffer.from(text, 'latin1');

test.each([
  ['a database', latin1('SQLite format 3\0\x10\0\x01\x01 /a?token=S\n')],
  ['a picture', latin1('\x89PNG\r\n\x1a\n\0\0\0\rIHDR /a?token=S\n')],
  ['a PDF', latin1('%PDF-1.7\n/a?token=S\n')],
  ['a late NUL', latin1(`${'/a?token=S\n'.repeat(727)}\0`)],
  ['a packed NUL', gzipSync(`${'/a?token=S\n'.repeat(727)}\0`)],
  ['a NUL in UTF-16', Buffer.from(`${MARK}${'/a?token=S\n'.repeat(727)}\0`, 'utf16le')],
  ['a disk image', latin1(`${'\0'.repeat(32_768)}\x01CD001\x01\0 /a?token=S\n`)],
])('%s is not text, and stays', async (_, saved) => {
  const path = join(scratch({ a: saved }), 'a');
  await expect(runFiles('mask', path, path, MASKING)).rejects.toMatchObject({ code: 'not-text', file: path });
  await expect(runFiles('encode', path, path, { part: 'query' })).rejects.toMatchObject({ code: 'not-text' });
  expect(readFileSync(path)).toEqual(saved);
});

test.each([
  ['NULs at the start', 'mask', MASKING, (value) => `${'\0'.repeat(20_000)}\n/a?token=${value}\n`],
  ['a NUL past 8,000 bytes', 'mask', MASKING, (value) => `${'x'.repeat(7999)}\n\0 /a?token=${value}\n`],
  ['raw', 'mask', { ...MASKING, raw: true }, (value) => `%PDF-\0 /a?token=${value}\n`],
  ['null', 'decode', { null: true }, (value) => (value === 'S' ? '%41\0b\0' : 'A\0b\0')],
  ['encoding whole lines', 'encode', {}, (value) => (value === 'S' ? '%PDF-\n' : '%25PDF-\n')],
])('%s: the input is replaced', async (_, command, options, write) => {
  const path = join(scratch({ a: write('S') }), 'a');
  await runFiles(command, path, path, options);
  expect(readFileSync(path, 'latin1')).toBe(write('REDACTED'));
});

test('an input that grows meanwhile stays, with its new lines', async () => {
  const folder = scratch({ a: '/a?token=S\n' });
  const path = join(folder, 'a');
  const onProgress = () => appendFileSync(path, 'late\n');
  await expect(runFiles('mask', path, path, { ...MASKING, onProgress })).rejects.toMatchObject({
    code: 'input-changed',
    file: path,
  });
  expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['a'], expect.stringMatching(/=S\n(late\n)+$/)]);
});

test('an input keeps its compression under a name that does not tell it', async () => {
  needsLinux();
  const folder = scratch({ 'a.gz.1': gzipSync('/a?token=S\n'), 'b.gz': gzipSync('/b?token=S\n') });
  symlinkSync('b.gz', join(folder, 'latest'));
  await runFiles('mask', join(folder, 'a.gz.1'), join(folder, 'a.gz.1'), { ...MASKING, level: 9 });
  await runFiles('mask', join(folder, 'latest'), join(folder, 'latest'), MASKING);
  expect(['a.gz.1', 'b.gz'].map((name) => String(gunzipSync(readFileSync(join(folder, name)))))).toEqual([
    '/a?token=REDACTED\n',
    '/b?token=REDACTED\n',
  ]);
});

test('a volume on which the native realpath fails', async () => {
  vi.spyOn(fs.realpathSync, 'native').mockImplementation(() => {
    throw Object.assign(new Error('EISDIR'), { code: 'EISDIR', errno: -21 });
  });
  onTestFinished(() => vi.restoreAllMocks());
  expect((await decodeIn({ a: TABLE }, 'a', 'a', {})).bytes.toString()).toBe(DECODED);
  expect(fs.realpathSync.native).toHaveBeenCalled();
});

test('tables that go to one output give one header, and the first mark', async () => {
  const cwd = scratch({ a: MARK + TABLE, b: MARK + TABLE, empty: '' });
  const run = (...more) => urlmill(['decode', '--strict', '--format=csv', '--field=url', ...more], { cwd });
  const row = DECODED.replace(/.*\r\n/, '');
  expect(await run('a', 'b')).toMatchObject({ status: 0, out: MARK + DECODED + row, err: '' });
  expect(await run('empty', 'a', 'b')).toMatchObject({ out: DECODED + row, err: '' });
  expect(await run('--slice=2/2', 'a', 'b')).toMatchObject({ out: row, err: '' });
});
