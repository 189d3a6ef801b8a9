// Writes a row of items for each record, with a tab between two.

import { AS_MAPPED, Byte, Cell, CellFlag, ItemKind, ItemSettings, Search } from '../contract';
import { cellAt, isBlankRecord, isUrl } from '../formats/cell';
import { reserve } from '../simd/room';
import { put } from '../simd/scan';
import { itemAt, prepareItems, putItem, readField, readItem, splitFor } from './read';

/** Writes a cell's items, each with a tab after it. `kinds` is what `prepareItems` gave. */
export function putRow(
  target: usize,
  settings: ItemSettings,
  kinds: i32,
  record: Cell,
  cell: Cell,
  spelling: i32,
): usize {
  const hasUrl = inline.always(isUrl(cell));
  if (hasUrl) inline.always(splitFor(kinds, settings, cell));
  for (let place: usize = 0; place < settings.itemCount; place++) {
    const item = itemAt(settings, place);
    inline.always(reserve(target, 0));
    const isField = item.kind == ItemKind.FIELD;
    if (isField) readField(settings, item, record, target);
    else if (hasUrl) inline.always(readItem(settings, item, cell, spelling, target));
    target = put(hasUrl || isField ? inline.always(putItem(target, item)) : target, Byte.TAB);
  }
  return target;
}

/** Returns the rows' end. */
export function writeRows(cells: usize, count: usize, target: usize, settings: ItemSettings): usize {
  const search = changetype<Search>(settings.search);
  const kinds = prepareItems(settings);
  for (let index: usize = 0; index < count; index += search.cellsARecord) {
    const record = cellAt(cells, index);
    if (!isUrl(record) && (record.flags & CellFlag.DROPPED || (settings.skipsBlank && isBlankRecord(search, index))))
      continue;
    for (let slot: usize = 0; slot < search.urlsARecord; slot++)
      target = inline.always(putRow(target, settings, kinds, record, cellAt(cells, index + slot), AS_MAPPED));
    put(target - 1, Byte.LF);
  }
  return target;
}
