// Where a query's pairs end.

import { LANES, notIn } from '../lanes';

/** The first separator from `at` on, or `end`. `separators` is a set of bytes. */
export function pairEnd(at: usize, end: usize, separators: v128): usize {
  do {
    const found = i8x16.bitmask(inline.always(notIn(separators, v128.load(at)))) ^ 0xffff;
    if (found) return min(at + ctz(found), end);
    at += LANES;
  } while (at < end);
  return end;
}
