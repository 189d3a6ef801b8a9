// Plainly: count each CR, and each LF that does not follow a CR.
//
// For speed:
// - A stretch is first counted for LF alone, and counted again only if it has a CR.
// - The same pass finds the highest byte, which spares most text the passes that check it. Without the count, that
//   is twice as quick.
// - The odd stretch that is not ASCII is validated and searched for a byte-order mark at once, so one emoji costs no pass.

import { Byte, NOT_FOUND } from '../contract';
import { each, LANES, zeros } from '../simd/lanes';
import { ANY_BYTES, CHECKED_UTF8, NO_JOINED_MARK } from './contract';
import { isContinuation, validUtf8Length } from './utf8';

/** As it loads. */
const BYTE_ORDER_MARK: u32 = 0xbfbbef;
/** Its bytes after the first. */
const MARK_TAIL: usize = 2;
const STRIDE: usize = 4 * LANES;
/** A lane's counter is a byte, so it is emptied before 256 blocks have passed. */
const STRETCH: usize = 63 * STRIDE;
/** Beyond this, searching is left to the caller: threads survey in turn, but search side by side. */
const MOST_SEARCHED_STRETCHES = 128;

/** In each lane, of the last stretch. */
let highest = i8x16.splat(0);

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
  const feed = each(Byte.LF);
  const ret = each(Byte.CR);
  let counters = zeros();
  for (let at = from; at < to; at += LANES) {
    const bytes = v128.load(at);
    const loneFeeds = v128.andnot(i8x16.eq(bytes, feed), i8x16.eq(v128.load(at - 1), ret));
    counters = i8x16.sub(counters, v128.or(loneFeeds, i8x16.eq(bytes, ret)));
  }
  return sumOf(counters);
}

function countStretch(from: usize, to: usize): usize {
  const feed = each(Byte.LF);
  const ret = each(Byte.CR);
  let counters = zeros();
  let high = zeros();
  let returns = i8x16.eq(v128.load(from - 1), ret);
  for (let at = from; at < to; at += STRIDE) {
    const a = v128.load(at);
    const b = v128.load(at, LANES);
    const c = v128.load(at, 2 * LANES);
    const d = v128.load(at, 3 * LANES);
    // A match is -1.
    const feeds = i8x16.add(
      i8x16.add(i8x16.eq(a, feed), i8x16.eq(b, feed)),
      i8x16.add(i8x16.eq(c, feed), i8x16.eq(d, feed)),
    );
    counters = i8x16.sub(counters, feeds);
    returns = v128.or(
      returns,
      v128.or(v128.or(i8x16.eq(a, ret), i8x16.eq(b, ret)), v128.or(i8x16.eq(c, ret), i8x16.eq(d, ret))),
    );
    high = i8x16.max_u(high, i8x16.max_u(i8x16.max_u(a, b), i8x16.max_u(c, d)));
  }
  highest = high;
  return v128.any_true(returns) ? countWithReturns(from, to) : sumOf(counters);
}

function highestIn(from: usize, to: usize): v128 {
  let high = zeros();
  for (let at = from; at < to; at += STRIDE) {
    const first = i8x16.max_u(v128.load(at), v128.load(at, LANES));
    high = i8x16.max_u(high, i8x16.max_u(first, i8x16.max_u(v128.load(at, 2 * LANES), v128.load(at, 3 * LANES))));
  }
  return high;
}

function endsLine(byte: i32, before: i32): usize {
  return <usize>(byte == Byte.CR || (byte == Byte.LF && before != Byte.CR));
}

function rangeOf(byte: i32): i32 {
  if (byte == (BYTE_ORDER_MARK & 0xff)) return ANY_BYTES;
  return byte < 0x80 ? CHECKED_UTF8 : NO_JOINED_MARK;
}

/** For a stretch that has text on both sides. A character may lie across either of its ends. */
function isValidAround(from: usize, to: usize, source: usize, end: usize): bool {
  for (const floor = max(source, from - 3); from > floor && isContinuation(load<u8>(from));) from--;
  for (const limit = min(end, to + 3); to < limit && isContinuation(load<u8>(to));) to++;
  return validUtf8Length(from, to - from) == to - from;
}

/** The text's byteRange, plus four times the count of its line ends if it `counts`. `before` is the byte before the text. */
export function survey(source: usize, length: usize, before: i32, counts: bool): usize {
  if (length == 0) return 0;
  const end = source + length;
  let count = endsLine(load<u8>(source), before);
  let byteRange = rangeOf(load<u8>(source));
  let searched = 0;
  let validated: usize = 0;
  let at = source + 1;
  // A mark that starts in a stretch must end in the text.
  while (end - at >= STRIDE + MARK_TAIL) {
    const size = min(STRETCH, (end - at - MARK_TAIL) & ~(STRIDE - 1));
    if (counts) count += countStretch(at, at + size);
    else highest = highestIn(at, at + size);
    if (byteRange != ANY_BYTES && i8x16.bitmask(highest)) {
      const mayHaveMark =
        v128.any_true(i8x16.ge_u(highest, each(BYTE_ORDER_MARK))) &&
        (++searched > MOST_SEARCHED_STRETCHES || findJoinedBom(at, size + MARK_TAIL, load<u8>(at - 1)) != NOT_FOUND);
      // The platform validates faster where more than a quarter of the stretches need it.
      const isRare = byteRange == CHECKED_UTF8 && (validated += size) <= 2 * STRETCH + (at - source) / 4;
      if (mayHaveMark) byteRange = ANY_BYTES;
      else if (!isRare || !isValidAround(at, at + size, source, end)) byteRange = NO_JOINED_MARK;
    }
    at += size;
  }
  for (; at < end; at++) {
    count += endsLine(load<u8>(at), load<u8>(at - 1));
    byteRange = max(byteRange, rangeOf(load<u8>(at)));
  }
  return (counts ? 4 * count : 0) + byteRange;
}

function markStarts(at: usize, firstByte: v128, secondByte: v128): v128 {
  return v128.and(i8x16.eq(v128.load(at), firstByte), i8x16.eq(v128.load(at, 1), secondByte));
}

/** The index of the first byte-order mark that follows a line end. */
export function findJoinedBom(source: usize, length: usize, before: i32): i32 {
  const first = each(BYTE_ORDER_MARK);
  const second = each(BYTE_ORDER_MARK >> 8);
  for (let base: usize = 0; base < length; base += STRIDE) {
    const at = source + base;
    const low = v128.or(
      inline.always(markStarts(at, first, second)),
      inline.always(markStarts(at + LANES, first, second)),
    );
    const high = v128.or(
      inline.always(markStarts(at + 2 * LANES, first, second)),
      inline.always(markStarts(at + 3 * LANES, first, second)),
    );
    if (!v128.any_true(v128.or(low, high))) continue;
    for (let index = base; index < base + STRIDE && index + 3 <= length; index++) {
      const previous = index ? <i32>load<u8>(source + index - 1) : before;
      if ((load<u32>(source + index) & 0xffffff) == BYTE_ORDER_MARK && (previous == Byte.LF || previous == Byte.CR))
        return <i32>index;
    }
  }
  return NOT_FOUND;
}
