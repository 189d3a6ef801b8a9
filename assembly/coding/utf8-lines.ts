// Plainly: decode a line at a time, and stop before the first whose result is not UTF-8.
//
// For speed, ever more lines are taken at once while all is well, and they are checked a block at a time.

import { Byte } from '../contract';
import { decodeWith } from './decode';
import { each, highNibbles, LANES, lookUp, nibbleMask, setOf, zeros } from '../simd/lanes';
import { findAny } from '../simd/scan';

/** It is still in the cache when it is checked. */
const LONGEST_STRETCH: usize = 4096;

// A first byte that is valid only before some second bytes, or before none, has a bit. It is a fault where the bit is on
// in all three tables: for that byte's high nibble, for its low one, and for the high one of the byte after it.
//
//   bit       1        2         4         8        16         32
//   first     C0, C1   E0        ED        F0       F4         F5 on
//   second    any      below A0  from A0   below 90 from 90    any
const BY_HIGH = memory.data<u8>([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 6, 56], 16);
const BY_LOW = memory.data<u8>([11, 1, 0, 0, 16, 32, 32, 32, 32, 32, 32, 32, 32, 36, 32, 32], 16);
const BY_NEXT = memory.data<u8>([0, 0, 0, 0, 0, 0, 0, 0, 43, 51, 53, 53, 0, 0, 0, 0], 16);

/** The text must start with a whole character. It overwrites the block after the text. */
function isUtf8(start: usize, end: usize): bool {
  v128.store(end, zeros());
  const nibble = nibbleMask();
  const byHigh = v128.load(BY_HIGH);
  const byLow = v128.load(BY_LOW);
  const byNext = v128.load(BY_NEXT);
  const leastFirst = each(0xc0);
  // Subtracting each leaves the top bit on in a first byte of at least two, three and four.
  const toTwo = each(0xc0 - 0x80);
  const toThree = each(0xe0 - 0x80);
  const toFour = each(0xf0 - 0x80);
  let before = zeros();
  let misplaced = zeros();
  let forbidden = zeros();
  for (let at = start; at <= end; at += LANES) {
    const bytes = v128.load(at);
    const one = i8x16.shuffle(before, bytes, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
    const two = i8x16.shuffle(before, bytes, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29);
    const three = i8x16.shuffle(before, bytes, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28);
    const continues = v128.or(
      i8x16.sub_sat_u(one, toTwo),
      v128.or(i8x16.sub_sat_u(two, toThree), i8x16.sub_sat_u(three, toFour)),
    );
    misplaced = v128.or(misplaced, v128.xor(continues, i8x16.lt_s(bytes, leastFirst)));
    const first = v128.and(lookUp(byHigh, highNibbles(one, nibble)), lookUp(byLow, v128.and(one, nibble)));
    forbidden = v128.or(forbidden, v128.and(first, lookUp(byNext, highNibbles(bytes, nibble))));
    before = bytes;
  }
  return !i8x16.bitmask(misplaced) && !v128.any_true(forbidden);
}

let taken: usize = 0;

/** How much of its text `decodeUtf8Lines` last took. */
export function decodedLength(): usize {
  return taken;
}

/** Returns the output's length. It takes no marks. It also stops at a line that `rounds` do not settle, if they must. */
export function decodeUtf8Lines(
  source: usize,
  length: usize,
  target: usize,
  marks: usize,
  set0: i32,
  set1: i32,
  set2: i32,
  set3: i32,
  flags: i32,
  rounds: usize,
  mustSettle: bool,
): usize {
  const kept = setOf(set0, set1, set2, set3);
  const end = source + length;
  let at = source;
  let out = target;
  for (let stretch: usize = 0; at < end;) {
    const stop = min(findAny(min(at + stretch, end), end, Byte.LF, Byte.CR, Byte.CR) + 1, end);
    let before = stop - at;
    let size = decodeWith(at, before, out, marks, 0, kept, flags);
    for (let round: usize = 1; round < rounds && size < before; round++)
      size = decodeWith(out, (before = size), out, marks, 0, kept, 0);
    if (isUtf8(out, out + size) && !(mustSettle && size < before)) {
      at = stop;
      out += size;
      stretch = min(2 * stretch + 4 * LANES, LONGEST_STRETCH);
    } else if (stretch) stretch = 0;
    else break;
  }
  taken = at - source;
  return out - target;
}
