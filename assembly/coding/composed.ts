// Plainly: find the first character that NFC may change, move, or join to what precedes it.
//
// For speed, characters are first judged by their first byte, a block at a time. Those of accented Latin, Cyrillic,
// Chinese and Korean clear them all. Each first byte is asked about when it is first met.

import { each, LANES, nibbleBits, nibbleMask, notInWith } from '../simd/lanes';
import { byteAt } from '../simd/scan';
import { hasAny, hasProperty } from './characters';
import { MAY_COMPOSE } from './contract';
import { codePointOf, INVALID } from './utf8';

/** The set of the bytes, less 0x80, that start no such character. At first it has those that continue one. */
const CLEARED = memory.data<u32>([0x0f0f0f0f, 0x0f0f0f0f, 0x0f0f0f0f, 0x0f0f0f0f], 16);
/** A bit for each first byte of two or three that has been asked about. */
let asked: u64 = 0;

function askAbout(first: i32, point: u32): void {
  const bit = (<u64>1) << (first & 63);
  if (asked & bit || first >= 0xf0) return;
  asked |= bit;
  const others: u32 = first < 0xe0 ? 0x3f : 0xfff;
  const lane = CLEARED + (first & 15);
  if (!hasAny(MAY_COMPOSE, point & ~others, point | others)) store<u8>(lane, byteAt(lane) | (1 << ((first >> 4) & 7)));
}

/** The index of that character, or `length`. Bytes that are not UTF-8 are passed over. */
export function composedLength(source: usize, length: usize): usize {
  const nibble = nibbleMask();
  const bits = nibbleBits();
  const top = each(0x80);
  for (let read: usize = 0; read < length; read += LANES) {
    const bytes = v128.load(source + read);
    const others = inline.always(notInWith(v128.load(CLEARED), v128.xor(bytes, top), nibble, bits));
    for (let doubts = i8x16.bitmask(v128.and(others, bytes)); doubts; doubts &= doubts - 1) {
      const index = read + ctz(doubts);
      const point = inline.always(codePointOf(load<u32>(source + index)));
      if (point == INVALID) continue;
      if (inline.always(hasProperty(MAY_COMPOSE, point))) return min(index, length);
      inline.always(askAbout(byteAt(source + index), point));
    }
  }
  return length;
}
