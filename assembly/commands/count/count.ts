// The table of `count`. Each distinct row is copied to its free end, after its count in 64 bits. Where slots lie between
// two rows, a count of 0 stands before them, and after it the address at which the rows go on.

import { Byte, ROW_SLOT_BYTES, Table } from '../../contract';
import { copyWords, findFar, put, putNumber } from '../../simd/scan';
import { WORD } from '../../simd/words';
import { hashOf, homeOf } from '../../tables/hash';
import { fillSlot, hashIn, rowIn, slotFor } from '../../tables/rows';
import { COUNT_DEPTH, sortSlots } from '../../tables/sort';

const SLOT: usize = ROW_SLOT_BYTES;
const COUNT: usize = 8;
/** A count's digits and its tab. */
const LONGEST_NUMBER: usize = 21;
/** The rows whose slots are fetched together, so that their waits for memory overlap. */
const AHEAD: usize = 32;
/** The end and the hash of each. */
const NEXT = memory.data(8 * <i32>AHEAD, 8);

/** Exported so that the optimiser keeps the prefetching loads. */
export let fetchedRows: usize = 0;

/** Counts rows as long as the table has room, and its free end stays before them. Returns the first that it has left. */
export function countRows(table: Table, at: usize, end: usize): usize {
  const key = table.key;
  while (at < end) {
    let last = NEXT;
    for (let row = at; last < NEXT + 8 * AHEAD && row < end; last += 8) {
      const stop = inline.always(findFar(row, end, Byte.LF, Byte.LF));
      store<usize>(last, stop);
      store<u32>(last, inline.always(hashOf(key, row, stop)), 4);
      row = stop + 1;
    }
    let sum = fetchedRows;
    for (let next = NEXT; next < last; next += 8) {
      const row = rowIn(table.slots + SLOT * homeOf(hashIn(next), table.slotCount));
      sum += load<u8>(row);
    }
    fetchedRows = sum;
    for (let next = NEXT; next < last; next += 8) {
      const stop = load<usize>(next);
      const slot = inline.always(slotFor(table, hashIn(next), at, stop));
      if (!rowIn(slot)) {
        const row = table.free + COUNT;
        if (table.taken >= table.most || row + (stop - at) + 2 * WORD > at) return at;
        copyWords(row, at, stop - at);
        store<u64>(table.free, 0);
        table.free = put(row + (stop - at), Byte.LF);
        fillSlot(table, slot, row, hashIn(next));
      }
      const count = rowIn(slot) - COUNT;
      store<u64>(count, load<u64>(count) + 1);
      at = stop + 1;
    }
  }
  return end;
}

/** Moves to twice as many slots, which are 0 and end at the new `free`. */
export function doubleRows(table: Table, free: usize): void {
  const slotCount = 2 * table.slotCount;
  const slots = free - SLOT * slotCount;
  store<u64>(table.free, 0);
  store<usize>(table.free + COUNT, free);
  for (let old = table.slots; old < table.slots + SLOT * table.slotCount; old += SLOT) {
    if (!rowIn(old)) continue;
    let index = homeOf(hashIn(old), slotCount);
    while (rowIn(slots + SLOT * index)) if (++index == slotCount) index = 0;
    store<u64>(slots + SLOT * index, load<u64>(old));
  }
  table.slots = slots;
  table.slotCount = slotCount;
  table.free = free;
}

/** Leaves the `top` most frequent rows in the first slots, in order. It is no hash table after that. */
export function sortCounts(table: Table, top: usize): void {
  const slots = table.slots;
  let end = slots;
  let highest: u64 = 0;
  // In the order of their addresses, the rows of a part are read in one direction, which is several times as fast.
  for (let at = table.rows; at < table.free;) {
    const count = load<u64>(at);
    highest |= count;
    if (count) store<usize>(end, at + COUNT);
    end += count ? SLOT : 0;
    at = count ? inline.always(findFar(at + COUNT, usize.MAX_VALUE, Byte.LF, Byte.LF)) + 1 : load<usize>(at + COUNT);
  }
  table.taken = min(table.taken, top);
  table.written = 0;
  sortSlots(slots, end, highest >> 32 ? COUNT_DEPTH : COUNT_DEPTH + 4, slots + SLOT * table.taken);
}

/** Writes the next rows at the free end, each after its count and a tab, as far as they fit before `limit`. Returns their end. */
export function writeCounts(table: Table, limit: usize): usize {
  let target = table.free;
  for (; table.written < table.taken; table.written++) {
    const slot = table.slots + SLOT * table.written;
    if (table.written % AHEAD == 0)
      for (let next: usize = 0; next < min(AHEAD, table.taken - table.written); next++)
        fetchedRows += load<u8>(rowIn(slot + SLOT * next) - COUNT) + load<u8>(rowIn(slot + SLOT * next), 56);
    const row = rowIn(slot);
    const length = findFar(row, table.free, Byte.LF, Byte.LF) + 1 - row;
    if (LONGEST_NUMBER + length > limit - target) break;
    target = put(putNumber(target, load<u64>(row - COUNT)), Byte.TAB);
    copyWords(target, row, length);
    target += length;
  }
  return target;
}
