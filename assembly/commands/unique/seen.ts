// The part of `unique` that is done in turn: a table of the fingerprints that have been seen.
//
// A slot is a fingerprint, or 0. One whose slot is taken gets the next free one. The table does not wrap round, but
// has spare slots after its last, and it ends the memory. So it can double in place.

import { copyWords } from '../../simd/scan';
import { PRINT_SLOT_BYTES, Table } from '../../tables/contract';
import { homeOf } from '../../tables/hash';
import { ALWAYS_KEPT, AS_BEFORE, FRAME_HEAD_BYTES, IF_NEW } from '../contract';

const SLOT: usize = PRINT_SLOT_BYTES;
/** The frames whose slots are fetched together, so that their waits for memory overlap. */
const AHEAD = 32;

/** Exported so that the optimiser keeps the prefetching loads. */
export let fetched: u32 = 0;

function nextFrame(frame: usize): usize {
  return frame + FRAME_HEAD_BYTES + load<usize>(frame);
}

function homeSlot(table: Table, print: usize): usize {
  return table.slots + SLOT * homeOf(load<u32>(print), table.slotCount);
}

/** Adds it, and says whether it is new. The last slot stays free, and one that would need it stops the run. */
function add(table: Table, at: usize): bool {
  let print = v128.load(at);
  if (!v128.any_true(print)) print = i32x4.replace_lane(print, 3, 1);
  let slot = homeSlot(table, at);
  for (let held: v128; v128.any_true((held = v128.load(slot))); slot += SLOT)
    if (!v128.any_true(v128.xor(held, print))) return false;
  v128.store(slot, print);
  table.taken++;
  if (slot + 2 * SLOT >= table.free) table.most = 0;
  return true;
}

/**
 * Copies the records that are to be kept to the table's free end, as long as the table has room. Returns the first frame
 * that it has left. The output ends at `written`, and must end before the frames start.
 */
export function takeFrames(table: Table, frame: usize, end: usize): usize {
  let target = table.free;
  let repeats: usize = 0;
  while (frame < end && table.taken < table.most) {
    let ahead = frame;
    let sum = fetched;
    for (let count = 0; count < AHEAD && ahead < end; count++, ahead = nextFrame(ahead))
      sum += load<u32>(homeSlot(table, ahead + 8)) + load<u32>(homeSlot(table, ahead + 8), 48);
    fetched = sum;
    for (; frame < ahead && table.taken < table.most; frame = nextFrame(frame)) {
      const kind = load<i32>(frame, 4);
      if (kind == IF_NEW) table.keptLast = <i32>inline.always(add(table, frame + 8));
      else if (kind != AS_BEFORE) table.keptLast = <i32>(kind == ALWAYS_KEPT);
      repeats += (<usize>(kind == IF_NEW)) & (<usize>!table.keptLast);
      const length = load<usize>(frame);
      inline.always(copyWords(target, frame + FRAME_HEAD_BYTES, length));
      target += select<usize>(length, 0, table.keptLast);
    }
  }
  table.written = target;
  table.repeats = repeats;
  return frame;
}

/**
 * Gives the table twice the slots, in memory that is 0 up to the new `free`. It goes from the last slot to the first. A
 * fingerprint's new home is twice as far out as its old one, so nearly all move past the slots that are still to do. The
 * few near the start that do not are put by after the table, and added last.
 */
export function doublePrints(table: Table, free: usize): void {
  let putBy = free;
  let slot = table.free;
  table.slotCount *= 2;
  table.free = free;
  table.taken = 0;
  while ((slot -= SLOT) >= table.slots) {
    const print = v128.load(slot);
    if (!v128.any_true(print)) continue;
    v128.store(putBy, print);
    v128.store(slot, i32x4.splat(0));
    if (homeSlot(table, putBy) >= slot) inline.always(add(table, putBy));
    else putBy += SLOT;
  }
  for (; free < putBy; free += SLOT) add(table, free);
}
