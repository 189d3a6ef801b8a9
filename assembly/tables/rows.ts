// A set of rows, each of which lies somewhere in memory with an LF after it. A slot has a row's address and its hash, or
// is 0. A row whose slot is taken gets the next free one. Its owner may keep more about a row in the bytes before it.
import { LF, ROW_SLOT_BYTES, Table } from '../contract';
import { byteAt, findFar, isSame } from '../simd/scan';
import { hashOf, homeOf } from './hash';

export function rowIn(slot: usize): usize {
  return load<usize>(slot);
}

export function hashIn(slot: usize): u32 {
  return load<u32>(slot, 4);
}

export function fillSlot(table: Table, slot: usize, row: usize, hash: u32): void {
  store<usize>(slot, row);
  store<u32>(slot, hash, 4);
  table.taken++;
}

/** The slot that has the text, or the free one that would get it. */
export function slotFor(table: Table, hash: u32, at: usize, end: usize): usize {
  const slots = table.slots;
  const slotCount = table.slotCount;
  let index = inline.always(homeOf(hash, slotCount));
  while (true) {
    const slot = slots + index * ROW_SLOT_BYTES;
    const row = rowIn(slot);
    if (!row) return slot;
    // The LF of a shorter row differs from the text, so no byte beyond that row is read.
    if (hashIn(slot) == hash && inline.always(isSame(row, at, end - at)) && byteAt(row + (end - at)) == LF) return slot;
    if (++index == slotCount) index = 0;
  }
}

/** The address of the row that has the text, or 0. */
export function lookUpRow(table: Table, at: usize, end: usize): usize {
  const key = table.key;
  return rowIn(inline.always(slotFor(table, inline.always(hashOf(key, at, end)), at, end)));
}

/** Adds the lines of a text that are not empty, each without its first `skipped` bytes, as long as there is room. */
export function indexLines(table: Table, at: usize, end: usize, skipped: usize): void {
  for (let stop = at; at < end && table.taken < table.most; at = stop + 1) {
    stop = findFar(at, end, LF, LF);
    if (stop <= at + skipped) continue;
    const hash = hashOf(table.key, at + skipped, stop);
    const slot = slotFor(table, hash, at + skipped, stop);
    if (!rowIn(slot)) fillSlot(table, slot, at + skipped, hash);
  }
}
