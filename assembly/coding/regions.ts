// Plainly: look for the left delimiter, then for the right one, and so on, leftmost first.
//
// For speed:
// - Every place where either delimiter's first and last byte fit is listed first, 64 places at a time.
// - Only the listed places are compared in full.
// - Marks are painted 64 at a time, past the end of each run: the next run paints over the excess.
// - The usual encoding needs no marks. It copies the text between two regions, and encodes only the regions.

import { each, LANES, setOf } from '../simd/lanes';
import { copy, isSame } from '../simd/scan';
import { listPlace, WORD, wordOf } from '../simd/words';
import { INSIDE, OUTSIDE } from './contract';
import { encodeDense, prepareEncode } from './encode';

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

function putRun(target: usize, at: usize, end: usize, inside: bool): usize {
  return inside ? inline.always(encodeDense(at, end, target)) : inline.always(copy(target, at, end));
}

/** In place of a delimiter's mark: the regions are encoded and their delimiters dropped, and nothing is marked. */
const ENCODES = -2;

/** The length of the output that `encodeRegions` last wrote. */
export let encodedLength: usize = 0;

function walk(
  source: usize,
  length: usize,
  target: usize,
  next: usize,
  nextSize: usize,
  other: usize,
  otherSize: usize,
  inside: bool,
  delimiterMark: i32,
): usize {
  if (nextSize == otherSize && isSame(next, other, nextSize)) other = next;
  let out = target;
  let runStart: usize = 0;
  for (let base: usize = 0; base < length; base += STRETCH) {
    const end = listPlaces(source + base, min(STRETCH, length - base), next, nextSize, other, otherSize);
    for (let slot = LIST; slot < end; slot += 2) {
      const at = base + load<u16>(slot);
      const after = at + nextSize;
      if (at < runStart || after > length || !inline.always(isAt(source + at, next, nextSize))) continue;
      if (delimiterMark == ENCODES) out = inline.always(putRun(out, source + runStart, source + at, inside));
      else {
        inline.always(paint(target + runStart, target + at, each(inside ? INSIDE : OUTSIDE)));
        inline.always(paint(target + at, target + after, each(delimiterMark)));
      }
      runStart = after;
      inside = !inside;

      const found = next;
      next = other;
      other = found;
      nextSize = otherSize;
      otherSize = after - at;
    }
  }
  if (delimiterMark == ENCODES) encodedLength = putRun(out, source + runStart, source + length, inside) - target;
  else paint(target + runStart, target + length, each(inside ? INSIDE : OUTSIDE));
  return 2 * runStart + <usize>inside;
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
  return inline.always(walk(source, length, marks, next, nextSize, other, otherSize, inside, delimiterMark & 0xff));
}

/** The same, but it encodes the regions in one round, and drops the delimiters. Of the flags it heeds only LOWER_HEX. */
export function encodeRegions(
  source: usize,
  length: usize,
  target: usize,
  next: usize,
  nextSize: usize,
  other: usize,
  otherSize: usize,
  inside: bool,
  set0: i32,
  set1: i32,
  set2: i32,
  set3: i32,
  flags: i32,
): usize {
  prepareEncode(setOf(set0, set1, set2, set3), flags, 1);
  return inline.always(walk(source, length, target, next, nextSize, other, otherSize, inside, ENCODES));
}
