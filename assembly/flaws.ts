// Finds what is wrong with text that should be percent-encoded.

import { DOUBLE_ENCODED, MALFORMED_ESCAPE, NOT_FOUND, PERCENT, UNESCAPED } from './contract';
import { each, equals, fence, hexValues, LANES, notIn, setOf, startsEscape, startsEscapeAt } from './lanes';

/** The index of the first `%` without two hex digits. With `marks`, all three must be marked. */
export function findMalformed(source: usize, length: usize, marks: usize): i32 {
  const fenced = fence(source + length);
  let found = NOT_FOUND;
  for (let read: usize = 0; read < length; read += LANES) {
    let percents = equals(v128.load(source + read), PERCENT);
    let starts = inline.always(startsEscapeAt(source + read));
    if (marks) {
      const digitMarks = v128.and(v128.load(marks + read, 1), v128.load(marks + read, 2));
      percents = v128.and(percents, i8x16.gt_s(v128.load(marks + read), each(0)));
      starts = v128.and(starts, i8x16.gt_s(digitMarks, each(0)));
    }
    const malformed = i8x16.bitmask(v128.andnot(percents, starts));
    if (malformed) {
      found = <i32>read + ctz(malformed);
      break;
    }
  }
  v128.store(source + length, fenced);
  return found;
}

/** Lanes with a `%25` before two hex digits. */
function doubleEncodedAt(at: usize): v128 {
  const twentyFive = v128.and(equals(v128.load(at, 1), 0x32), equals(v128.load(at, 2), 0x35));
  const first = inline.always(hexValues(v128.load(at, 3)));
  const second = inline.always(hexValues(v128.load(at, 4)));
  return v128.and(twentyFive, inline.always(startsEscape(v128.load(at), first, second)));
}

/** Marks each malformed escape, double encoding and byte outside the set. Returns whether there is any. */
export function markFlaws(
  source: usize,
  length: usize,
  marks: usize,
  set0: i32,
  set1: i32,
  set2: i32,
  set3: i32,
): bool {
  const set = setOf(set0, set1, set2, set3);
  const fenced = fence(source + length);
  let any = each(0);
  let flaws = each(0);
  for (let read: usize = 0; read < length; read += LANES) {
    any = v128.or(any, flaws);
    const at = source + read;
    const bytes = v128.load(at);
    flaws = v128.and(inline.always(notIn(set, bytes)), each(UNESCAPED));
    const percents = equals(bytes, PERCENT);
    if (v128.any_true(percents)) {
      const malformed = v128.andnot(percents, inline.always(startsEscapeAt(at)));
      flaws = v128.or(flaws, v128.and(malformed, each(MALFORMED_ESCAPE)));
      flaws = v128.or(flaws, v128.and(inline.always(doubleEncodedAt(at)), each(DOUBLE_ENCODED)));
    }
    v128.store(marks + read, flaws);
  }
  v128.store(source + length, fenced);
  // The last block counts only up to the end of the text.
  v128.store(marks + length, each(0));
  return length > 0 && v128.any_true(v128.or(any, v128.load(marks + ((length - 1) & ~(LANES - 1)))));
}
