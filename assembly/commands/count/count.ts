// The table of `count`. Each distinct row is copied to its free end, after its count in 64 bits. Where slots lie between
// two rows, a count of 0 stands before them, and after it the address at which the rows go on.

import { Byte } from '../../contract';
import { ROW_HEAD } from '../../items/frames';
import { copyWords, put } from '../../simd/scan';
import { WORD } from '../../simd/words';
import { ROW_SLOT_BYTES, Table } from '../../tables/contract';
import { homeOf } from '../../tables/hash';
import { fillSlot, hashIn, rowIn, slotFor } from '../../tables/rows';

const SLOT: usize = ROW_SLOT_BYTES;
export const COUNT: usize = 8;
/** The rows whose slots are fetched together, so that their waits for memory overlap. */
const AHEAD = 32;

/** Exported so that the optimiser keeps the prefetching loads. */
export let fetchedRows: usize = 0;

function nextFrame(frame: usize): usize {
  return frame + ROW_HEAD + load<usize>(frame);
}

function homeSlot(table: Table, frame: usize): usize {
  return table.slots + SLOT * homeOf(hashIn(frame), table.slotCount);
}

/** Prefetches the slots of the next frames, and then the rows that they are likely to match. Returns the end of those frames. */
function prefetch(table: Table, first: usize, end: usize): usize {
  let sum = fetchedRows;
  let last = first;
  for (let count = 0; count < AHEAD && last < end; count++, last = nextFrame(last))
    sum += rowIn(inline.always(homeSlot(table, last)));
  for (let frame = first; frame < last; frame = nextFrame(frame)) {
    const slot = inline.always(homeSlot(table, frame));
    const row = select(rowIn(slot), frame + ROW_HEAD, hashIn(slot) == hashIn(frame) && rowIn(slot) != 0);
    sum += load<u8>(row - COUNT) + load<u8>(row + min(load<usize>(frame), WORD));
  }
  fetchedRows = sum;
  return last;
}

/** Counts framed rows as long as the table has room, and its free end stays before them. Returns the first that it has left. */
export function countRows(table: Table, frame: usize, end: usize): usize {
  while (frame < end) {
    for (const last = prefetch(table, frame, end); frame < last;) {
      const at = frame + ROW_HEAD;
      const length = load<usize>(frame);
      const slot = inline.always(slotFor(table, hashIn(frame), at, at + length));
      if (!rowIn(slot)) {
        const row = table.free + COUNT;
        if (table.taken >= table.most || row + length + 2 * WORD > frame) return frame;
        inline.always(copyWords(row, at, length));
        store<u64>(table.free, 0);
        table.free = put(row + length, Byte.LF);
        fillSlot(table, slot, row, hashIn(frame));
      }
      const count = rowIn(slot) - COUNT;
      store<u64>(count, load<u64>(count) + 1);
      frame = at + length;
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
