// Finds the escapes that decoding leaves as they are written, so that text stays text and a line stays a line.
import { Byte } from '../contract';
import { each, equals, LANES } from '../simd/lanes';
import { byteAt, hexPair, isLineEnd } from '../simd/scan';
import { UNDECODED } from './contract';
import { escapedByte } from './escapes';
import { codePointOf, INVALID, sizeOf } from './utf8';

const LAST_CONTROL: u32 = 0x9f;

/** The byte of the escape at `at`, if that is marked to be decoded; else negative. */
function markedByte(at: usize, end: usize, toMarks: usize): i32 {
  const byte = inline.always(escapedByte(at, end));
  return byte >= 0 && <i8>(byteAt(at + 1 + toMarks) & byteAt(at + 2 + toMarks)) > 0 ? byte : -1;
}

/** The first byte beyond ASCII, or `%` before a digit from 8 up. */
function findWide(at: usize, end: usize): usize {
  for (; at < end; at += LANES) {
    const escapes = v128.and(equals(v128.load(at), Byte.PERCENT), i8x16.gt_s(v128.load(at, 1), each(0x37)));
    const found = i8x16.bitmask(v128.or(v128.load(at), escapes));
    if (found) return min(at + ctz(found), end);
  }
  return end;
}

/** For each of a character's bytes, where it is written. One more follows the last. */
const PLACES = memory.data(4 * 5, 4);

/**
 * Marks the `%` of each escape UNDECODED if it would not decode to UTF-8 or, with `keepsControls`, to U+0080 to U+009F. One
 * that was so marked in an earlier round is judged anew.
 */
export function markInvalid(source: usize, length: usize, marks: usize, keepsControls: bool): void {
  const end = source + length;
  const toMarks = marks - source;
  for (let at = source; (at = inline.always(findWide(at, end))) < end;) {
    let bytes: u32 = 0;
    store<usize>(PLACES, at);
    for (let index: usize = 0, next = at; index < 4; index++) {
      const escaped = inline.always(markedByte(next, end, toMarks));
      const isChosen = escaped >= 0 && <i8>byteAt(next + toMarks) > 0;
      bytes |= (isChosen ? escaped : next < end ? byteAt(next) : 0) << (8 * index);
      store<usize>(PLACES + 4 * index, (next += isChosen ? 3 : 1), 4);
    }
    const point = bytes & 0x80 ? inline.always(codePointOf(bytes)) : INVALID;
    const isKept = point == INVALID || (keepsControls && point <= LAST_CONTROL);
    for (let index: usize = 0, size: usize = point == INVALID ? 1 : sizeOf(point); index < size; index++) {
      const next = load<usize>(PLACES + 4 * index, 4);
      if (next > at + 1) store<u8>(at + toMarks, isKept ? UNDECODED : byteAt(at + 1 + toMarks));
      at = next;
    }
  }
}

/** The first `%0` or `%25`. */
function findZeroOrPercent(at: usize, end: usize): usize {
  for (; at < end; at += LANES) {
    const first = v128.load(at, 1);
    const digits = v128.or(equals(first, 0x30), v128.and(equals(first, 0x32), equals(v128.load(at, 2), 0x35)));
    const found = i8x16.bitmask(v128.and(equals(v128.load(at), Byte.PERCENT), digits));
    if (found) return min(at + ctz(found), end);
  }
  return end;
}

/** The index of the first escape that `countLineEscapes` last counted. */
export let firstLineEscape: usize = 0;

/** Counts each `%0A` and `%0D` that up to so many rounds would decode. With `marks` other than 0, it must be marked. */
export function countLineEscapes(source: usize, length: usize, marks: usize, rounds: usize): usize {
  const end = source + length;
  let count: usize = 0;
  for (let at = source; (at = inline.always(findZeroOrPercent(at, end))) < end; at++) {
    let digits = at + 1;
    while (digits + 1 < at + 2 * rounds && digits + 2 <= end && hexPair(digits) == Byte.PERCENT) digits += 2;
    if (digits + 2 > end || !isLineEnd(hexPair(digits)) || (marks && <i8>byteAt(marks + (at - source)) <= 0)) continue;
    if (!count++) firstLineEscape = at - source;
  }
  return count;
}
