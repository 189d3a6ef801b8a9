// Plainly: look for the left delimiter, then for the right one, and so on, leftmost first.
//
// For speed:
// - Every place where either delimiter's first and last byte fit is listed first, 64 places at a time.
// - Only the listed places are compared in full.
// - Marks are painted 64 at a time, past the end of each run: the next run paints over the excess.

import { INSIDE, OUTSIDE } from '../contract';
import { each, LANES } from '../simd/lanes';
import { isSame } from '../simd/scan';
import { listPlace, WORD, wordOf } from '../simd/words';

/** The text that is listed at a time, so that the list stays in the cache. */
const STRETCH: usize = 2048;
const LIST = memory.data(2 * <i32>(STRETCH + WORD), 16);

function blockFits(at: usize, size: usize, first: v128, last: v128): v128 {
  return v128.and(i8x16.eq(v128.load(at), first), i8x16.eq(v128.load(at + size - 1), last));
}

function wordFits(at: usize, delimiter: usize, size: usize): u64 {
  const first = v128.load8_splat(delimiter);
  const last = v128.load8_splat(delimiter + size - 1);
  return inline.always(
    wordOf(
      blockFits(at, size, first, last),
      blockFits(at + LANES, size, first, last),
      blockFits(at + 2 * LANES, size, first, last),
      blockFits(at + 3 * LANES, size, first, last),
    ),
  );
}

/** Fills LIST with the places that fit, counted from `text`, and returns its end. */
function listPlaces(text: usize, length: usize, a: usize, aSize: usize, b: usize, bSize: usize): usize {
  let end = LIST;
  for (let base: usize = 0; base < length; base += WORD) {
    let bits = inline.always(wordFits(text + base, a, aSize));
    if (b != a) bits |= inline.always(wordFits(text + base, b, bSize));
    let slot = end;
    end += 2 * <usize>popcnt(bits);
    // Four at a time, wanted or not: a loop over exactly the bits is mispredicted once a word.
    do {
      bits = listPlace(slot, base, bits);
      bits = listPlace(slot + 2, base, bits);
      bits = listPlace(slot + 4, base, bits);
      bits = listPlace(slot + 6, base, bits);
      slot += 8;
    } while (bits);
  }
  return end;
}

/** Nearly every delimiter takes one step. */
function isAt(at: usize, delimiter: usize, size: usize): bool {
  const same = <usize>ctz(~i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(delimiter))));
  return same >= size || (same == LANES && isSame(at, delimiter, size));
}

function paint(from: usize, to: usize, marks: v128): void {
  do {
    v128.store(from, marks);
    v128.store(from, marks, LANES);
    v128.store(from, marks, 2 * LANES);
    v128.store(from, marks, 3 * LANES);
    from += WORD;
  } while (from < to);
}

/**
 * Marks regions INSIDE and their delimiters `delimiterMark`. `next` is the delimiter to find first,
 * `other` the one after it, and `inside` whether the text starts in a region.
 * Returns twice the index after the last delimiter, plus 1 if the text ends in a region.
 */
export function markRegions(
  source: usize,
  length: usize,
  marks: usize,
  next: usize,
  nextSize: usize,
  other: usize,
  otherSize: usize,
  inside: bool,
  delimiterMark: i32,
): usize {
  if (nextSize == otherSize && isSame(next, other, nextSize)) other = next;
  const delimiterMarks = each(delimiterMark);
  let runMarks = each(inside ? INSIDE : OUTSIDE);
  let runStart: usize = 0;
  for (let base: usize = 0; base < length; base += STRETCH) {
    const end = listPlaces(source + base, min(STRETCH, length - base), next, nextSize, other, otherSize);
    for (let slot = LIST; slot < end; slot += 2) {
      const at = base + load<u16>(slot);
      const after = at + nextSize;
      if (at < runStart || after > length || !inline.always(isAt(source + at, next, nextSize))) continue;
      inline.always(paint(marks + runStart, marks + at, runMarks));
      v128.store(marks + at, delimiterMarks);
      if (nextSize > LANES) paint(marks + at, marks + after, delimiterMarks);
      runStart = after;
      runMarks = v128.xor(runMarks, each(INSIDE));

      const found = next;
      next = other;
      other = found;
      nextSize = otherSize;
      otherSize = after - at;
    }
  }
  paint(marks + runStart, marks + length, runMarks);
  return 2 * runStart + <usize>v128.any_true(runMarks);
}
