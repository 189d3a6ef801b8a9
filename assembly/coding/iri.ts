// Decodes for reading, as RFC 3987 3.2 does: only what shows, and means the same unescaped.
//
// Plainly: copy the text. Where an escape of a byte in the set stands, or the escapes of a visible character, write that.

import { Byte } from '../contract';
import { isIn, setOf } from '../simd/lanes';
import { reserve } from '../simd/room';
import { byteAt, hexValue } from '../simd/scan';
import { bitsOf, copyWord, WORD } from '../simd/words';
import { hasProperty } from './characters';
import { DELIMITER, INVISIBLE } from './contract';
import { escapedByte, escapedBytes, escapedPoint } from './escapes';
import { INVALID, sizeOf } from './utf8';

/** Without marks, all is selected. `at` is an address in the text. */
function isSelected(at: usize, toMarks: usize): bool {
  return !toMarks || load<i8>(at + toMarks) > 0;
}

function isSelectedPercent(at: usize, source: usize, toMarks: usize): bool {
  return at >= source && byteAt(at) == Byte.PERCENT && isSelected(at, toMarks);
}

/** Whether a hex digit in this place would make an escape of a `%` that was none. */
function mayCompleteEscape(at: usize, source: usize, toMarks: usize): bool {
  if (isSelectedPercent(at - 1, source, toMarks)) return true;
  return isSelectedPercent(at - 2, source, toMarks) && hexValue(byteAt(at - 1)) >= 0 && isSelected(at - 1, toMarks);
}

/** Writes the character whose escapes start at `at`, and returns its size; 0 if they are to stay. */
function putReadable(target: usize, at: usize, source: usize, end: usize, toMarks: usize, set: v128): usize {
  const byte = inline.always(escapedByte(at, end));
  let size: usize = 1;
  if (byte < 0x80) {
    if (byte < 0 || !inline.always(isIn(set, byte))) return 0;
    if (hexValue(byte) >= 0 && mayCompleteEscape(at, source, toMarks)) return 0;
  } else {
    const point = escapedPoint(at, end, byte);
    if (point == INVALID || hasProperty(INVISIBLE, point)) return 0;
    size = sizeOf(point);
  }
  for (let next = at; toMarks && next < at + 3 * size; next++) if (!isSelected(next, toMarks)) return 0;
  store<u32>(target, size == 1 ? byte : escapedBytes);
  return size;
}

/** Returns the output's length. With `marks` other than 0, only marked bytes change, and delimiters are dropped. */
export function decodeIri(
  source: usize,
  length: usize,
  target: usize,
  marks: usize,
  set0: i32,
  set1: i32,
  set2: i32,
  set3: i32,
): usize {
  const set = setOf(set0, set1, set2, set3);
  const end = source + length;
  const toMarks = marks ? marks - source : 0;
  let out = target;
  reserve(target, length);
  for (let at = source; at < end;) {
    if (byteAt(at) != Byte.PERCENT) {
      const stops = inline.always(bitsOf(at, Byte.PERCENT)) | (marks ? bitsOf(at + toMarks, DELIMITER) : 0);
      const run = min(<usize>ctz(stops), end - at);
      inline.always(copyWord(out, at));
      out += run;
      at += run;
      if (run == WORD || at == end) continue;
    }
    if (marks && byteAt(at + toMarks) == DELIMITER) {
      at++;
      continue;
    }
    const size = inline.always(putReadable(out, at, source, end, toMarks, set));
    if (!size) store<u8>(out, Byte.PERCENT);
    out += max(size, 1);
    at += max(3 * size, 1);
  }
  return out - target;
}
