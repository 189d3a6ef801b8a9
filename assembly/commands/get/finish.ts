// Makes a route, an extension and the names of a query, once the parts that they are made of have been decoded.

import {
  AMPERSAND,
  Column,
  DASH,
  DOT,
  ENTRY_END,
  GET_EXTENSION,
  GET_NAMES,
  GET_ROUTE,
  LF,
  ROW_SLOT_BYTES,
  Rows,
  SLASH,
  TAB,
} from '../../contract';
import { columnOf, splitRow } from '../../formats/rows';
import { reserve } from '../../simd/room';
import {
  afterLast,
  byteAt,
  copy,
  fillSet,
  find,
  findOutside,
  hexValue,
  isSame,
  put,
  putLowered,
  putText,
} from '../../simd/scan';
import { WORD } from '../../simd/words';
import { rowIn } from '../../tables/rows';
import { sortSlots } from '../../tables/sort';

const UUID_BYTES: usize = 36;
/** Where a UUID has its dashes. */
const UUID_DASHES: u64 = (1 << 8) | (1 << 13) | (1 << 18) | (1 << 23);
const LEAST_HEX_DIGITS: usize = 16;
const DIGITS = fillSet(memory.data(16, 16), '0123456789');
const HEX_DIGITS = fillSet(memory.data(16, 16), '0123456789abcdefABCDEF');

function isUuid(at: usize): bool {
  for (let index: usize = 0; index < UUID_BYTES; index++) {
    const byte = byteAt(at + index);
    if ((UUID_DASHES >> index) & 1 ? byte != DASH : hexValue(byte) < 0) return false;
  }
  return true;
}

/** A tab or an LF follows the path. */
function isId(at: usize, end: usize): bool {
  if (at == end || hexValue(byteAt(at)) < 0) return false;
  if (findOutside(at, v128.load(end - at < LEAST_HEX_DIGITS ? DIGITS : HEX_DIGITS)) == end) return true;
  return end - at == UUID_BYTES && isUuid(at);
}

function putRoute(target: usize, at: usize, end: usize): usize {
  let copied = at;
  while (at < end) {
    const stop = inline.always(find(at, end, SLASH));
    if (inline.always(isId(at, stop))) {
      target = putText(copy(target, copied, at), ':id');
      copied = stop;
    }
    at = stop + 1;
  }
  return copy(target, copied, end);
}

function putExtension(target: usize, at: usize, end: usize, lowers: bool): usize {
  const start = afterLast(at, end, DOT, DOT);
  if (start == at) return target;
  reserve(target, end - start);
  return lowers ? putLowered(target, start, end) : copy(target, start, end);
}

/** It sorts in the room after the longest that the result can be. */
function putNames(target: usize, list: usize, end: usize): usize {
  const slots = target + (end - list) + 2 * WORD;
  let slotsEnd = slots;
  for (let at = list; at < end; at = find(at, end, ENTRY_END) + 1, slotsEnd += ROW_SLOT_BYTES) {
    reserve(slotsEnd, ROW_SLOT_BYTES);
    store<usize>(slotsEnd, at);
  }
  sortSlots(slots, slotsEnd, 0, slotsEnd);
  for (let slot = slots; slot < slotsEnd; slot += ROW_SLOT_BYTES) {
    const at = rowIn(slot);
    const stop = find(at, end, ENTRY_END);
    if (slot == slots) target = copy(target, at, stop);
    else if (!isSame(rowIn(slot - ROW_SLOT_BYTES), at, stop + 1 - at)) target = copy(put(target, AMPERSAND), at, stop);
  }
  return target;
}

function putFinished(target: usize, column: Column): usize {
  if (column.kind == GET_ROUTE) return putRoute(target, column.at, column.end);
  if (column.kind == GET_EXTENSION) return putExtension(target, column.at, column.end, column.lowers != 0);
  if (column.kind == GET_NAMES) return putNames(target, column.at, column.end);
  return copy(target, column.at, column.end);
}

/** Returns the end of the new rows. */
export function finishRows(_cells: usize, _count: usize, target: usize, rows: Rows): usize {
  for (let at = rows.at; at < rows.end; put(target - 1, LF)) {
    at = splitRow(rows, at);
    reserve(target, rows.columnCount);
    for (let index: usize = 0; index < rows.columnCount; index++)
      target = put(putFinished(target, columnOf(rows, index)), TAB);
  }
  return target;
}
