// Turns the values of a column, as column.ts has them, into lines and back.

import { CR, LF } from '../contract';
import { copy, findFar, isBlank, put } from '../simd/scan';

function offsetAt(offsets: usize, index: usize): usize {
  return load<usize>(offsets + 4 * index);
}

/** How many of the first values can be a line each: they have no line end, and with `needsText` are not blank. */
export function countLines(data: usize, offsets: usize, count: usize, needsText: bool): usize {
  const lineEnd = findFar(data + offsetAt(offsets, 0), data + offsetAt(offsets, count), LF, CR);
  for (let index: usize = 0; index < count; index++) {
    const end = data + offsetAt(offsets, index + 1);
    if (end > lineEnd || (needsText && isBlank(data + offsetAt(offsets, index), end))) return index;
  }
  return count;
}

/** Returns the text's end. */
export function joinLines(data: usize, offsets: usize, count: usize, target: usize): usize {
  for (let index: usize = 0; index < count; index++) {
    const start = data + offsetAt(offsets, index);
    const end = data + offsetAt(offsets, index + 1);
    target = put(inline.always(copy(target, start, end)), LF);
  }
  return target;
}

/** Each offset after the first becomes the end of a line's copy, counted from `target`. */
export function splitLines(at: usize, offsets: usize, count: usize, target: usize): void {
  const origin = target;
  for (let index: usize = 1; index <= count; index++) {
    const end = inline.always(findFar(at, usize.MAX_VALUE, LF, LF));
    target = inline.always(copy(target, at, end));
    store<usize>(offsets + 4 * index, target - origin);
    at = end + 1;
  }
}
