// Reads a URL together with those that are encoded within it, without decoding any of them. Each character has a
// level: the number of times that the text must be decoded for it to appear.
//
//   text     ?  next  =  %2F  a  %3F  to  %3D  %252F
//   level    0        0   1       1        1     2

import { Byte } from '../contract';
import { isIn } from '../simd/lanes';
import { byteAt, fillSet, findInSet, hexValue } from '../simd/scan';

const ESCAPE_STARTS = fillSet(memory.data(16, 16), '%');

// What `readNested` last read.
export let level = 0;
export let after: usize = 0;

/** The byte that the text at `at` becomes when it is decoded up to `most` times. */
export function readNested(at: usize, end: usize, most: i32): i32 {
  let byte = byteAt(at);
  let next = at + 1;
  let rounds = 0;
  for (; byte == Byte.PERCENT && rounds < most && next + 1 < end; rounds++) {
    // Some encoders escape the digits of an escape too.
    const high = hexValue(readNested(next, end, rounds));
    const low = high >= 0 && after < end ? hexValue(readNested(after, end, rounds)) : -1;
    if (low < 0) break;
    byte = (high << 4) | low;
    next = after;
  }
  level = rounds;
  after = next;
  return byte;
}

/** The first character up to a level that is in the set, or `end`. */
export function findNested(at: usize, end: usize, most: i32, set: v128): usize {
  const telling = v128.or(set, v128.load(ESCAPE_STARTS));
  for (; (at = inline.always(findInSet(at, end, telling))) < end; at = after) {
    if (byteAt(at) != Byte.PERCENT) break;
    const byte = readNested(at, end, most);
    if (byte < 0x80 && isIn(set, byte)) break;
  }
  return at;
}
