// `get --append`: copies each record, with its items as new last columns or members.

import { Byte, Cell, CellFault, CellFlag } from '../../contract';
import { beforeLineEnd, cellAt, noteRecord, recordEnd, recordStart } from '../../formats/cell';
import { JSONL, Search } from '../../formats/contract';
import { widthOf } from '../../formats/csv';
import { afterString, hadEscape, unescape } from '../../formats/json-string';
import { Rows } from '../../items/contract';
import { columnOf, putItems, splitRow } from '../../items/table';
import { reserve } from '../../simd/room';
import { byteAt, copy, fillSet, findInSet, isBlank, isSame, isSpace, put, spanAt } from '../../simd/scan';

/** In a chain, a record no longer lies in the text, and its cell has a place already. */
function noteFault(rows: Rows, cell: Cell, fault: i32, record: usize): void {
  if (record < changetype<Search>(rows.search).end) noteRecord(changetype<usize>(cell), 0, record);
  cell.faults |= fault;
}

function withColumns(target: usize, rows: Rows, cell: Cell, start: usize, end: usize): usize {
  const width = rows.width ? widthOf(rows.format, start, end, rows.separator) : 0;
  if (width > rows.width) noteFault(rows, cell, CellFault.TOO_WIDE, start);
  const separators = 1 + rows.width - min(width, rows.width);
  target = copy(target, start, end);
  reserve(target, separators);
  memory.fill(target, <u8>rows.separator, separators);
  return target + separators;
}

/** For the string from `at` to `end`, which was last read. */
function isItemsName(rows: Rows, at: usize, end: usize, scratch: usize): bool {
  const key = hadEscape ? scratch : at + 1;
  const length = (hadEscape ? unescape(scratch, at + 1, end - 1) : end - 1) - key;
  for (let index: usize = 0; index < rows.columnCount; index++) {
    const name = spanAt(columnOf(rows, index).names, 0);
    if (name.length == length && isSame(name.at, key, length)) return true;
  }
  return false;
}

const STRUCTURE = fillSet(memory.data(16, 16), '"{}');

/** For a valid object. */
function hasItemsKey(rows: Rows, at: usize, end: usize, scratch: usize): bool {
  for (let depth = 0; (at = inline.always(findInSet(at, end, v128.load(STRUCTURE)))) < end;) {
    const start = at;
    if (byteAt(at) != Byte.QUOTE) {
      depth += byteAt(at++) == Byte.OPEN_BRACE ? 1 : -1;
      continue;
    }
    const stop = (at = inline.always(afterString(start)));
    while (isSpace(byteAt(at))) at++;
    if (depth == 1 && byteAt(at) == Byte.COLON && isItemsName(rows, start, stop, scratch)) return true;
  }
  return false;
}

function afterText(start: usize, end: usize): usize {
  while (end > start && isSpace(byteAt(end - 1))) end--;
  return end;
}

/** There is a row for each record that is not dropped. Returns the output's end. */
export function appendRows(cells: usize, count: usize, target: usize, rows: Rows): usize {
  const search = changetype<Search>(rows.search);
  rows.formulas = 0;
  for (let index: usize = 0, at = rows.at, row: usize = 0; index < count; index += search.cellsARecord) {
    const cell = cellAt(cells, index);
    if (cell.flags & CellFlag.DROPPED) continue;
    let start = recordStart(search, index);
    const next = recordEnd(search, index);
    let end = beforeLineEnd(search, start, next);
    at = splitRow(rows, at);
    if (!(cell.flags & (CellFlag.BAD_RECORD | CellFlag.AS_LINE)) && !isBlank(start, end)) {
      if (rows.format == JSONL) {
        if (hasItemsKey(rows, start, end, target)) noteFault(rows, cell, CellFault.HAS_KEY, start);
        end = afterText(start, afterText(start, end) - 1);
        target = copy(target, start, end);
        if (byteAt(end - 1) != Byte.OPEN_BRACE) target = put(target, Byte.COMMA);
      } else {
        target = withColumns(target, rows, cell, start, end);
      }
      target = putItems(target, rows, row);
      start = end;
    }
    target = copy(target, start, next);
    row++;
  }
  return target;
}
