// A packer's fault destroys the only copy, so zlib reads back every output, and igzip where it is installed.

import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { createCipheriv } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { constants, crc32, deflateRawSync, gunzipSync, gzipSync, inflateRawSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { DEFLATE_BYTES, DEFLATE_SLACK, HISTORY_BYTES } from '../../../assembly/gzip/contract.ts';
import { Deflater, deflateModule } from '../../../src/files/gzip/deflater.ts';
import { gzipHeader, gzipTrailer, joinedCrc } from '../../../src/files/gzip/member.ts';
import { encodeFile, runFiles } from '../../../src/node.ts';
import { jobOf, pooled, runOnFile } from '../../support/outcome.js';
import { isInstalled, needs, ROOT, scratch, shell } from '../../support/process.js';

const RUNS = fc.readConfigureGlobal().numRuns;
const deflater = new Deflater(deflateModule());
const noise = (length, seed = 0) =>
  createCipheriv('aes-128-ctr', Buffer.alloc(16, seed), Buffer.alloc(16)).update(Buffer.alloc(length));
const joined = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

/** A member of blocks of this size, as the threads make one. */
function pack(text, size = DEFLATE_BYTES, kernel = deflater) {
  const parts = [gzipHeader()];
  for (let at = 0; at <= text.length; at += size) {
    const history = Math.min(at, HISTORY_BYTES);
    const part = kernel.deflate(text.subarray(at - history, at + size), history, at + size > text.length);
    expect(part.length).toBeLessThan(Math.min(size, text.length - at) + DEFLATE_SLACK / 2);
    parts.push(Buffer.from(part));
  }
  return Buffer.concat([...parts, gzipTrailer(text.length ? crc32(text) : 0, text.length)]);
}

function readsBack(file, text, withIgzip = isInstalled('igzip')) {
  expect(gunzipSync(file).equals(text)).toBe(true);
  if (withIgzip) expect(execFileSync('igzip', ['-dc'], { input: file, maxBuffer: 2 ** 30 }).equals(text)).toBe(true);
}

/** Each is just over the sum of the two before, which gives the deepest Huffman tree. A block's end counts as a first 1. */
function skewedCounts(length) {
  const counts = [1, 3];
  while (counts.length < length) counts.push(counts.at(-1) + counts.at(-2) + 1);
  return counts;
}

/** Rare bytes with skewed counts, each after noise of other bytes, so that no match takes any away. */
function skewedLiterals() {
  const rare = skewedCounts(11).flatMap((count, byte) => Array(count).fill(byte));
  return noise(43 * rare.length).map((byte, i) => (i % 43 ? 128 + (byte & 127) : rare[i / 43]));
}

/** Short copies whose distances have skewed counts. */
function skewedDistances() {
  const distances = skewedCounts(17).flatMap((count, i) => Array(count).fill(Math.floor(5 * 2 ** (i / 2))));
  const text = noise(2000 + 6 * distances.length);
  distances.reverse().forEach((distance, i) => {
    const at = 2000 + 6 * i;
    for (let j = 0; j < 4; j++) text[at + j] = text[at + j - distance];
  });
  return text;
}

const far = (distance) => joined(noise(300, 1), Buffer.alloc(distance - 300), noise(300, 1));

test.each([
  ['nothing', Buffer.alloc(0)],
  ['one byte', Buffer.from('a')],
  ...[4, 5, 258, 259, 260, 262, 263, 517].map((length) => [`a run of ${length}`, Buffer.alloc(length, 'a')]),
  ['a run of zeros, which is what new memory holds', Buffer.alloc(3 * DEFLATE_BYTES)],
  ['noise', noise(2 * DEFLATE_BYTES + 5)],
  ['noise and text in turn', joined(noise(70_000), 'abc def '.repeat(30_000), noise(140_000, 1), 'a')],
  ['a block with no match', Buffer.from(Array.from({ length: 4000 }, (_, i) => [i & 63, 64 + (i >> 6)]).flat())],
  ['a single distance', Buffer.alloc(100_000, 'abcdefg')],
  ['every length of a match', joined(...Array.from({ length: 256 }, (_, i) => joined(noise(4 + i), noise(3, i))))],
  ['literals so skewed that codes are cut to 15 bits', skewedLiterals()],
  ['distances with skewed counts', skewedDistances()],
  ...[-1, 0, 1].map((more) => [`a distance of 32 KiB and ${more}`, far(HISTORY_BYTES + more)]),
  ...[-1, 0, 1, 3, 4].map((more) => [`a block and ${more}`, Buffer.alloc(DEFLATE_BYTES + more, noise(999))]),
  ['a match into the block before', joined(Buffer.alloc(DEFLATE_BYTES - HISTORY_BYTES, 1), far(HISTORY_BYTES))],
])('%s', (_, text) => readsBack(pack(text), text));

test('a match reaches back exactly 32 KiB, also into the history', () => {
  const [within, beyond] = [far(HISTORY_BYTES), far(HISTORY_BYTES + 1)];
  for (const size of [HISTORY_BYTES, DEFLATE_BYTES])
    expect(pack(within, size).length).toBeLessThan(pack(beyond, size).length - 200);
});

const stretch = fc.oneof(
  fc
    .tuple(fc.nat(40_000), fc.nat(255), fc.constantFrom(1, 3, 15, 63, 255))
    .map(([length, seed, mask]) => noise(length, seed).map((byte) => byte & mask)),
  fc.tuple(fc.nat(3000), fc.uint8Array({ minLength: 1 })).map(([length, unit]) => Buffer.alloc(length, unit)),
  // Each byte is half as common as the one before.
  fc
    .tuple(fc.nat(20_000), fc.nat(255))
    .map(([length, seed]) =>
      Uint8Array.from(new Uint32Array(Uint8Array.from(noise(4 * length, seed)).buffer), Math.clz32),
    ),
  fc.uint8Array(),
);

test('any text, in blocks of any size, whatever the kernel packed before', () => {
  const order = fc.array(fc.nat(), { maxLength: 9 });
  const size = fc.oneof(fc.constant(DEFLATE_BYTES), fc.integer({ min: 2000, max: 70_000 }));
  const property = fc.property(
    fc.array(stretch, { minLength: 1, maxLength: 4 }),
    order,
    size,
    (parts, picks, blockBytes) => {
      const text = joined(...picks.map((pick) => parts[pick % parts.length]));
      const file = pack(text, blockBytes);
      readsBack(file, text, text.length % 8 === 0 && isInstalled('igzip'));
      expect(pack(text, blockBytes, new Deflater(deflateModule())).equals(file)).toBe(true);
    },
  );
  fc.assert(property, { numRuns: RUNS });
});

test('the kernel refuses more than its buffers hold', () => {
  const { deflate } = new WebAssembly.Instance(deflateModule()).exports;
  expect(() => deflate(0, DEFLATE_BYTES + 1, 0)).toThrow(WebAssembly.RuntimeError);
  expect(() => deflate(HISTORY_BYTES + 1, 1, 0)).toThrow(WebAssembly.RuntimeError);
});

test('CRCs join', () => {
  const some = fc.uint8Array({ minLength: 1, maxLength: 2000, size: 'max' });
  fc.assert(fc.property(some, some, (a, b) => joinedCrc(crc32(a), crc32(b), b.length) === crc32(joined(a, b))));
});

describe('size', () => {
  const lines = (count, line) => Buffer.from(Array.from({ length: count }, (_, i) => `${line(i)}\n`).join(''));
  const random = new Uint16Array(Uint8Array.from(noise(600_000)).buffer);
  test.for([
    ['a script', readFileSync(join(ROOT, 'node_modules/typescript/lib/typescript.js')).subarray(0, 2 ** 20)],
    ['Chinese', readFileSync(join(ROOT, 'node_modules/typescript/lib/zh-cn/diagnosticMessages.generated.json'))],
    ['Chinese characters at random', lines(300_000, (i) => String.fromCharCode(0x4e00 + (random[i] % 500)))],
    ['numbers', lines(200_000, (i) => i)],
    ['numbered URLs', lines(30_000, (i) => `https://example.com/item/${i}?q=${random[i]}`)],
    ['one line again and again', lines(80_000, () => 'https://example.com/a%20b?q=1')],
  ])('%s is no larger than by gzip -1', ([, text], context) => {
    needs(context, 'gzip');
    expect(pack(text).length).toBeLessThanOrEqual(
      execFileSync('gzip', ['-1'], { input: text, maxBuffer: 2 ** 30 }).length,
    );
  });

  test('noise grows by under 0.1%', () => expect(pack(noise(2 ** 21)).length).toBeLessThan(1.001 * 2 ** 21));
});

describe('a .gz output', () => {
  const words = Buffer.from(noise(5_000_000).map((byte, i) => (i % 50 ? 97 + (byte & 7) : 10)));

  test.each([0, 1, DEFLATE_BYTES - 1, DEFLATE_BYTES, DEFLATE_BYTES + 1, words.length])(
    'of %i bytes is one member, and the same on any threads',
    async (length) => {
      const text = words.subarray(0, length);
      const input = join(scratch({ in: text }), 'in');
      const compression = 'gzip';
      const packed = async (settings) =>
        (await runOnFile(jobOf('encode', {}), input, { compression, ...settings })).output;
      const one = await packed({ jobs: 1 });
      readsBack(one, text);
      expect(inflateRawSync(one.subarray(10)).length).toBe(length);
      if (length >= DEFLATE_BYTES) expect(one.equals(pack(text))).toBe(true);
      else expect(one.length).toBeLessThanOrEqual(gzipSync(text, { level: 1 }).length);
      for (const workersOnly of length > 1 ? [true, false] : [])
        expect((await packed(pooled(100_000, workersOnly))).equals(one)).toBe(true);
    },
  );

  test('takes shards that are larger than its ring, several inputs and a byte-order mark', async () => {
    const folder = scratch({ a: ' '.repeat(2 ** 22), b: 'x' });
    const [a, b, out] = ['a', 'b', 'out.gz'].map((name) => join(folder, name));
    const { bytesWritten } = await runFiles('encode', [a, b], out, { jobs: 1, bom: true, rounds: 2 });
    readsBack(readFileSync(out), Buffer.from(`\ufeff${'%2520'.repeat(2 ** 22)}\nx`));
    expect(bytesWritten).toBe(readFileSync(out).length);
  });

  test('goes to a pipe that is read slowly', () => {
    const script = 'mkfifo out.gz; (sleep 0.3; cat) < out.gz > copy & urlmill encode -j 2 in -o out.gz; wait';
    const folder = scratch({ in: words });
    expect(shell(script, folder)).toMatchObject({ status: 0, err: '' });
    readsBack(readFileSync(join(folder, 'copy')), words);
  });

  test('at level 6 has the blocks of zlib', async () => {
    const folder = scratch({ in: words.subarray(0, DEFLATE_BYTES + 9) });
    await encodeFile(join(folder, 'in'), join(folder, 'out.gz'), { level: 6 });
    const first = deflateRawSync(words.subarray(0, DEFLATE_BYTES), { level: 6, finishFlush: constants.Z_SYNC_FLUSH });
    expect(readFileSync(join(folder, 'out.gz')).indexOf(first)).toBe(10);
  });
});
