// Writes a row of items for each record, with a tab between two. An item that needs its decoded text, such as a route,
// is left as the part that it is made of, for finish.ts.
//
// For speed:
// - A plain host or parameter takes a short way: plain-items.ts.
// - Where all items are decoded alike, whole rows are, so that nothing branches on whether an item has an escape.

import { decodeValue, hasFailed } from '../../coding/value';
import {
  AMPERSAND,
  Cell,
  DEFERRED,
  DELETE,
  ENTRY_END,
  EQUALS,
  GET_DOMAIN,
  GET_HOST,
  GET_NAMES,
  GET_VALUE,
  Getting,
  Item,
  LF,
  NOT_FOUND,
  Pass,
  PERCENT,
  PLUS,
  Rows,
  Search,
  SPACE,
  TAB,
  Table,
  TEXT,
} from '../../contract';
import { cellAt, isBlankRecord, isUrl } from '../../formats/cell';
import { each, equals, LANES } from '../../simd/lanes';
import { reserve, reserveEach } from '../../simd/room';
import { byteAt, find, lowered, put, putEscape, spanAt, structAt } from '../../simd/scan';
import { prepareSqueeze } from '../../simd/squeeze';
import { C1_LEAD, putWithoutControls } from '../../urls/controls';
import { findItem, found, from, to } from '../../urls/items';
import { prepareSeparators } from '../../urls/pairs';
import { putPlainDomain, putPlainHost, putPlainParam } from './plain-items';

// What `copyItem` last found in what it copied.
let hadControl = false;
let hadEscape = false;

function controlsIn(bytes: v128): u32 {
  return i8x16.bitmask(v128.or(i8x16.eq(i8x16.min_u(bytes, each(SPACE - 1)), bytes), equals(bytes, DELETE)));
}

function escapesIn(bytes: v128): u32 {
  return i8x16.bitmask(v128.or(equals(bytes, PERCENT), equals(bytes, PLUS)));
}

/** Two blocks at a time, so that most take one step. */
function copyItem(target: usize, at: usize, end: usize): usize {
  const length = end - at;
  let controls: u32 = 0;
  let escapes: u32 = 0;
  let done: usize = 0;
  do {
    const low = v128.load(at + done);
    const high = v128.load(at + done, LANES);
    v128.store(target + done, low);
    v128.store(target + done, high, LANES);
    const within = <u32>(((<u64>1) << (<u64>min(length - done, 2 * LANES))) - 1);
    controls |= (inline.always(controlsIn(low)) | (inline.always(controlsIn(high)) << 16)) & within;
    escapes |= (inline.always(escapesIn(low)) | (inline.always(escapesIn(high)) << 16)) & within;
    done += 2 * LANES;
  } while (done < length);
  hadControl = controls != 0;
  hadEscape = escapes != 0;
  return target + length;
}

/** Copies the item, with its controls escaped, so that a row stays a row. */
function putByBytes(target: usize, at: usize, end: usize, lowers: bool): usize {
  reserveEach(target, end - at, 3);
  for (; at < end; at++) {
    const byte = byteAt(at);
    target = byte < SPACE || byte == DELETE ? putEscape(target, byte) : put(target, lowers ? lowered(byte) : byte);
  }
  return target;
}

function putItem(target: usize, item: Item, cell: Cell): usize {
  if (item.lowers) return putByBytes(target, from, to, true);
  let end = inline.always(copyItem(target, from, to));
  if (hadControl) end = putByBytes(target, from, to, false);
  if (!item.pass || !hadEscape) return end;
  // Reading what has only just been written is slow.
  end = decodeValue(changetype<Pass>(item.pass), hadControl ? target : from, hadControl ? end : to, target);
  if (hasFailed) cell.flags |= DEFERRED;
  return end;
}

