// The kernel that unpacks gzip, against zlib.

import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, deflateRawSync, constants, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { gunzip } from '../../../src/files/gzip/inflater.ts';
import { chunksOf } from '../../support/arbitraries.js';
import { flushedFile, gzipFile, PLAIN_HEADER, plainBytes, trailerOf, zlibVerdict } from '../../support/gzip.js';
import { fileOutcome, jobOf, pooled } from '../../support/outcome.js';
import { needs, scratch, urlmill } from '../../support/process.js';

const RUNS = fc.readConfigureGlobal().numRuns;
const MIB = 2 ** 20;

async function verdict(chunks, size) {
  const texts = [];
  try {
    for await (const text of gunzip(chunks, size)) texts.push(Buffer.from(text));
    return { text: Buffer.concat(texts) };
  } catch (error) {
    if (error.code !== 'unreadable-input') throw error;
    return { cause: error.message.replace('the gzip data is damaged or cut short: ', '') };
  }
}

/** UniqueJob buffers one byte at a time, as `expect` does, would take most of the time. */
const digest = ({ text, cause }) => cause ?? [text.length, crc32(Buffer.concat([text, Buffer.of(0)]))];
async function agrees(file, chunks = [file], size) {
  expect(digest(await verdict(chunks, size))).toEqual(digest(zlibVerdict(file)));
}

const cuts = fc.array(fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 5000 })), { minLength: 1 });
const outputSize = fc.oneof(fc.constant(undefined), fc.integer({ min: 1, max: 600 }));

test('every level, strategy, window, header and flush, however input and output are cut', () =>
  fc.assert(
    fc.asyncProperty(gzipFile(2000), cuts, outputSize, async (file, sizes, size) => {
      expect(zlibVerdict(file).text).toBeDefined();
      await agrees(file, chunksOf(file, sizes), size);
    }),
    { numRuns: RUNS / 2 },
  ));

test('long codes, and matches from the far end of the window', () =>
  fc.assert(
    fc.asyncProperty(gzipFile(70_000), (file) => agrees(file, [file], 20_000)),
    { numRuns: RUNS / 8 },
  ));

test('blocks that start within a byte', () =>
  fc.assert(
    fc.asyncProperty(fc.array(plainBytes(500)), async (parts) => agrees(await flushedFile(parts))),
    { numRuns: RUNS / 10 },
  ));

test('flipped bits, truncation and data after the end give what zlib gives', async () => {
  const causes = new Set();
  const flips = fc.array(fc.oneof(fc.nat(), fc.nat(600)), { maxLength: 2 });
  const spoiling = fc.tuple(flips, fc.option(fc.nat(), { freq: 2 }), fc.constantFrom('', '', '', 'x', 'text\n', '\0x'));
  const property = fc.asyncProperty(
    gzipFile(1500),
    fc.array(spoiling, { minLength: 8, maxLength: 8 }),
    cuts,
    async (whole, all, sizes) => {
      for (const [bits, length, after] of all) {
        const file = Buffer.concat([
          whole.subarray(0, length === null ? undefined : 1 + (length % whole.length)),
          Buffer.from(after),
        ]);
        for (const bit of bits) file[(bit >> 3) % file.length] ^= 1 << (bit & 7);
        const [ours, theirs] = [
          await verdict(causes.size % 2 ? [file] : chunksOf(file, [40, ...sizes])),
          zlibVerdict(file),
        ];
        causes.add(theirs.cause);
        // Where data is both damaged and cut short, either may be noticed first.
        const isEither = [ours.cause, theirs.cause].includes('unexpected end of file') && ours.cause && theirs.cause;
        if (!isEither) expect(digest(ours)).toEqual(digest(theirs));
      }
    },
  );
  await fc.assert(property, { numRuns: RUNS / 2 });
  expect(causes.size).toBeGreaterThan(12);
});

/** A member of fields, each `[value, bits]`. A string is a Huffman code, which goes in from its first bit. */
function memberOf(fields, text = '') {
  const bits = fields
    .map((field) =>
      typeof field === 'string' ? field : [...field[0].toString(2).padStart(field[1], '0')].reverse().join(''),
    )
    .join('');
  const bytes = bits.match(/.{1,8}/g).map((byte) => parseInt([...byte].reverse().join(''), 2));
  return Buffer.concat([PLAIN_HEADER, Buffer.from(bytes), trailerOf(text ? crc32(text) : 0, text.length)]);
}

/** A last block with these lengths of codes. Each is itself given in a code of four bits. */
function dynamic(literalLengths, distanceLengths) {
  const literals = Array.from({ length: 258 }, (_, symbol) => literalLengths[symbol] ?? 0);
  const lengthsCode = [0, 0, 0, ...Array(16).fill(4)].map((length) => [length, 3]);
  const lengths = [...literals, ...distanceLengths].map((length) => length.toString(2).padStart(4, '0'));
  return [[1, 1], [2, 2], [1, 5], [distanceLengths.length - 1, 5], [15, 4], ...lengthsCode, ...lengths];
}

const FIXED = [
  [1, 1],
  [1, 2],
];
const [A, LENGTH_3, END] = ['10010001', '0000001', '0000000'];
const A_END_AND_3 = { 97: 1, 256: 2, 257: 2 };

