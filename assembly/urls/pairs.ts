// Finds the pairs of a query that are worth a look.

import { LANES, notIn, zeros } from '../lanes';
import { WORD, wordOf } from '../words';

/** Lanes that follow no separator. */
function inPair(at: usize, separators: v128): v128 {
  return inline.always(notIn(separators, v128.load(at - 1)));
}

/** Lanes with a byte of ASCII that is not among `firsts`. */
function isOther(at: usize, firsts: v128): v128 {
  return v128.andnot(inline.always(notIn(firsts, v128.load(at))), i8x16.lt_s(v128.load(at), zeros()));
}

/**
 * The first pair from the one at `at` on that starts with one of `firsts`, or with a byte beyond ASCII; or `end`.
 * Most pairs are so passed over without a look at where they end.
 */
export function nextPairOf(firsts: v128, at: usize, end: usize, separators: v128): usize {
  let known: u64 = 1;
  do {
    const starts =
      known |
      ~inline.always(
        wordOf(
          inPair(at, separators),
          inPair(at + LANES, separators),
          inPair(at + 2 * LANES, separators),
          inPair(at + 3 * LANES, separators),
        ),
      );
    const found =
      starts &
      ~inline.always(
        wordOf(
          isOther(at, firsts),
          isOther(at + LANES, firsts),
          isOther(at + 2 * LANES, firsts),
          isOther(at + 3 * LANES, firsts),
        ),
      );
    if (found) return min(at + <usize>ctz(found), end);
    known = 0;
    at += WORD;
  } while (at < end);
  return end;
}
