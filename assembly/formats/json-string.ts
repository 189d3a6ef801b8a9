// JSON's strings: RFC 8259, section 7.

import { Byte } from '../contract';
import { each, equals, LANES } from '../simd/lanes';
import { byteAt, copy, find, hexPair, put, putHexPair } from '../simd/scan';
import { putUtf8 } from '../coding/utf8';

/** Pairs of the letter after a backslash, and the byte that it stands for. */
const SHORT_ESCAPES = memory.data<u8>([
  0x22, 0x22, 0x5c, 0x5c, 0x62, 8, 0x66, 12, 0x6e, 10, 0x72, 13, 0x74, 9, 0x2f, 0x2f,
]);
const SHORT_ESCAPE_COUNT: usize = 8;
const LETTER_U = 0x75;
export const REPLACEMENT = 0xfffd;

/** What the last string that was read had in it. */
export let hadEscape = false;
export let hadLoneSurrogate = false;

/** The other half of the pair that has `byte` on the `side` given; negative if none has. */
function shortEscape(byte: i32, side: usize): i32 {
  for (let pair = SHORT_ESCAPES; pair < SHORT_ESCAPES + 2 * SHORT_ESCAPE_COUNT; pair += 2) {
    if (byteAt(pair + side) == byte) return byteAt(pair + 1 - side);
  }
  return -1;
}

/** The code unit of the `\uXXXX` at `at`; negative if there is none. */
export function unitAt(at: usize): i32 {
  return byteAt(at) == Byte.BACKSLASH && byteAt(at + 1) == LETTER_U ? (hexPair(at + 2) << 8) | hexPair(at + 4) : -1;
}

/** The first quote, backslash or control, or an address from `end` on. */
function findSpecial(at: usize, end: usize): usize {
  for (; at < end; at += LANES) {
    const bytes = v128.load(at);
    const controls = i8x16.eq(i8x16.min_u(bytes, each(Byte.SPACE - 1)), bytes);
    const found = i8x16.bitmask(v128.or(v128.or(equals(bytes, Byte.QUOTE), equals(bytes, Byte.BACKSLASH)), controls));
    if (found) return at + ctz(found);
  }
  return at;
}

/** The address after the string whose opening quote is at `at`; 0 if it is not valid. A line end follows somewhere. */
export function afterString(at: usize): usize {
  hadEscape = false;
  for (at++; byteAt((at = inline.always(findSpecial(at, usize.MAX_VALUE)))) == Byte.BACKSLASH; at += 2) {
    hadEscape = true;
    if (unitAt(at) < 0 && shortEscape(byteAt(at + 1), 0) < 0) return 0;
  }
  return byteAt(at) == Byte.QUOTE ? at + 1 : 0;
}

/** The length of the escape that `readEscape` last read. */
export let escapeLength: usize = 0;

/** The code point of a valid escape, or of two that are a surrogate pair. */
export function readEscape(at: usize): i32 {
  const unit = unitAt(at);
  escapeLength = unit < 0 ? 2 : 6;
  if (unit < 0) return shortEscape(byteAt(at + 1), 0);
  if ((unit & 0xf800) != 0xd800) return unit;
  const second = unitAt(at + 6);
  if (unit < 0xdc00 && second >> 10 == 0xdc00 >> 10) {
    escapeLength = 12;
    return 0x10000 + ((unit & 0x3ff) << 10) + (second & 0x3ff);
  }
  hadLoneSurrogate = true;
  return REPLACEMENT;
}

/** Writes the UTF-8 of a valid string's inside, which is never longer. */
export function unescape(target: usize, at: usize, end: usize): usize {
  hadLoneSurrogate = false;
  for (let stop: usize; (stop = find(at, end, Byte.BACKSLASH)) < end; at = stop + escapeLength) {
    target = putUtf8(copy(target, at, stop), readEscape(stop));
  }
  return copy(target, at, end);
}

/** Writes a string's inside, with only the escapes that JSON requires. */
export function writeString(target: usize, at: usize, end: usize): usize {
  for (let stop: usize; (stop = inline.always(findSpecial(at, end))) < end; at = stop + 1) {
    const letter = shortEscape(byteAt(stop), 1);
    target = put(put(copy(target, at, stop), Byte.BACKSLASH), letter < 0 ? LETTER_U : letter);
    if (letter < 0) target = putHexPair(putHexPair(target, 0, 0x61), byteAt(stop), 0x61);
  }
  return inline.always(copy(target, at, end));
}
