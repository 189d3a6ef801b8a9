// Writes a row of items for each record, and for each of its further URLs, with a tab between two.

import { Byte, Cell, CellFlag } from '../contract';
import { cellAt, isBlankRecord, isUrl, nextCell, recordStart } from '../formats/cell';
import { Search } from '../formats/contract';
import { reserve } from '../simd/room';
import { put, spanAt } from '../simd/scan';
import { splitUrl } from '../urls/split';
import { IN_UNICODE, ItemKind, ItemSettings } from './contract';
import { closeFrame, ROW_HEAD } from './frames';
import { readHost } from './hosts';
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

/** What `putRow` does for a URL whose one item is its host or its domain. */
function putHost(target: usize, settings: ItemSettings, cell: Cell): usize {
  const item = itemAt(settings, 0);
  const start = cell.value;
  const end = start + cell.length;
  const defaultScheme = spanAt(settings.defaultScheme, 0);
  inline.always(splitUrl(cell, start, end, defaultScheme, false));
  inline.always(readHost(settings, item, cell, IN_UNICODE, target));
  return inline.always(putItem(target, item)) + 1;
}

/** For a group of cells whose first is no URL. */
function hasRow(search: Search, cells: usize, index: usize, isFirst: bool, skipsBlank: bool): bool {
  const end = index + search.cellsARecord;
  if (!isFirst) return nextCell(cells, index, end, CellFlag.HAS_VALUE, 0) < end;
  return !(cellAt(cells, index).flags & CellFlag.DROPPED) && !(skipsBlank && isBlankRecord(search, cells, index));
}

function putRows(
  cells: usize,
  count: usize,
  target: usize,
  settings: ItemSettings,
  kinds: i32,
  isOneHost: bool,
): usize {
  const search = changetype<Search>(settings.search);
  const hashKey = settings.hashKey;
  const headBytes: usize = hashKey ? ROW_HEAD : 0;
  let record = cellAt(cells, 0);
  for (let index: usize = 0; index < count; index += search.cellsARecord) {
    const cell = cellAt(cells, index);
    const isFirst = recordStart(search, index) != 0;
    record = select(cell, record, isFirst);
    if (!isUrl(cell) && !hasRow(search, cells, index, isFirst, settings.skipsBlank != 0)) continue;
    const frame = target;
    target += headBytes;
    if (!isOneHost)
      for (let slot: usize = 0; slot < search.urlsARecord; slot++)
        target = inline.always(putRow(target, settings, kinds, record, cellAt(cells, index + slot), IN_UNICODE));
    else if (isUrl(cell)) target = inline.always(putHost(target, settings, cell));
    else target = putRow(target, settings, kinds, record, cell, IN_UNICODE);
    if (hashKey) target = inline.always(closeFrame(frame, target - 1, hashKey));
    else store<u8>(target - 1, Byte.LF);
  }
  return target;
}

type Loop = (cells: usize, count: usize, target: usize, settings: ItemSettings, kinds: i32) => usize;

/** Returns the rows' end. With a `hashKey`, they are in frames. */
export function writeRows(cells: usize, count: usize, target: usize, settings: ItemSettings): usize {
  const kinds = prepareItems(settings);
  const isOneItem = settings.itemCount * changetype<Search>(settings.search).urlsARecord == 1;
  // The commonest job has a copy of the loop to itself, which is small enough for V8 to keep in registers.
  const loop: Loop =
    isOneItem && kinds & ((1 << ItemKind.HOST) | (1 << ItemKind.DOMAIN))
      ? (cells, count, target, settings, kinds) => inline.always(putRows(cells, count, target, settings, kinds, true))
      : (cells, count, target, settings, kinds) => inline.always(putRows(cells, count, target, settings, kinds, false));
  return loop(cells, count, target, settings, kinds);
}
