// The part of `unique` that any thread can do at any time: it puts each record in a frame with its value's fingerprint.

import { Cell, CellFlag } from '../../contract';
import { beforeLineEnd, cellAt, isUrl, recordEnd, recordStart } from '../../formats/cell';
import { Search } from '../../formats/contract';
import { IN_ASCII, ItemSettings } from '../../items/contract';
import { itemAt, OF_FIELD, prepareItems, readItem, splitFor } from '../../items/read';
import { putRow } from '../../items/rows';
import { reserve } from '../../simd/room';
import { copy } from '../../simd/scan';
import { putFingerprint } from '../../tables/hash';
import { ALWAYS_KEPT, FRAME_HEAD_BYTES, IF_NEW } from '../contract';

/** Writes the fingerprint of a cell's value, or of its items if there are any. Those are read after the frame's head. */
function putPrint(frame: usize, settings: ItemSettings, kinds: i32, cell: Cell): void {
  const key = settings.key;
  let at = cell.value;
  let end = at + cell.length;
  if (kinds) at = end = frame + FRAME_HEAD_BYTES;
  if (settings.itemCount > 1 || kinds == OF_FIELD) end = putRow(at, settings, kinds, cell, cell, IN_ASCII) - 1;
  else if (kinds && isUrl(cell)) {
    const item = itemAt(settings, 0);
    splitFor(kinds, settings, cell);
    readItem(settings, item, cell, IN_ASCII, at);
    at = item.at;
    end = item.end;
  }
  inline.always(putFingerprint(frame + 8, key, at, end));
}

/** Whether a record has any of the fields that its items are. */
function hasFields(settings: ItemSettings, record: Cell): bool {
  let flags = 0;
  for (let index: usize = 0; index < settings.itemCount; index++)
    flags |= cellAt(changetype<usize>(record), itemAt(settings, index).slot).flags;
  return (flags & (CellFlag.HAS_VALUE | CellFlag.FIELD_VALUE)) != 0;
}

/** Returns the frames' end. */
export function frameRecords(cells: usize, count: usize, target: usize, settings: ItemSettings): usize {
  const search = changetype<Search>(settings.search);
  const kinds = prepareItems(settings);
  for (let index: usize = 0; index < count; index += search.cellsARecord) {
    const cell = cellAt(cells, index);
    if (cell.flags & CellFlag.DROPPED) continue;
    const start = recordStart(search, index);
    const end = inline.always(recordEnd(search, index));
    const hasValue =
      settings.takesRecords ||
      (cell.flags & (CellFlag.HAS_VALUE | CellFlag.LACKS_URL)) == CellFlag.HAS_VALUE ||
      (kinds == OF_FIELD && hasFields(settings, cell));
    reserve(target, FRAME_HEAD_BYTES);
    store<usize>(target, end - start);
    store<i32>(target, hasValue ? IF_NEW : ALWAYS_KEPT, 4);
    if (settings.takesRecords) putFingerprint(target + 8, settings.key, start, beforeLineEnd(search, start, end));
    else if (hasValue) inline.always(putPrint(target, settings, kinds, cell));
    target = inline.always(copy(target + FRAME_HEAD_BYTES, start, end));
  }
  return target;
}
