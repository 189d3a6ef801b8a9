// Finds the pairs of a query that are worth a look. The same search meets the query's end, so a URL that has none of
// them is scanned once.

import { Byte } from '../contract';
import { each, firstLanes, LANES, nibbleBits, nibbleMask, notInWith } from '../simd/lanes';
import { byteAt, fillSet, findInSet } from '../simd/scan';
import { WORD, wordOf } from '../simd/words';

const QUERY_ENDS = fillSet(memory.data(16, 16), '#');

// The separators of the job in progress.
/** Them and `#`. */
let pairEnds = i8x16.splat(0);
/** The one that there is, as it nearly always is, or 0. */
let only = 0;

export function prepareSeparators(separators: v128): void {
  pairEnds = v128.or(separators, v128.load(QUERY_ENDS));
  const lane = ctz(i8x16.bitmask(i8x16.ne(separators, each(0))));
  const members = popcnt(i64x2.extract_lane(separators, 0)) + popcnt(i64x2.extract_lane(separators, 1));
  only = members == 1 ? lane + 16 * ctz(<i32>i8x16.extract_lane_u(i8x16.swizzle(separators, each(lane)), 0)) : 0;
}

/** All beyond ASCII lies outside any set, so a set's complement finds those bytes together with its members. */
function stopsIn(at: usize, opens: v128, notFirsts: v128, nibble: v128, bits: v128, hash: v128): v128 {
  const bytes = v128.load(at);
  const starts = v128.and(opens, inline.always(notInWith(notFirsts, bytes, nibble, bits)));
  return v128.or(starts, i8x16.eq(bytes, hash));
}

/**
 * The first pair from the one at `at` on that starts with one of `firsts` or beyond ASCII; or the query's end, which is
 * a `#` or `end`. With several separators, it is simply the next pair.
 */
export function nextPairOf(firsts: v128, at: usize, end: usize): usize {
  if (!only) return min(at, end);
  const separator = each(only);
  const notFirsts = v128.not(firsts);
  const nibble = nibbleMask();
  const bits = nibbleBits();
  const hash = each(Byte.HASH);
  let opens = v128.or(i8x16.eq(v128.load(at - 1), separator), firstLanes(1));
  do {
    const found = inline.always(
      wordOf(
        stopsIn(at, opens, notFirsts, nibble, bits, hash),
        stopsIn(at + LANES, i8x16.eq(v128.load(at, LANES - 1), separator), notFirsts, nibble, bits, hash),
        stopsIn(at + 2 * LANES, i8x16.eq(v128.load(at, 2 * LANES - 1), separator), notFirsts, nibble, bits, hash),
        stopsIn(at + 3 * LANES, i8x16.eq(v128.load(at, 3 * LANES - 1), separator), notFirsts, nibble, bits, hash),
      ),
    );
    if (found) return min(at + <usize>ctz(found), end);
    opens = i8x16.eq(v128.load(at, WORD - 1), separator);
    at += WORD;
  } while (at < end);
  return end;
}

export function pairEnd(at: usize, end: usize): usize {
  return inline.always(findInSet(at, end, pairEnds));
}

export function endsQuery(at: usize, end: usize): bool {
  return at == end || byteAt(at) == Byte.HASH;
}
