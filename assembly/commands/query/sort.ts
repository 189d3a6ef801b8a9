// Sorts a query's pairs by the bytes of their decoded names: a merge sort, which is stable, of their addresses.
// Names are decoded as they are compared, so a pair takes eight bytes of memory whatever it holds.

import { EQUALS } from '../../contract';
import { LANES } from '../../simd/lanes';
import { reserve } from '../../simd/room';
import { byteAt, copy, findInSet, put } from '../../simd/scan';
import { nameByte, step } from '../../urls/names';

const ADDRESS: usize = 4;
/** What `copy` may write past its end. */
const SLACK: usize = 4 * LANES;

/** In the copy that is sorted, `joint` follows every pair. */
function isBefore(a: usize, b: usize, joint: i32): bool {
  while (byteAt(b) != joint && byteAt(b) != EQUALS) {
    if (byteAt(a) == joint || byteAt(a) == EQUALS) return true;
    const first = inline.always(nameByte(a, usize.MAX_VALUE));
    a += step;
    const second = inline.always(nameByte(b, usize.MAX_VALUE));
    b += step;
    if (first != second) return first < second;
  }
  return false;
}

function merge(from: usize, middle: usize, end: usize, target: usize, joint: i32): void {
  for (let left = from, right = middle; left < middle || right < end; target += ADDRESS) {
    const takesRight = left == middle || (right < end && isBefore(load<usize>(right), load<usize>(left), joint));
    store<usize>(target, load<usize>(takesRight ? right : left));
    if (takesRight) right += ADDRESS;
    else left += ADDRESS;
  }
}

/** Returns the address of the sorted list: that of `list` or of `other`. */
function sortList(list: usize, other: usize, bytes: usize, joint: i32): usize {
  for (let run = ADDRESS; run < bytes; run *= 2) {
    for (let at: usize = 0; at < bytes; at += 2 * run) {
      merge(list + at, list + min(at + run, bytes), list + min(at + 2 * run, bytes), other + at, joint);
    }
    const sorted = other;
    other = list;
    list = sorted;
  }
  return list;
}

/** Sorts a query in place, drops its empty pairs, and returns its end. It works in the room after it. */
export function sortQuery(query: usize, end: usize, separators: v128, joint: i32): usize {
  let pairs = end + SLACK;
  const list = pairs + (end - query) + 2 * SLACK;
  let bytes: usize = 0;
  for (let at = query; at < end; at++) {
    const stop = findInSet(at, end, separators);
    if (stop == at) continue;
    reserve(list, 2 * (bytes + ADDRESS));
    store<usize>(list + bytes, pairs);
    bytes += ADDRESS;
    pairs = put(copy(pairs, at, stop), joint);
    at = stop;
  }
  const sorted = sortList(list, list + bytes, bytes, joint);
  let target = query;
  for (let offset: usize = 0; offset < bytes; offset += ADDRESS) {
    const pair = load<usize>(sorted + offset);
    target = copy(offset ? put(target, joint) : target, pair, findInSet(pair, pairs, separators));
  }
  return target;
}
