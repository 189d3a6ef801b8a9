// What stands around the packed data of a gzip file: https://www.rfc-editor.org/rfc/rfc1952#section-2.3.

/** It says deflate, with no name and no time, from an unknown system. */
export function gzipHeader(): Uint8Array {
  return Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff);
}

export function gzipTrailer(crc: number, length: number): Uint8Array {
  const bytes = Buffer.alloc(8);
  bytes.writeUInt32LE(crc, 0);
  bytes.writeUInt32LE(length % 2 ** 32, 4);
  return bytes;
}

// A CRC is a polynomial over GF(2), whose x^0 is its highest bit.
const POLYNOMIAL = 0xedb88320;
const X_TO_THE_8 = 0x00800000;

function product(a: number, b: number): number {
  let sum = 0;
  for (; a !== 0; a <<= 1, b = (b >>> 1) ^ (b & 1 ? POLYNOMIAL : 0)) if (a & 0x80000000) sum ^= b;
  return sum;
}

/** The CRC of two texts in a row, from the CRC of each. Each byte of the second multiplies the first's by x^8. */
export function joinedCrc(first: number, second: number, secondLength: number): number {
  for (let power = X_TO_THE_8; secondLength > 0; secondLength >>>= 1, power = product(power, power))
    if (secondLength & 1) first = product(power, first);
  return (first ^ second) >>> 0;
}
