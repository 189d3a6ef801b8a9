// The part of `unique` that any thread can do at any time: it puts each record in a frame with its value's fingerprint.

import { ALWAYS_KEPT, Cell, CellFlag, FRAME_HEAD_BYTES, IF_NEW, IN_ASCII, ItemSettings, Search } from '../../contract';
import { cellAt, isUrl, recordStart } from '../../formats/cell';
import { itemAt, prepareItems, readItem, splitFor } from '../../items/read';
import { putRow } from '../../items/rows';
import { reserve } from '../../simd/room';
import { copy } from '../../simd/scan';
import { putFingerprint } from '../../tables/hash';

/** Writes the fingerprint of a cell's value, or of its items if there are any. Those are read after the frame's head. */
function putPrint(frame: usize, settings: ItemSettings, kinds: i32, cell: Cell): void {
  const key = settings.key;
  let at = cell.value;
  let end = at + cell.length;
  if (kinds) at = end = frame + FRAME_HEAD_BYTES;
  if (settings.itemCount > 1) end = putRow(at, settings, kinds, cell, IN_ASCII) - 1;
  else if (kinds && isUrl(cell)) {
    const item = itemAt(settings, 0);
    splitFor(kinds, settings, cell);
    readItem(settings, item, cell, IN_ASCII, at);
    at = item.at;
    end = item.end;
  }
  inline.always(putFingerprint(frame + 8, key, at, end));
}

/** Returns the frames' end. */
export function frameRecords(cells: usize, count: usize, target: usize, settings: ItemSettings): usize {
  const search = changetype<Search>(settings.search);
  const kinds = prepareItems(settings);
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    const start = recordStart(search, index);
    const end = recordStart(search, index + 1);
    const hasValue = (cell.flags & (CellFlag.HAS_VALUE | CellFlag.TABBED | CellFlag.AMID_TEXT)) == CellFlag.HAS_VALUE;
    reserve(target, FRAME_HEAD_BYTES);
    store<usize>(target, end - start);
    store<i32>(target, hasValue ? IF_NEW : ALWAYS_KEPT, 4);
    if (hasValue) inline.always(putPrint(target, settings, kinds, cell));
    target = inline.always(copy(target + FRAME_HEAD_BYTES, start, end));
  }
  return target;
}