test.each([
  ['one code of distances', memberOf([...dynamic(A_END_AND_3, [1]), '0', '11', '0', '10'], 'aaaa'), undefined],
  ['its unused half', memberOf([...dynamic(A_END_AND_3, [1]), '0', '11', '1', '10']), 'invalid distance code'],
  ['no code of distances', memberOf([...dynamic(A_END_AND_3, [0]), '0', '10'], 'a'), undefined],
  ['a match without one', memberOf([...dynamic(A_END_AND_3, [0]), '0', '11', '1', '10']), 'invalid distance code'],
  ['the end alone', memberOf([...dynamic({ 256: 1 }, [0]), '0']), undefined],
  ['its unused half', memberOf([...dynamic({ 256: 1 }, [0]), '1']), 'invalid literal/length code'],
  ['too many codes', memberOf(dynamic({ 97: 1, 98: 1, 256: 1 }, [1])), 'invalid literal/lengths set'],
  ['too few', memberOf(dynamic({ 97: 1, 256: 2 }, [1])), 'invalid literal/lengths set'],
  ['too few distances', memberOf(dynamic(A_END_AND_3, [2])), 'invalid distances set'],
  ['no end', memberOf(dynamic({ 97: 1, 98: 1 }, [1])), 'invalid code -- missing end-of-block'],
  ['length symbol 286', memberOf([...FIXED, A, '11000110']), 'invalid literal/length code'],
  ['distance symbol 30', memberOf([...FIXED, A, LENGTH_3, '11110']), 'invalid distance code'],
  ['258 by extra bits', memberOf([...FIXED, A, '11000100', [31, 5], '00000', END], 'a'.repeat(259)), undefined],
  ['before the start', memberOf([...FIXED, A, LENGTH_3, '00001', END]), 'invalid distance too far back'],
  [
    'into the last member',
    Buffer.concat([gzipSync('abc'), memberOf([...FIXED, LENGTH_3, '00000', END], 'ccc')]),
    'invalid distance too far back',
  ],
])('%s', async (_, member, cause) => {
  // With the padding, the fast loop meets it first.
  for (const file of [member, Buffer.concat([member, Buffer.alloc(64)])]) {
    expect(zlibVerdict(file).cause).toBe(cause);
    await agrees(file);
    await agrees(file, chunksOf(file, [1]), 1);
  }
});

const LINES = Array.from(
  { length: 150_000 },
  (_, i) => `https://example.com/${(Math.sin(i) * 1e9).toFixed()}?q=a%20b\n`,
).join('');

test.for(['gzip -1', 'gzip -9', 'pigz', 'pigz --independent', 'igzip -0', 'igzip -3', 'bgzip'])(
  'a file of %s',
  async (command, context) => {
    const [program, ...args] = command.split(' ');
    needs(context, program);
    const text = Buffer.from(LINES.slice(0, 2 * MIB));
    expect(
      digest(await verdict([execFileSync(program, ['-c', ...args], { input: text, maxBuffer: 2 ** 30 })])),
    ).toEqual(digest({ text }));
  },
);

test('a member of over 4 GiB, which is a thousand times its file', async () => {
  const zeros = Buffer.alloc(16 * MIB);
  const block = deflateRawSync(zeros, { finishFlush: constants.Z_FULL_FLUSH });
  const blocks = Array(257).fill(block);
  const crc = blocks.reduce((sum) => crc32(zeros, sum), 0);
  let length = 0;
  for await (const text of gunzip([PLAIN_HEADER, ...blocks, deflateRawSync(''), trailerOf(crc, 16 * MIB)]))
    length += text.length;
  expect(length).toBe(2 ** 32 + 16 * MIB);
});

test('threads share the unpacking of one file, and of many', async () => {
  const texts = [LINES.repeat(3), '', 'a%20b\n', LINES, 'plain\n', LINES.slice(0, MIB), `\n${LINES.repeat(2)}`];
  const folder = scratch(
    Object.fromEntries(texts.map((text, i) => [i, text === 'plain\n' ? text : gzipSync(text, { level: 1 })])),
  );
  const sources = texts.map((_, i) => ({ path: join(folder, `${i}`) }));
  const expected = texts
    .map((text) => text.replace(/[^\n]$/, '$&\n'))
    .join('')
    .replaceAll('%20', ' ');
  for (const settings of [{ jobs: 1 }, pooled(100_000), pooled(MIB, false)]) {
    const { output } = await fileOutcome(jobOf('decode', {}), sources[0].path, { ...settings, sources });
    expect(output === expected).toBe(true);
  }
});

test.each([
  ['a wrong CRC', (file) => file.with(-8, file.at(-8) ^ 1), 'incorrect data check'],
  ['a wrong length', (file) => file.with(-1, 1), 'incorrect length check'],
])('%s is an error that names the file, after all its lines', (_, spoil, cause) => {
  const folder = scratch();
  writeFileSync(join(folder, 'in.gz'), spoil(gzipSync(LINES, { level: 1 })));
  const { status, out, err } = urlmill(['decode', '-j', '2', 'in.gz'], { cwd: folder });
  expect([status, out === LINES.replaceAll('%20', ' '), err]).toEqual([
    1,
    true,
    `urlmill: in.gz: the gzip data is damaged or cut short: ${cause}\n`,
  ]);
});