/** An entry for each pair of the query that was found. */
function putList(target: usize, item: Item, cell: Cell): usize {
  for (let at = from, end = to; at < end; at++) {
    const stop = inline.always(find(at, end, AMPERSAND));
    if (stop == at) continue;
    const sign = inline.always(find(at, stop, EQUALS));
    if (item.kind == GET_VALUE) found(min(sign + 1, stop), stop);
    else found(at, sign);
    reserve(target, stop - at);
    target = put(to > from ? putItem(target, item, cell) : target, ENTRY_END);
    at = stop;
  }
  return target;
}

function putAnyItem(target: usize, getting: Getting, item: Item, cell: Cell): usize {
  let end: usize = 0;
  if (item.kind == GET_HOST) end = inline.always(putPlainHost(target, cell));
  else if (item.kind == GET_DOMAIN) end = putPlainDomain(target, cell, changetype<Table>(getting.suffixes));
  else if (item.isPlainParam) end = inline.always(putPlainParam(target, cell, item));
  if (end) return end;
  inline.always(findItem(getting, item, cell, target));
  if (item.kind >= GET_NAMES) return putList(target, item, cell);
  return to > from ? inline.always(putItem(target, item, cell)) : target;
}

function putItems(target: usize, getting: Getting, cell: Cell): usize {
  const hasUrl = inline.always(isUrl(cell));
  for (let place: usize = 0; place < getting.itemCount; place++) {
    const item = structAt<Item>(getting.items, place);
    // An item is no longer than its URL, or the default scheme, until its controls are escaped.
    reserve(target, hasUrl ? max(cell.length, spanAt(getting.defaultScheme, 0).length) : 0);
    target = put(hasUrl ? inline.always(putAnyItem(target, getting, item, cell)) : target, TAB);
  }
  return target;
}

function isLeftOut(getting: Getting, index: usize): bool {
  const record = index - (index % getting.cellsARecord);
  const search = changetype<Search>(getting.search);
  return getting.search != 0 && search.format != TEXT && isBlankRecord(search, record);
}

/** Rows that have only a host, or only a domain, get a loop of their own. */
function putHosts(target: usize, getting: Getting, cells: usize, count: usize, suffixes: Table, isDomain: bool): usize {
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    inline.always(reserve(target, 0));
    let end: usize = 0;
    if (!isUrl(cell) && isLeftOut(getting, index)) continue;
    if (inline.always(isUrl(cell)))
      end = isDomain
        ? inline.always(putPlainDomain(target, cell, suffixes))
        : inline.always(putPlainHost(target, cell));
    target = put(end ? end : putItems(target, getting, cell) - 1, LF);
  }
  return target;
}

/** Returns the rows' end. Some cell is deferred if an item fails a check of its pass; the row has it all the same. */
export function getCells(cells: usize, count: usize, target: usize, getting: Getting): usize {
  const rows = target;
  prepareSqueeze();
  prepareSeparators(v128.load(getting.separators));
  const only = getting.itemCount * getting.cellsARecord == 1 ? structAt<Item>(getting.items, 0).kind : NOT_FOUND;
  const suffixes = changetype<Table>(getting.suffixes);
  if (only == GET_HOST) return inline.always(putHosts(target, getting, cells, count, suffixes, false));
  if (only == GET_DOMAIN) return inline.always(putHosts(target, getting, cells, count, suffixes, true));
  for (let index: usize = 0, left = getting.cellsARecord; index < count; index++) {
    if (!isUrl(cellAt(cells, index)) && isLeftOut(getting, index)) continue;
    target = inline.always(putItems(target, getting, cellAt(cells, index)));
    if (--left) continue;
    put(target - 1, LF);
    left = getting.cellsARecord;
  }
  if (!getting.pass || !count) return target;
  target = decodeValue(changetype<Pass>(getting.pass), rows, target, rows);
  if (hasFailed) cellAt(cells, 0).flags |= DEFERRED;
  return target;
}

/** Copies rows with the controls beyond ASCII escaped. */
export function escapeRows(_cells: usize, _count: usize, target: usize, rows: Rows): usize {
  return putWithoutControls(target, rows.at, rows.end, C1_LEAD);
}
