// The same questions for 64 bytes, answered with a bit a byte. Bit 0 is the first byte.

import { each, LANES, notInWith } from './lanes';

export const WORD: usize = 64;

/** The bits of four blocks' answers. */
export function wordOf(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = <u32>(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16));
  const high = <u32>(i8x16.bitmask(c) | (i8x16.bitmask(d) << 16));
  return (<u64>low) | ((<u64>high) << 32);
}

export function bitsOf(at: usize, byte: i32): u64 {
  const wanted = each(byte);
  return inline.always(
    wordOf(
      i8x16.eq(v128.load(at), wanted),
      i8x16.eq(v128.load(at, LANES), wanted),
      i8x16.eq(v128.load(at, 2 * LANES), wanted),
      i8x16.eq(v128.load(at, 3 * LANES), wanted),
    ),
  );
}

export function wordOutside(set: v128, at: usize, nibble: v128, bits: v128): u64 {
  return inline.always(
    wordOf(
      notInWith(set, v128.load(at), nibble, bits),
      notInWith(set, v128.load(at, LANES), nibble, bits),
      notInWith(set, v128.load(at, 2 * LANES), nibble, bits),
      notInWith(set, v128.load(at, 3 * LANES), nibble, bits),
    ),
  );
}

/** Lists the place of the lowest of the bits in a slot of two bytes, if there is any, and returns the others. */
export function listPlace(slot: usize, base: usize, bits: u64): u64 {
  store<u16>(slot, base + <usize>ctz(bits));
  return bits & (bits - 1);
}

export function copyWord(target: usize, from: usize): void {
  v128.store(target, v128.load(from));
  v128.store(target, v128.load(from, LANES), LANES);
  v128.store(target, v128.load(from, 2 * LANES), 2 * LANES);
  v128.store(target, v128.load(from, 3 * LANES), 3 * LANES);
}

/** The first `count` bits: none below 0, all from 64 on. */
export function firstBits(count: i32): u64 {
  return select<u64>(~(<u64>0), ((<u64>1) << (<u64>max(count, 0))) - 1, count >= 64);
}

const BIT_OF_LANE = memory.data<u8>([1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128], 16);

function marksOf(spread: v128, bitOfLane: v128, mark: v128): v128 {
  return v128.and(i8x16.eq(v128.and(spread, bitOfLane), bitOfLane), mark);
}

function putMarks(at: usize, marks: v128, fresh: bool): void {
  v128.store(at, fresh ? marks : v128.or(marks, v128.load(at)));
}

/** Adds `mark` to 64 marks wherever a bit is on. `fresh` clears what was there. */
export function addMarks(at: usize, bits: u64, mark: i32, fresh: bool): void {
  const word = i64x2.splat(bits);
  const marks = each(mark);
  const bitOfLane = v128.load(BIT_OF_LANE);
  // Each byte of the word spreads over two lanes, then four, then eight.
  const twos = i8x16.shuffle(word, word, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7);
  const lowFours = v128.shuffle<u16>(twos, twos, 0, 0, 1, 1, 2, 2, 3, 3);
  const highFours = v128.shuffle<u16>(twos, twos, 4, 4, 5, 5, 6, 6, 7, 7);
  const a = v128.shuffle<u32>(lowFours, lowFours, 0, 0, 1, 1);
  const b = v128.shuffle<u32>(lowFours, lowFours, 2, 2, 3, 3);
  const c = v128.shuffle<u32>(highFours, highFours, 0, 0, 1, 1);
  const d = v128.shuffle<u32>(highFours, highFours, 2, 2, 3, 3);
  inline.always(putMarks(at, inline.always(marksOf(a, bitOfLane, marks)), fresh));
  inline.always(putMarks(at + LANES, inline.always(marksOf(b, bitOfLane, marks)), fresh));
  inline.always(putMarks(at + 2 * LANES, inline.always(marksOf(c, bitOfLane, marks)), fresh));
  inline.always(putMarks(at + 3 * LANES, inline.always(marksOf(d, bitOfLane, marks)), fresh));
}

/** The bits after each `on` up to and including the next `off`: the carries of this sum. */
export function carriesOf(on: u64, off: u64, carry: u64): u64 {
  const going = on | ~off;
  return (going + on + carry) ^ going ^ on;
}

export function carryOut(on: u64, off: u64, carries: u64): u64 {
  return (on | (carries & ~off)) >> 63;
}
