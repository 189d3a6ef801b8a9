// Writes the table of `count` in order, by a sample sort. Some rows of a sample divide all the rows into parts that follow
// one another. Each part fits the processor's cache. Threads share the work in two rounds:
//
//   listRows    then for stretches of the list: findParts
//   groupRows   then for each part: sortPart and writePart

import { Byte, Span } from '../../contract';
import { LANES } from '../../simd/lanes';
import { byteAt, copyWords, findFar, put, putNumber } from '../../simd/scan';
import { ROW_SLOT_BYTES, SAMPLED_ROWS_A_PART, Table } from '../../tables/contract';
import { hashIn, rowIn } from '../../tables/rows';
import { COUNT_DEPTH, partition, sortSlots } from '../../tables/sort';
import { COUNT } from './count';

const SLOT: usize = ROW_SLOT_BYTES;
/** A count's digits and its tab. */
const LONGEST_NUMBER: usize = 21;
/** The rows that seek their parts in step, so that no comparison waits for the one before it. */
const BATCH: usize = 32;
/** The rows whose parts a thread finds at a time. */
const STRETCH: usize = 32768;

/** The address after a row's LF. */
function rowEnd(row: usize): usize {
  return inline.always(findFar(row, usize.MAX_VALUE, Byte.LF, Byte.LF)) + 1;
}

function otherLanes(a: usize, b: usize): u32 {
  return i8x16.bitmask(i8x16.ne(v128.load(a), v128.load(b)));
}

/** 1 if the first row comes after the second, and else 0. Two rows that are not the same differ by the shorter one's LF. */
function isAfter(a: usize, b: usize): usize {
  if (a == b) return 0;
  let same: usize = 0;
  let other: u32;
  while (
    !(other = inline.always(otherLanes(a + same, b + same) | (otherLanes(a + same + LANES, b + same + LANES) << 16)))
  )
    same += 2 * LANES;
  same += ctz(other);
  const first = load<u64>(a - COUNT);
  const second = load<u64>(b - COUNT);
  return (<usize>(first < second)) | ((<usize>(first == second)) & (<usize>(byteAt(a + same) > byteAt(b + same))));
}

/** Lists the rows after which the parts start. The hashes are random, so the first slots are a fair sample. */
function chooseSplitters(table: Table): void {
  const sample = table.splitters;
  const partCount = table.partCount;
  const end = sample + SLOT * SAMPLED_ROWS_A_PART * partCount;
  for (let slot = table.slots, at = sample; at < end; slot += SLOT) {
    store<usize>(at, rowIn(slot));
    if (rowIn(slot)) at += SLOT;
  }
  sortSlots(sample, end, COUNT_DEPTH, end);
  for (let part: usize = 1; part < partCount; part++)
    store<usize>(sample + 4 * part, rowIn(sample + SLOT * SAMPLED_ROWS_A_PART * part));
}

/** Gives each slot of a stretch its row's part in place of a hash, by a binary search. */
export function findParts(table: Table, stretch: Span): void {
  const splitters = table.splitters;
  for (let from = stretch.at, end = from + stretch.length; from < end; from += SLOT * BATCH) {
    const to = min(from + SLOT * BATCH, end);
    for (let step = table.partCount >> 1; step; step >>= 1) {
      for (let slot = from; slot < to; slot += SLOT) {
        const part = <usize>hashIn(slot);
        const splitter = load<usize>(splitters + 4 * (part + step));
        store<u32>(slot, part + step * inline.always(isAfter(rowIn(slot), splitter)), 4);
      }
    }
  }
}

function sortByPart(from: usize, to: usize, firstPart: usize, partCount: usize): void {
  if (partCount == 1) return;
  const half = partCount >> 1;
  const middle = partition(from, to, <u64>(firstPart + half));
  sortByPart(from, middle, firstPart, half);
  sortByPart(middle, to, firstPart + half, half);
}

/**
 * Lists the rows before `end` in the first slots, so it is no hash table after that. Unless it has only one part, `splitters` has
 * room for the slots of a sample, and the table has as many rows.
 */
export function listRows(table: Table, end: usize): void {
  if (table.partCount > 1) chooseSplitters(table);
  // In the order of their addresses, the rows are read several times as fast as in that of the slots.
  for (let at = table.rows, slot = table.slots; at < end;) {
    const isRow = load<u64>(at) != 0;
    if (isRow) store<u64>((slot += SLOT) - SLOT, at + COUNT);
    at = isRow ? inline.always(rowEnd(at + COUNT)) : load<usize>(at + COUNT);
  }
  table.written = 0;
}

/** Gives the span the next stretch of the list, and says whether there is one. */
export function takeStretch(table: Table, stretch: Span): bool {
  const count = min(STRETCH, table.taken - table.written);
  stretch.at = table.slots + SLOT * table.written;
  stretch.length = SLOT * count;
  table.written += count;
  return count > 0;
}

/** Puts the slots in the order of their parts. */
export function groupRows(table: Table): void {
  sortByPart(table.slots, table.slots + SLOT * table.taken, 0, table.partCount);
  table.written = table.splitters = 0;
}

/** Gives the span the slots of the next part, and says whether there is one among the `top` rows. */
export function takePart(table: Table, part: Span, top: usize): bool {
  const first = table.slots + SLOT * table.written;
  if (table.written >= top) return false;
  while (table.written < table.taken && hashIn(table.slots + SLOT * table.written) == hashIn(first)) table.written++;
  part.at = first;
  part.length = table.slots + SLOT * table.written - first;
  return true;
}

/** Sorts a part, and shortens it to the rows that are among the `top`. */
export function sortPart(table: Table, part: Span, top: usize): void {
  const end = part.at + part.length;
  part.length = min(part.length, table.slots + SLOT * top - part.at);
  sortSlots(part.at, end, COUNT_DEPTH, part.at + part.length);
}

/** Takes rows off a part's front, and writes each after its count and a tab, as far as they fit before `limit`. Returns their end. */
export function writePart(part: Span, target: usize, limit: usize): usize {
  for (; part.length; part.at += SLOT, part.length -= SLOT) {
    const row = rowIn(part.at);
    const length = inline.always(rowEnd(row)) - row;
    if (LONGEST_NUMBER + length > limit - target) break;
    target = put(putNumber(target, load<u64>(row - COUNT)), Byte.TAB);
    inline.always(copyWords(target, row, length));
    target += length;
  }
  return target;
}
