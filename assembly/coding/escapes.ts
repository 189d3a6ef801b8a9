// Reads escapes one character at a time, for the jobs that decide on each.

import { Byte } from '../contract';
import { byteAt, hexPair } from '../simd/scan';
import { codePointOf, INVALID } from './utf8';

/** The byte of the escape at `at`; negative if there is none. */
export function escapedByte(at: usize, end: usize): i32 {
  return at + 2 < end && byteAt(at) == Byte.PERCENT ? inline.always(hexPair(at + 1)) : -1;
}

/** The UTF-8 of the character that `escapedPoint` last read, as it is stored. */
export let escapedBytes: u32 = 0;

/** The code point of the non-ASCII character whose escapes start at `at`, or INVALID. `first` is that of the first. */
export function escapedPoint(at: usize, end: usize, first: i32): u32 {
  const size = min(clz(~first << 24), 4);
  escapedBytes = first;
  for (let index = 1; index < size; index++) {
    const byte = inline.always(escapedByte(at + 3 * index, end));
    if (byte < 0) return INVALID;
    escapedBytes |= byte << (8 * index);
  }
  return inline.always(codePointOf(escapedBytes));
}
