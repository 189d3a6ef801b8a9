// Questions asked of 16 bytes at once. An answer has 0xFF in each lane where it is yes.
//
// No vector here is a literal. V8 builds a literal anew at each use, in three instructions, even inside a loop.
// One that is loaded from memory costs one, and if it is loaded before the loop it stays in its register. So what a
// hot loop calls takes its constants as arguments.

import { Byte } from '../contract';

export const LANES: usize = 16;
export const HALF: usize = 8;

/** For each byte, a vector of it. */
const SPLATS = memory.data(256 * 16, 64);
for (let byte = 0; byte < 256; byte++) v128.store(byte * 16, i8x16.splat(<i8>byte), SPLATS);

const NIBBLE_BITS = memory.data<u8>([1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0, 0], 16);
/** Sixteen lanes of yes, and as many of no. */
const YES_THEN_NO = memory.data<i64>([-1, -1, 0, 0], 32);

export function each(byte: i32): v128 {
  return v128.load((byte & 0xff) * 16, SPLATS);
}

/** The one literal that is free. */
export function zeros(): v128 {
  return i8x16.splat(0);
}

export function equals(bytes: v128, byte: i32): v128 {
  return i8x16.eq(bytes, inline.always(each(byte)));
}

/** Yes in the first `count` lanes, which may be any number. */
export function firstLanes(count: isize): v128 {
  return v128.load(LANES - min(max(count, 0), LANES), YES_THEN_NO);
}

/** Indexes are below 16, or from 128 on for a zero. The relaxed form, which is one instruction, needs that. */
export function lookUp(table: v128, indexes: v128): v128 {
  return ASC_FEATURE_RELAXED_SIMD ? i8x16.relaxed_swizzle(table, indexes) : i8x16.swizzle(table, indexes);
}

export function choose(answer: v128, ifYes: v128, ifNo: v128): v128 {
  return ASC_FEATURE_RELAXED_SIMD ? i8x16.relaxed_laneselect(ifYes, ifNo, answer) : v128.bitselect(ifYes, ifNo, answer);
}

export function nibbleMask(): v128 {
  return each(0x0f);
}

export function highNibbles(bytes: v128, mask: v128): v128 {
  // V8 emulates 8-bit shifts; a 16-bit shift and a mask are cheaper.
  return v128.and(i16x8.shr_u(bytes, 4), mask);
}

/** A set of ASCII bytes: lane `byte & 15` has bit `byte >> 4` on for each member. */
export function setOf(word0: i32, word1: i32, word2: i32, word3: i32): v128 {
  return i32x4(word0, word1, word2, word3);
}

export function nibbleBits(): v128 {
  return v128.load(NIBBLE_BITS);
}

/** `notIn` for a hot loop, which has `nibbleMask` and `nibbleBits` at hand. */
export function notInWith(set: v128, bytes: v128, mask: v128, bits: v128): v128 {
  const row = lookUp(set, v128.and(bytes, mask));
  return i8x16.eq(v128.and(row, lookUp(bits, inline.always(highNibbles(bytes, mask)))), zeros());
}

export function notIn(set: v128, bytes: v128): v128 {
  return inline.always(notInWith(set, bytes, nibbleMask(), nibbleBits()));
}

export function isIn(set: v128, byte: i32): bool {
  return !v128.any_true(inline.always(notIn(set, each(byte))));
}

/**
 * `hexValues` for a hot loop. `0` to `9` move to the top ten values, so that saturation can open a gap below them.
 * The constants are those that `hexValues` passes.
 */
export function hexValuesWith(
  bytes: v128,
  toTopTen: v128,
  six: v128,
  high: v128,
  caseBit: v128,
  smallA: v128,
  ten: v128,
): v128 {
  const asDigit = i8x16.sub(i8x16.sub_sat_u(i8x16.add(bytes, toTopTen), six), high);
  return i8x16.min_u(asDigit, i8x16.add_sat_u(i8x16.sub(v128.or(bytes, caseBit), smallA), ten));
}

export const TO_TOP_TEN = 0xff - 0x39;
export const HIGH_NIBBLE = 0xf0;
export const CASE_BIT = 0x20;
export const SMALL_A = 0x61;

/** The value of each hex digit, and more than 15 for any other byte. */
export function hexValues(bytes: v128): v128 {
  return inline.always(
    hexValuesWith(bytes, each(TO_TOP_TEN), each(6), each(HIGH_NIBBLE), each(CASE_BIT), each(SMALL_A), each(10)),
  );
}

/** Lanes with a `%` whose next two bytes have the `hexValues` given. */
export function startsEscape(bytes: v128, first: v128, second: v128, high: v128, percent: v128): v128 {
  return i8x16.eq(v128.or(v128.and(v128.or(first, second), high), v128.xor(bytes, percent)), zeros());
}

/** The same for the block at `at`, which is read with the two bytes after it. */
export function startsEscapeAt(at: usize): v128 {
  const first = inline.always(hexValues(v128.load(at, 1)));
  const second = inline.always(hexValues(v128.load(at, 2)));
  return inline.always(startsEscape(v128.load(at), first, second, each(HIGH_NIBBLE), each(Byte.PERCENT)));
}

/**
 * Puts zeros after the text, so that looking ahead finds no hex digit and a block can be
 * coded whole. The caller stores the result back at `end`.
 */
export function fence(end: usize): v128 {
  const saved = v128.load(end);
  v128.store(end, zeros());
  return saved;
}
