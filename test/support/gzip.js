// gzip files of every kind, and what zlib makes of one.

import fc from 'fast-check';
import zlib from 'node:zlib';
import { textOf } from './arbitraries.js';

const { Z_FULL_FLUSH, Z_SYNC_FLUSH, Z_PARTIAL_FLUSH, Z_BLOCK } = zlib.constants;

/** Bytes of which some are far commoner than others, so that codes get long. */
function skewed(seed, length) {
  const bytes = Buffer.alloc(length);
  for (let i = 0, state = seed | 1; i < length; i++) {
    state = Math.imul(state, 1664525) + 1013904223;
    bytes[i] = 7 * Math.clz32(state) + (state & (1 << 20) ? (state >>> 8) & 3 : 0);
  }
  return bytes;
}

const stretch = (most) =>
  fc.oneof(
    textOf(['https://', 'example.com/', '?q=', 'a', 'b', '\n', 'é']).map((text) => Buffer.from(text)),
    fc.uint8Array({ maxLength: 300, size: 'max' }).map((bytes) => Buffer.from(bytes)),
    fc
      .tuple(fc.uint8Array({ minLength: 1, maxLength: 40, size: 'max' }), fc.nat(most))
      .map(([unit, size]) => Buffer.alloc(size, unit)),
    fc.tuple(fc.integer(), fc.nat(most)).map(([seed, length]) => skewed(seed, length)),
  );

/** Some stretches come twice, so that matches go far back. */
export const plainBytes = (most) =>
  fc
    .tuple(fc.array(stretch(most), { maxLength: 4 }), fc.nat(2))
    .map(([parts, again]) => Buffer.concat([...parts, ...parts.slice(0, again)]));

const settings = fc.record({
  level: fc.integer({ min: 0, max: 9 }),
  strategy: fc.integer({ min: 0, max: 4 }),
  windowBits: fc.integer({ min: 9, max: 15 }),
  memLevel: fc.integer({ min: 1, max: 9 }),
});

const littleEndian = (number, bytes) =>
  Buffer.from(Array.from({ length: bytes }, (_, i) => (number >>> (8 * i)) & 0xff));

const header = fc
  .record(
    { extra: fc.uint8Array(), name: fc.string(), comment: fc.string(), crc: fc.constant(true) },
    { requiredKeys: [] },
  )
  .map(({ extra, name, comment, crc }) => {
    const flags = (crc ? 2 : 0) | (extra ? 4 : 0) | (name === undefined ? 0 : 8) | (comment === undefined ? 0 : 16);
    const bytes = Buffer.concat([
      Buffer.of(0x1f, 0x8b, 8, flags, 1, 2, 3, 4, 0, 3),
      ...(extra ? [littleEndian(extra.length, 2), extra] : []),
      ...[name, comment].filter((text) => text !== undefined).map((text) => Buffer.from(`${text}\0`)),
    ]);
    return crc ? Buffer.concat([bytes, littleEndian(zlib.crc32(bytes), 2)]) : bytes;
  });

export const PLAIN_HEADER = Buffer.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3);
export const trailerOf = (crc, length) => Buffer.concat([littleEndian(crc, 4), littleEndian(length, 4)]);

/** Its parts are deflated apart, each with its own settings and flushed to a whole byte. */
const member = (most) =>
  fc
    .tuple(
      header,
      fc.array(fc.tuple(plainBytes(most), settings, fc.constantFrom(Z_SYNC_FLUSH, Z_FULL_FLUSH)), {
        minLength: 1,
        maxLength: 3,
      }),
    )
    .map(([head, parts]) => {
      const text = Buffer.concat(parts.map(([bytes]) => bytes));
      const blocks = parts.map(([bytes, options, finishFlush], i) =>
        zlib.deflateRawSync(bytes, i < parts.length - 1 ? { ...options, finishFlush } : options),
      );
      return Buffer.concat([head, ...blocks, trailerOf(text.length > 0 ? zlib.crc32(text) : 0, text.length)]);
    });

export const gzipFile = (most) =>
  fc
    .tuple(fc.array(member(most), { minLength: 1, maxLength: 3 }), fc.constantFrom(0, 0, 1, 9))
    .map(([members, padding]) => Buffer.concat([...members, Buffer.alloc(padding)]));

/** With the flushes that leave a byte unfinished. */
export async function flushedFile(parts) {
  const gzip = zlib.createGzip();
  const packed = gzip.toArray();
  for (const [i, part] of parts.entries()) {
    gzip.write(part);
    await new Promise((resolve) => gzip.flush(i % 2 ? Z_BLOCK : Z_PARTIAL_FLUSH, resolve));
  }
  gzip.end();
  return Buffer.concat(await packed);
}

/** `{text}` or `{cause}`. zlib stops at a zero after a member, and urlmill refuses what it would leave unread. */
export function zlibVerdict(file) {
  try {
    const { buffer, engine } = zlib.gunzipSync(file, { info: true });
    return file.subarray(engine.bytesWritten).some(Boolean) ? { cause: 'more data follows its end' } : { text: buffer };
  } catch (error) {
    return { cause: error.message };
  }
}
