// Sorts slots by their rows' bytes: the multikey quicksort of Bentley and Sedgewick, four bytes at a time.
//
// A slot's second word caches the row's digit at the current depth, so each row is read once for each depth.
import { Byte, ENTRY_END } from '../contract';
import { LANES } from '../simd/lanes';
import { findAny } from '../simd/scan';
import { WORD } from '../simd/words';
import { ROW_SLOT_BYTES } from './contract';
import { hashIn, rowIn } from './rows';

const SLOT: usize = ROW_SLOT_BYTES;
/** A counted row has its count before it, which makes its first two digits. */
export const COUNT_DEPTH: isize = -8;

/** It picks pivots, so that no order of the input is slow. */
let random: u32 = 1;

/** Nonzero if any of its bytes is the byte. */
function bytesEqual(word: u32, byte: u32): u32 {
  const other = word ^ (byte * 0x01010101);
  return (other - 0x01010101) & ~other & 0x80808080;
}

function endsIn(word: u32): u32 {
  return inline.always(bytesEqual(word, Byte.LF) | bytesEqual(word, ENTRY_END));
}

/** Higher counts come first. What follows a row's end is left out. */
function digitOf(row: usize, depth: isize): u32 {
  if (depth < 0) return ~load<u32>(row - 12 - depth);
  const word = load<u32>(row + depth);
  const ends = inline.always(endsIn(word));
  return bswap<u32>(word & (ends ^ (ends - 1)));
}

function readDigits(from: usize, to: usize, depth: isize): void {
  for (; from < to; from += SLOT) store<u32>(from, inline.always(digitOf(rowIn(from), depth)), 4);
}

/** How many bytes all the rows have in common from a depth on, before any of them ends. Many URLs share dozens. */
function sharedBytes(from: usize, to: usize, depth: isize): isize {
  const first = rowIn(from) + depth;
  let shared = findAny(first, first + WORD, Byte.LF, ENTRY_END, ENTRY_END) - first;
  for (let slot = from + SLOT; slot < to && shared; slot += SLOT) {
    const row = rowIn(slot) + depth;
    let same: u64 = 0;
    for (let at: usize = 0; at < WORD; at += LANES)
      same |= (<u64>i8x16.bitmask(i8x16.eq(v128.load(first + at), v128.load(row + at)))) << (<u64>at);
    shared = min(shared, <usize>ctz(~same));
  }
  return shared;
}

/** Moves the slots whose digit is below a bound to the front, without a branch, and returns their end. */
export function partition(from: usize, to: usize, bound: u64): usize {
  for (let at = from; at < to; at += SLOT) {
    const slot = load<u64>(at);
    store<u64>(at, load<u64>(from));
    store<u64>(from, slot);
    from += SLOT * <usize>(slot >> 32 < bound);
  }
  return from;
}

/** The digits have been read. It calls itself for the two smaller of three parts, so its stack stays low. */
function sortByDigits(from: usize, to: usize, depth: isize, limit: usize): void {
  while (to > from + SLOT && from < limit) {
    random = random * 1664525 + 1013904223;
    const pivot = hashIn(from + SLOT * <usize>((<u64>random * <u64>((to - from) / SLOT)) >> 32));
    const same = partition(from, to, <u64>pivot);
    const greater = partition(same, to, <u64>pivot + 1);
    const goesOn = greater > same + SLOT && same < limit && (depth < 0 || !endsIn(pivot));
    const sameEnd = goesOn ? greater : same;
    const deeper = depth + 4 + (goesOn && depth >= -4 ? sharedBytes(same, sameEnd, depth + 4) : 0);
    readDigits(same, sameEnd, deeper);
    if (sameEnd - same >= max(same - from, to - greater)) {
      sortByDigits(from, same, depth, limit);
      sortByDigits(greater, to, depth, limit);
      from = same;
      to = sameEnd;
      depth = deeper;
      continue;
    }
    sortByDigits(same, sameEnd, deeper, limit);
    if (same - from > to - greater) {
      sortByDigits(greater, to, depth, limit);
      to = same;
    } else {
      sortByDigits(from, same, depth, limit);
      from = greater;
    }
  }
}

/** Rows end in LF or ENTRY_END. Only the slots before `limit` are sure to be in order. `depth` is that of the first digit. */
export function sortSlots(from: usize, to: usize, depth: isize, limit: usize): void {
  readDigits(from, to, depth);
  sortByDigits(from, to, depth, limit);
}
