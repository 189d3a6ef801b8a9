// Questions asked of 16 bytes at once. An answer has 0xFF in each lane where it is yes.

import { PERCENT } from './contract';

export const LANES: usize = 16;
export const HALF: usize = 8;

export function each(byte: i32): v128 {
  return i8x16.splat(<i8>byte);
}

export function equals(bytes: v128, byte: i32): v128 {
  return i8x16.eq(bytes, each(byte));
}

export function lowNibbles(bytes: v128): v128 {
  return v128.and(bytes, each(0x0f));
}

export function highNibbles(bytes: v128): v128 {
  // V8 emulates 8-bit shifts; a 16-bit shift and a mask are cheaper.
  return lowNibbles(i16x8.shr_u(bytes, 4));
}

/** A set of ASCII bytes: lane `byte & 15` has bit `byte >> 4` on for each member. */
export function setOf(word0: i32, word1: i32, word2: i32, word3: i32): v128 {
  return i32x4(word0, word1, word2, word3);
}

export function notIn(set: v128, bytes: v128): v128 {
  const row = i8x16.swizzle(set, lowNibbles(bytes));
  const bitOfNibble = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0);
  return equals(v128.and(row, i8x16.swizzle(bitOfNibble, highNibbles(bytes))), 0);
}

export function isIn(set: v128, byte: i32): bool {
  return !v128.any_true(inline.always(notIn(set, each(byte))));
}

/** The value of each hex digit, and more than 15 for any other byte. */
export function hexValues(bytes: v128): v128 {
  // '0' to '9' move to the top ten values, so that saturation can open a gap below them.
  const topTen = i8x16.add(bytes, each(0xff - 0x39));
  const asDigit = i8x16.sub(i8x16.sub_sat_u(topTen, each(6)), each(0xf0));
  const fromA = i8x16.sub(v128.and(bytes, each(~0x20)), each(0x41));
  return i8x16.min_u(asDigit, i8x16.add_sat_u(fromA, each(10)));
}

/** Lanes with a `%` whose next two bytes have the `hexValues` given. */
export function startsEscape(bytes: v128, first: v128, second: v128): v128 {
  const notHex = v128.and(v128.or(first, second), each(0xf0));
  return equals(v128.or(notHex, v128.xor(bytes, each(PERCENT))), 0);
}

/** The same for the block at `at`, which is read with the two bytes after it. */
export function startsEscapeAt(at: usize): v128 {
  const first = inline.always(hexValues(v128.load(at, 1)));
  const second = inline.always(hexValues(v128.load(at, 2)));
  return inline.always(startsEscape(v128.load(at), first, second));
}

/**
 * Puts zeros after the text, so that looking ahead finds no hex digit and a block can be
 * coded whole. The caller stores the result back at `end`.
 */
export function fence(end: usize): v128 {
  const saved = v128.load(end);
  v128.store(end, each(0));
  return saved;
}
