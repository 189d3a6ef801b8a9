// Converts between UTF-8 and the legacy charsets that have no state. The kernel has no tables of its own for them: it asks
// the charset library about a character when that is first met, and remembers. Each entry says which charset it is of.

import { Byte, NOT_FOUND } from '../contract';
import { each, LANES } from '../simd/lanes';
import { reserveEach } from '../simd/room';
import { byteAt, copyWords, put, putHexPair, putNumber } from '../simd/scan';
import { Conversion, DELIMITER, INSIDE, OUTSIDE } from './contract';
import { codePointOf, INVALID, sizeOf } from './utf8';

/** The bytes of a code point, the first in the lowest place; 0 if the charset lacks it. It is src/kernel/charset-tables.ts. */
declare function bytesOfPoint(charset: i32, point: u32): u32;
/** The UTF-8 of one byte or of two, in the same way; 0 if they are not all of a character. */
declare function textOfBytes(charset: i32, bytes: u32, count: i32): u32;

/**
 * For each character of three bytes in UTF-8, and after those for each of two: its bytes in the charset, and the charset
 * above them. What is no UTF-8 never gets an entry.
 */
const BYTES = memory.data(4 * (0x10000 + 0x800), 4);
const OF_TWO_BYTES: u32 = 0x10000;
/** With the charset in an entry: it has no such character, or the bytes stand for U+FFFD. */
const LACKS = 0x8000;
const IS_INVALID = 0x4000;
/** For each byte beyond ASCII, and for each such byte with one after it: the UTF-8, and in a second word, the charset. */
const SINGLES = memory.data(8 * 0x80, 8);
const PAIRS = memory.data(8 * 0x8000, 8);
const REPLACEMENT_UTF8: u32 = 0xbdbfef;
const DIGIT_2 = 0x32;

/** How many of a word's bytes count, where the last of them is not 0. */
function countOf(bytes: u32): usize {
  return 4 - (clz(bytes | 1) >> 3);
}

function bytesOf(charset: i32, point: u32): u32 {
  if (point > 0xffff) return bytesOfPoint(charset, point);
  const entry = BYTES + 4 * (point < 0x800 ? OF_TWO_BYTES + point : point);
  if ((load<u16>(entry, 2) & ~LACKS) == charset) return load<u16>(entry);
  const bytes = bytesOfPoint(charset, point);
  if (bytes <= 0xffff) store<u32>(entry, bytes | ((charset | (bytes ? 0 : LACKS)) << 16));
  return bytes;
}

/** Where the last of the two loops below stopped reading. */
let stoppedAt: usize = 0;

function asciiIn(block: v128): usize {
  return ctz(i8x16.bitmask(block) | 0x10000);
}

/** Converts as long as characters are in the table, and start before `stop`. It calls nothing, and so keeps its registers. */
function putKnownBytes(target: usize, at: usize, stop: usize, charset: u32): usize {
  while (at < stop) {
    const word = load<u32>(at);
    let index: u32;
    let size: usize = 3;
    if ((word & 0xc0c0f0) == 0x8080e0) {
      index = ((word & 0x0f) << 12) | ((word >> 2) & 0xfc0) | ((word >> 16) & 0x3f);
    } else if ((word & 0xc0e0) == 0x80c0) {
      index = OF_TWO_BYTES | ((word & 0x1f) << 6) | ((word >> 8) & 0x3f);
      size = 2;
    } else {
      if (word & 0x80) break;
      const ascii = min(inline.always(asciiIn(v128.load(at))), stop - at);
      v128.store(target, v128.load(at));
      target += ascii;
      at += ascii;
      continue;
    }
    const entry = load<u32>(4 * index, BYTES);
    if (entry >> 16 != charset) break;
    store<u16>(target, entry);
    target += 1 + <usize>((entry & 0xff00) != 0);
    at += size;
  }
  stoppedAt = at;
  return target;
}

/** Writes an escape as it stands after all rounds. */
function putFinalEscape(target: usize, byte: i32, conversion: Conversion): usize {
  target = put(target, Byte.PERCENT);
  for (let round: usize = 1; round < conversion.rounds; round++) target = put(put(target, DIGIT_2), DIGIT_2 + 3);
  return putHexPair(target, byte, conversion.ten);
}

function putStandIn(target: usize, point: u32, conversion: Conversion): usize {
  if (conversion.replaces) return putFinalEscape(target, Byte.QUESTION, conversion);
  target = putFinalEscape(putFinalEscape(target, Byte.AMPERSAND, conversion), Byte.HASH, conversion);
  return putFinalEscape(putNumber(target, point), Byte.SEMICOLON, conversion);
}

/** Up to here the output has its marks. The rest gets them only once any is needed. */
let markedEnd: usize = 0;

function markUpTo(end: usize, mark: i32, conversion: Conversion): void {
  for (const toMarks = conversion.marks - conversion.target; markedEnd < end; markedEnd += LANES)
    v128.store(markedEnd + toMarks, each(mark));
  markedEnd = end;
  conversion.needsMarks = 1;
}

