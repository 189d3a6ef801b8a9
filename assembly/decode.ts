// Plainly: replace each `%` that has two hex digits behind it by their value, and copy the rest.
//
// For speed:
// - `%` is no hex digit, so escapes never overlap and all in a block are found at once.
// - Each value takes the lane of its `%`; a table squeezes out the two lanes that follow.
// - The plain job gets its own copy of the loop, with the tests on options compiled out.
//
//   bytes    a % 4 1 b %|2 0 c
//   starts   . x . . . x|. . .
//   drop     . . x x . .|x x .     the last two are carried into the next block
//   result   a A b _ c

import { PLUS, SPACE, SPACE_IS_PLUS } from './contract';
import { each, equals, fence, hexValues, LANES, notIn, setOf, startsEscape } from './lanes';
import { prepareSqueeze, squeezeOrder, storeSqueezed } from './squeeze';

function decodeBlocks(
  source: usize,
  length: usize,
  target: usize,
  marks: usize,
  mark: i32,
  kept: v128,
  keeps: bool,
  flags: i32,
): usize {
  let read: usize = 0;
  let written: usize = 0;
  let carried: u32 = 0;
  let values = inline.always(hexValues(v128.load(source)));
  for (; read < length; read += LANES) {
    let bytes = v128.load(source + read);
    const next = inline.always(hexValues(v128.load(source + read, LANES)));
    const first = i8x16.shuffle(values, next, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);
    const second = i8x16.shuffle(values, next, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17);
    values = next;
    const decoded = v128.or(v128.and(i16x8.shl(first, 4), each(0xf0)), second);

    let starts = inline.always(startsEscape(bytes, first, second));
    const selected = marks ? equals(v128.load(marks + read), mark) : each(0xff);
    if (marks) {
      const digitMarks = v128.and(v128.load(marks + read, 1), v128.load(marks + read, 2));
      starts = v128.and(starts, v128.and(selected, equals(digitMarks, mark)));
    }
    if (keeps) starts = v128.and(starts, inline.always(notIn(kept, decoded)));
    if (flags & SPACE_IS_PLUS) {
      bytes = v128.xor(bytes, v128.and(v128.and(equals(bytes, PLUS), selected), each(SPACE ^ PLUS)));
    }

    // Starts are three lanes apart or more, so times 6 is the bits shifted by one and by two.
    const digits = <u32>i8x16.bitmask(starts) * 6 + carried;
    const drop = digits & 0xffff;
    carried = digits >> 16;
    const order = inline.always(squeezeOrder(drop));
    inline.always(storeSqueezed(target + written, v128.bitselect(decoded, bytes, starts), order, drop));
    if (marks) inline.always(storeSqueezed(marks + written, v128.load(marks + read), order, drop));
    written += LANES - popcnt(drop);
  }
  // The last block was decoded whole: take back the fence's zeros.
  return written - (read - length);
}

function plainLoop(source: usize, length: usize, target: usize): usize {
  return inline.always(decodeBlocks(source, length, target, 0, 0, each(0), false, 0));
}

/**
 * Decodes one round, leaving the escapes of bytes in the set, and returns the output's length.
 * With `marks` other than 0, only bytes marked `mark` change, and the marks are squeezed with them.
 * The target may be the source.
 */
export function decode(
  source: usize,
  length: usize,
  target: usize,
  marks: usize,
  mark: i32,
  set0: i32,
  set1: i32,
  set2: i32,
  set3: i32,
  flags: i32,
): usize {
  prepareSqueeze();
  const kept = setOf(set0, set1, set2, set3);
  const keeps = v128.any_true(kept);
  const fenced = fence(source + length);
  const written =
    marks || keeps || flags
      ? decodeBlocks(source, length, target, marks, mark, kept, keeps, flags)
      : plainLoop(source, length, target);
  v128.store(source + length, fenced);
  return written;
}
