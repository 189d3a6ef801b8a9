// A set of rows, each of which lies somewhere in memory with an LF after it. A slot has a row's address and its hash, or
// is 0. A row whose slot is taken gets the next free one. Its owner may keep more about a row in the bytes before it.
//
// A set that is only looked up has a Bloom filter too, of two bits in one word for each row. So most texts that it lacks
// are turned away from the cache, and with no branch that cannot be predicted.
import { Byte } from '../contract';
import { LANES } from '../simd/lanes';
import { byteAt, findFar, isSame } from '../simd/scan';
import { ROW_SLOT_BYTES, Table } from './contract';
import { hashOf, homeOf, quickHashOf } from './hash';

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

function sameLanes(a: usize, b: usize): u32 {
  return i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b)));
}

/** The LF of a shorter row differs from the text, so no byte far beyond that row is read. */
function hasText(row: usize, at: usize, length: usize): bool {
  const same = <usize>(
    ctz(~(inline.always(sameLanes(row, at)) | (inline.always(sameLanes(row + LANES, at + LANES)) << 16)))
  );
  const isSameText = same >= length || (same == 2 * LANES && isSame(row, at, length));
  return isSameText && byteAt(row + length) == Byte.LF;
}

function filterWord(table: Table, hash: u32): usize {
  return table.filter + 4 * homeOf(hash, table.filterWords);
}

function filterBits(hash: u32): u32 {
  return (1 << hash) | (1 << (hash >> 5));
}

export function addToFilter(table: Table, hash: u32): void {
  store<u32>(filterWord(table, hash), load<u32>(filterWord(table, hash)) | filterBits(hash));
}

/** For a set that has a filter: 0 if it is sure to lack the text, and else 1. */
export function mayHave(table: Table, hash: u32): i32 {
  return <i32>!(inline.always(filterBits(hash)) & ~load<u32>(filterWord(table, hash)));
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
    if (hashIn(slot) == hash && inline.always(hasText(row, at, end - at))) return slot;
    if (++index == slotCount) index = 0;
  }
}

/** For a set that has a filter: the address of the row that has the text, or 0. */
export function lookUpRow(table: Table, hash: u32, at: usize, end: usize): usize {
  return inline.always(mayHave(table, hash)) ? rowIn(slotFor(table, hash, at, end)) : 0;
}

/** Adds the lines of a text that are not empty and start with no tab, each without its first `skipped` bytes, as long as there is room. A table
 * without a key has their quick hashes. */
export function indexLines(table: Table, at: usize, end: usize, skipped: usize): void {
  while (at < end && table.taken < table.most) {
    const row = at + skipped;
    const stop = findFar(at, end, Byte.LF, Byte.LF);
    at = stop + 1;
    if (stop <= row || byteAt(row) == Byte.TAB) continue;
    const hash = table.key ? hashOf(table.key, row, stop) : quickHashOf(row, stop);
    const slot = slotFor(table, hash, row, stop);
    if (!rowIn(slot)) fillSlot(table, slot, row, hash);
    addToFilter(table, hash);
  }
}
