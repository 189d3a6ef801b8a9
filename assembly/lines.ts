// Plainly: count each CR, and each LF that does not follow a CR.
//
// For speed:
// - A stretch is first counted for LF alone, and counted again only if it has a CR.
// - The same pass finds out whether all is ASCII, which spares most text the passes that check it.

import { CR, LF, NOT_FOUND } from './contract';
import { each, equals, LANES } from './lanes';

const STRIDE: usize = 4 * LANES;
/** A lane's counter is a byte, so it is emptied before 256 blocks have passed. */
const STRETCH: usize = 63 * STRIDE;

/** The OR of the bytes that have been counted. */
let allBits = each(0);

function sumOf(counters: v128): usize {
  const sums = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(counters));
  return (
    i32x4.extract_lane(sums, 0) +
    i32x4.extract_lane(sums, 1) +
    i32x4.extract_lane(sums, 2) +
    i32x4.extract_lane(sums, 3)
  );
}

function countWithReturns(from: usize, to: usize): usize {
  let counters = each(0);
  for (let at = from; at < to; at += LANES) {
    const bytes = v128.load(at);
    const loneFeeds = v128.andnot(equals(bytes, LF), equals(v128.load(at - 1), CR));
    counters = i8x16.sub(counters, v128.or(loneFeeds, equals(bytes, CR)));
  }
  return sumOf(counters);
}

function countStretch(from: usize, to: usize): usize {
  let counters = each(0);
  let bits = allBits;
  let returns = equals(v128.load(from - 1), CR);
  for (let at = from; at < to; at += STRIDE) {
    const a = v128.load(at);
    const b = v128.load(at, LANES);
    const c = v128.load(at, 2 * LANES);
    const d = v128.load(at, 3 * LANES);
    // A match is -1.
    const feeds = i8x16.add(i8x16.add(equals(a, LF), equals(b, LF)), i8x16.add(equals(c, LF), equals(d, LF)));
    counters = i8x16.sub(counters, feeds);
    const found = v128.or(v128.or(equals(a, CR), equals(b, CR)), v128.or(equals(c, CR), equals(d, CR)));
    returns = v128.or(returns, found);
    bits = v128.or(bits, v128.or(v128.or(a, b), v128.or(c, d)));
  }
  allBits = bits;
  return v128.any_true(returns) ? countWithReturns(from, to) : sumOf(counters);
}

function endsLine(byte: i32, before: i32): usize {
  allBits = v128.or(allBits, each(byte));
  return <usize>(byte == CR || (byte == LF && before != CR));
}

/** Twice the count of line ends, plus 1 if a byte is not ASCII. `before` is the byte that came before the text. */
export function survey(source: usize, length: usize, before: i32): usize {
  if (length == 0) return 0;
  allBits = each(0);
  const end = source + length;
  let count = endsLine(load<u8>(source), before);
  let at = source + 1;
  while (end - at >= STRIDE) {
    const to = at + min(STRETCH, (end - at) & ~(STRIDE - 1));
    count += countStretch(at, to);
    at = to;
  }
  for (; at < end; at++) count += endsLine(load<u8>(at), load<u8>(at - 1));
  return 2 * count + <usize>(i8x16.bitmask(allBits) != 0);
}

const BYTE_ORDER_MARK: u32 = 0xbfbbef;

/** The index of the first byte-order mark that follows a line end. */
export function findJoinedMark(source: usize, length: usize, before: i32): i32 {
  for (let read: usize = 0; read < length; read += LANES) {
    const at = source + read;
    let starts = i8x16.bitmask(v128.and(equals(v128.load(at), 0xef), equals(v128.load(at, 1), 0xbb)));
    for (; starts; starts &= starts - 1) {
      const index = read + ctz(starts);
      const previous = index ? <i32>load<u8>(source + index - 1) : before;
      const isMark = index + 3 <= length && (load<u32>(source + index) & 0xffffff) == BYTE_ORDER_MARK;
      if (isMark && (previous == LF || previous == CR)) return <i32>index;
    }
  }
  return NOT_FOUND;
}
