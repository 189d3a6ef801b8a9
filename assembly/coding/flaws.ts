// Finds what is wrong with text that should be percent-encoded.

import { Byte, NOT_FOUND } from '../contract';
import { each, equals, fence, hexValues, LANES, notIn, setOf, startsEscapeAt, zeros } from '../simd/lanes';
import { DOUBLE_ENCODED, MALFORMED_ESCAPE, UNESCAPED } from './contract';

/** The index of the first `%` without two hex digits. With `marks`, all three must be marked. */
export function findMalformed(source: usize, length: usize, marks: usize): i32 {
  const fenced = fence(source + length);
  let found = NOT_FOUND;
  for (let read: usize = 0; read < length; read += LANES) {
    let percents = equals(v128.load(source + read), Byte.PERCENT);
    let starts = inline.always(startsEscapeAt(source + read));
    if (marks) {
      const digitMarks = v128.and(v128.load(marks + read, 1), v128.load(marks + read, 2));
      percents = v128.and(percents, i8x16.gt_s(v128.load(marks + read), zeros()));
      starts = v128.and(starts, i8x16.gt_s(digitMarks, zeros()));
    }
    const malformed = i8x16.bitmask(v128.andnot(percents, starts));
    if (malformed) {
      found = <i32>read + ctz(malformed);
      break;
    }
  }
  v128.store(source + length, fenced);
  return found;
}

function hexDigitBits(bytes: v128): u32 {
  // Saturation carries every value above 15 into the top bit.
  return i8x16.bitmask(i8x16.add_sat_u(inline.always(hexValues(bytes)), each(0x70))) ^ 0xffff;
}

/** The index of the first flaw of the `kinds` given. UNESCAPED is a byte outside the set. */
export function findFlaw(source: usize, length: usize, kinds: i32, set0: i32, set1: i32, set2: i32, set3: i32): i32 {
  const set = setOf(set0, set1, set2, set3);
  const ifMalformed = kinds & MALFORMED_ESCAPE ? -1 : 0;
  const ifDouble = kinds & DOUBLE_ENCODED ? -1 : 0;
  const ifUnescaped = kinds & UNESCAPED ? -1 : 0;
  const fenced = fence(source + length);
  let found = length;
  // A bit for each byte of this block, and above those for the next.
  let digits = inline.always(hexDigitBits(v128.load(source))) << 16;
  for (let read: usize = 0; read < length; read += LANES) {
    const at = source + read;
    const bytes = v128.load(at);
    digits = (digits >> 16) | (inline.always(hexDigitBits(v128.load(at, LANES))) << 16);
    const twoDigits = digits & (digits >> 1);
    const twentyFives = i8x16.bitmask(v128.and(equals(v128.load(at, 1), 0x32), equals(v128.load(at, 2), 0x35)));
    const ifPercent = (ifMalformed & ~(twoDigits >> 1)) | (ifDouble & twentyFives & (twoDigits >> 3));
    const flaws =
      (i8x16.bitmask(equals(bytes, Byte.PERCENT)) & ifPercent) |
      (i8x16.bitmask(inline.always(notIn(set, bytes))) & ifUnescaped);
    if (flaws) {
      found = read + ctz(flaws);
      break;
    }
  }
  v128.store(source + length, fenced);
  return found < length ? <i32>found : NOT_FOUND;
}