/** For a character that the charset lacks, or one whose bytes in ASCII are to be escaped. Such escapes are marked to stay. */
function putUnusual(target: usize, point: u32, bytes: u32, conversion: Conversion): usize {
  do {
    const byte = <i32>(bytes & 0xff);
    if (byte >= 0x80) {
      target = put(target, byte);
      continue;
    }
    markUpTo(target, INSIDE, conversion);
    target = bytes ? putFinalEscape(target, byte, conversion) : putStandIn(target, point, conversion);
    markUpTo(target, OUTSIDE, conversion);
  } while ((bytes >>= 8));
  return target;
}

/** A byte that is not UTF-8 stays. Returns 0 if the room is used up. */
function putRun(target: usize, at: usize, end: usize, conversion: Conversion): usize {
  const charset = conversion.charset;
  const limit = conversion.target + conversion.room - (6 * conversion.rounds + 10);
  while (at < end) {
    // No entry is longer than its character.
    if (target + (end - at) > limit) return 0;
    if (!conversion.escapesTrails) {
      target = putKnownBytes(target, at, end - 2, charset);
      if ((at = stoppedAt) == end) break;
    }
    const point = byteAt(at) < 0x80 ? INVALID : codePointOf(load<u32>(at));
    if (point == INVALID || at + sizeOf(point) > end) {
      target = put(target, byteAt(at++));
      continue;
    }
    const bytes = bytesOf(charset, point);
    if (!bytes && !conversion.lackingAt) conversion.lackingAt = at;
    store<u32>(target, bytes);
    target =
      bytes && !conversion.escapesTrails ? target + countOf(bytes) : putUnusual(target, point, bytes, conversion);
    at += sizeOf(point);
  }
  return target;
}

/**
 * Converts the characters that are marked, or all if `marks` is 0, and writes marks for the encoder if it needs any. Returns
 * the output's length, or NOT_FOUND if the room is too little.
 */
export function toCharset(source: usize, length: usize, marks: usize, conversion: Conversion): i32 {
  let target = (markedEnd = conversion.target);
  for (let end: usize = 0; end < length;) {
    const start = end;
    const mark = marks ? byteAt(marks + start) : INSIDE;
    for (end = marks ? start : length; end < length && byteAt(marks + end) == mark;) end++;
    if (mark != OUTSIDE && mark != DELIMITER) {
      target = putRun(target, source + start, source + end, conversion);
      if (!target) return NOT_FOUND;
      continue;
    }
    if (target + (end - start) > conversion.target + conversion.room) return NOT_FOUND;
    markUpTo(target, INSIDE, conversion);
    copyWords(target, source + start, end - start);
    markUpTo((target += end - start), mark, conversion);
  }
  if (conversion.needsMarks) markUpTo(target, INSIDE, conversion);
  return <i32>(target - conversion.target);
}

function singleEntry(at: usize): usize {
  return SINGLES + 8 * (byteAt(at) & 0x7f);
}

function pairEntry(at: usize): usize {
  return PAIRS + 8 * (((byteAt(at) & 0x7f) << 8) | byteAt(at + 1));
}

/** The second word of an entry has the charset in its upper half, and the text's length in its lowest byte. */
function fillEntry(entry: usize, charset: i32, bytes: u32, count: i32): u32 {
  if (<i32>(load<u16>(entry, 6) & ~(LACKS | IS_INVALID)) != charset) {
    const text = textOfBytes(charset, bytes, count);
    const kind = !text ? LACKS : (text & 0xffffff) == REPLACEMENT_UTF8 ? IS_INVALID : 0;
    store<u32>(entry, text);
    store<u32>(entry, countOf(text) | ((charset | kind) << 16), 4);
  }
  return load<u32>(entry);
}

/** Converts as long as characters are in the tables, are valid, and start before `stop`. */
function putKnownText(target: usize, at: usize, stop: usize, charset: u32): usize {
  while (at < stop) {
    if (byteAt(at) < 0x80) {
      const ascii = min(inline.always(asciiIn(v128.load(at))), stop - at);
      v128.store(target, v128.load(at));
      target += ascii;
      at += ascii;
      continue;
    }
    let entry = inline.always(singleEntry(at));
    if (load<u16>(entry, 6) != charset) {
      entry = inline.always(pairEntry(at));
      if (load<u16>(entry, 6) != charset) break;
      at++;
    }
    store<u32>(target, load<u32>(entry));
    target += load<u8>(entry, 4);
    at++;
  }
  stoppedAt = at;
  return target;
}

/**
 * Converts to UTF-8, and returns its length. That is NOT_FOUND if a character has more than two bytes or is cut short, and
 * with `mustBeValid`, if any is invalid.
 */
export function fromCharset(at: usize, length: usize, output: usize, charset: i32, mustBeValid: bool): i32 {
  const end = at + length;
  let target = output;
  reserveEach(output, length, 3);
  while (at < end) {
    target = putKnownText(target, at, end - 1, charset);
    if ((at = stoppedAt) == end) break;
    if (byteAt(at) < 0x80) {
      target = put(target, byteAt(at++));
      continue;
    }
    let text = fillEntry(singleEntry(at), charset, byteAt(at), 1);
    if (!text && at + 1 < end) text = fillEntry(pairEntry(at), charset, load<u16>(at++), 2);
    if (!text || (mustBeValid && (text & 0xffffff) == REPLACEMENT_UTF8)) return NOT_FOUND;
    store<u32>(target, text);
    target += countOf(text);
    at++;
  }
  return <i32>(target - output);
}
