// Sorts a query's pairs by the bytes of their decoded names: a stable sort of their addresses, by insertion or by merging.
// Names are decoded as they are compared, so a pair takes eight bytes of memory whatever it holds.

import { Byte } from '../contract';
import { isIn, LANES, nibbleBits, nibbleMask, notIn } from '../simd/lanes';
import { reserve } from '../simd/room';
import { byteAt, copy, copyWords, fillSet, findInSet, put } from '../simd/scan';
import { bitsOf, firstBits, WORD, wordOutside } from '../simd/words';
import { nameByte, step } from '../urls/names';

const ADDRESS: usize = 4;
/** What `copy` may write past its end. */
const SLACK: usize = 5 * LANES;
const FEW_PAIRS: usize = 16;

/** What ends a name, or makes its bytes other than they stand. The separators are added to them. */
const SPECIAL = fillSet(memory.data(16, 16), '=%+');

// The query in progress.
let separatorSet = i8x16.splat(0);
let specialSet = i8x16.splat(0);
let queryEnd: usize = 0;

function endsName(at: usize): bool {
  return at >= queryEnd || byteAt(at) == Byte.EQUALS || inline.always(isIn(separatorSet, byteAt(at)));
}

function isBeforeOnceDecoded(a: usize, b: usize): bool {
  while (!endsName(b)) {
    if (endsName(a)) return true;
    const first = inline.always(nameByte(a, queryEnd));
    a += step;
    const second = inline.always(nameByte(b, queryEnd));
    b += step;
    if (first != second) return first < second;
  }
  return false;
}

/** A bit for each of the first sixteen places at which both names have a plain byte. */
function plainInBoth(a: usize, b: usize, special: v128): i32 {
  return i8x16.bitmask(
    v128.and(inline.always(notIn(special, v128.load(a))), inline.always(notIn(special, v128.load(b)))),
  );
}

/** The number of plain bytes that both names start with, up to sixteen. */
function sameLength(a: usize, b: usize, plain: i32): usize {
  return ctz(~(plain & i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b)))));
}

/** Most names differ in a plain byte of their first sixteen. For any others this is false. */
export function isSurelyBefore(a: usize, b: usize, special: v128): bool {
  const plain = inline.always(plainInBoth(a, b, special));
  const same = inline.always(sameLength(a, b, plain));
  return <bool>((plain >> (<i32>same)) & (<i32>(byteAt(a + same) < byteAt(b + same))));
}

function isBefore(a: usize, b: usize): bool {
  const plain = inline.always(plainInBoth(a, b, specialSet));
  const same = inline.always(sameLength(a, b, plain));
  const isTelling = (plain >> (<i32>same)) & (<i32>(max(a, b) + same < queryEnd));
  if (isTelling) return byteAt(a + same) < byteAt(b + same);
  return isBeforeOnceDecoded(a + same, b + same);
}

function begin(end: usize, separators: v128): void {
  separatorSet = separators;
  specialSet = v128.or(separators, v128.load(SPECIAL));
  queryEnd = end;
}

function merge(from: usize, middle: usize, end: usize, target: usize): void {
  for (let left = from, right = middle; left < middle || right < end; target += ADDRESS) {
    const takesRight = left == middle || (right < end && isBefore(load<usize>(right), load<usize>(left)));
    store<usize>(target, load<usize>(takesRight ? right : left));
    if (takesRight) right += ADDRESS;
    else left += ADDRESS;
  }
}

/** Returns the address of the sorted list: that of `list` or of `other`. */
function sortList(list: usize, other: usize, bytes: usize): usize {
  for (let run = ADDRESS; run < bytes; run *= 2) {
    for (let at: usize = 0; at < bytes; at += 2 * run) {
      merge(list + at, list + min(at + run, bytes), list + min(at + 2 * run, bytes), other + at);
    }
    const sorted = other;
    other = list;
    list = sorted;
  }
  return list;
}

/** Whether a pair of the query that was last listed is empty, or follows another separator than the joint. */
let isUntidy = false;

/** Lists the start of each pair that is not empty, and returns the list's end. */
function listPairs(list: usize, at: usize, end: usize, separators: v128, joint: i32): usize {
  const nibble = nibbleMask();
  const bits = nibbleBits();
  let untidy: u64 = <u64>(at < end && inline.always(isIn(separators, byteAt(end - 1))));
  for (let follows: u64 = 1; at < end; at += WORD) {
    inline.always(reserve(list, ADDRESS * WORD));
    const within = inline.always(firstBits(<i32>min(end - at, WORD)));
    const stops = ~inline.always(wordOutside(separators, at, nibble, bits));
    const starts = ((stops << 1) | follows) & within;
    untidy |= (starts & stops) | (stops & within & ~inline.always(bitsOf(at, joint)));
    follows = stops >> 63;
    let pairs = starts & ~stops;
    let slot = list;
    list += ADDRESS * <usize>popcnt(pairs);
    // Four at a time, wanted or not: a loop over exactly the bits is mispredicted.
    do {
      pairs = listAddress(
        slot + 12,
        at,
        listAddress(slot + 8, at, listAddress(slot + 4, at, listAddress(slot, at, pairs))),
      );
      slot += 4 * ADDRESS;
    } while (pairs);
  }
  isUntidy = untidy != 0;
  return list;
}

function listAddress(slot: usize, base: usize, bits: u64): u64 {
  store<usize>(slot, base + <usize>ctz(bits));
  return bits & (bits - 1);
}

/** Returns whether any pair has moved. */
function sortByInsertion(list: usize, end: usize): bool {
  let moved: usize = 0;
  for (let next = list + ADDRESS; next < end; next += ADDRESS) {
    const pair = load<usize>(next);
    let at = next;
    for (; at > list && inline.always(isBefore(pair, load<usize>(at - ADDRESS))); at -= ADDRESS)
      store<usize>(at, load<usize>(at - ADDRESS));
    store<usize>(at, pair);
    moved |= next - at;
  }
  return moved != 0;
}

/**
 * Writes the pairs of a query in order, without the empty ones, and returns their end. It works in the room after them. It
 * may return 0 where they are in order already.
 */
export function putSorted(target: usize, query: usize, end: usize, separators: v128, joint: i32): usize {
  let list = max(target + (end - query), end) + SLACK;
  inline.always(reserve(list, 0));
  inline.always(begin(end, separators));
  const bytes = inline.always(listPairs(list, query, end, separators, joint)) - list;
  if (bytes > FEW_PAIRS * ADDRESS) {
    reserve(list, 2 * bytes);
    list = sortList(list, list + bytes, bytes);
  } else if (!inline.always(sortByInsertion(list, list + bytes)) && !isUntidy) {
    return 0;
  }
  for (let offset: usize = 0; offset < bytes; offset += ADDRESS) {
    const pair = load<usize>(list + offset);
    const length = inline.always(findInSet(pair, end, separators)) - pair;
    inline.always(copyWords(target, pair, length));
    target = put(target + length, joint);
  }
  return target - <usize>(bytes > 0);
}

/** The same in place, for a query that ends the output. */
export function sortQuery(query: usize, end: usize, separators: v128, joint: i32): usize {
  const moved = end + 2 * SLACK;
  const sortedEnd = putSorted(query, moved, copy(moved, query, end), separators, joint);
  return sortedEnd ? sortedEnd : end;
}
