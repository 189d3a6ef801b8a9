// Records are worked on in three steps, which meet in a list of cells:
//
//   text      1,"a%22b",x          find:    a format says where the chosen fields lie, and unquotes them
//   value        a%22b             code:    a step gives each value a result, and knows no format
//   result       a"b               splice:  the format copies the text, with the results quoted in place
//   output    1,"a""b",x
//
// Each record has one cell for each chosen field, in the order in which they were chosen. A field with several strings
// or URLs has further cells, each at the same place in a further group of as many cells. Those are not PRESENT.

import { Byte, Cell, CellFlag, NO_ENDS, NO_SEPARATOR } from '../contract';
import { byteAt, isBlank, isLineEnd, isSame, isSpace } from '../simd/scan';
import { ChosenColumn, CSV, LINES, Search } from './contract';

export const CELL_BYTES: usize = offsetof<Cell>();
export const COLUMN_BYTES: usize = offsetof<ChosenColumn>();

export function cellAt(cells: usize, index: usize): Cell {
  return changetype<Cell>(cells + index * CELL_BYTES);
}

export function columnAt(at: usize): ChosenColumn {
  return changetype<ChosenColumn>(at);
}

export function setValue(cell: Cell, at: usize, end: usize, flags: i32): void {
  cell.value = at;
  cell.length = end - at;
  const blank = (at == end || byteAt(at) <= Byte.SPACE) && isBlank(at, end);
  cell.flags = flags | CellFlag.PRESENT | CellFlag.HAS_VALUE | (blank ? CellFlag.BLANK : 0);
}

/** For a field whose text is its value. */
export function setText(cell: Cell, start: usize, end: usize, flags: i32): void {
  cell.start = start;
  cell.end = end;
  cell.faults = 0;
  inline.always(setValue(cell, start, end, flags));
}

export function clearCell(cell: Cell): void {
  cell.flags = cell.faults = 0;
}

/** Says something of a record, once its cells are filled. The flag is placed at `at` if the first cell has no place. */
export function noteRecord(cells: usize, flags: i32, at: usize): void {
  const cell = cellAt(cells, 0);
  if (!(cell.flags & CellFlag.HAS_VALUE)) cell.start = at;
  cell.flags |= flags;
}

export function isUrl(cell: Cell): bool {
  return (cell.flags & (CellFlag.HAS_VALUE | CellFlag.NO_URL)) == CellFlag.HAS_VALUE;
}

/** Where a step has several edits, each goes on from the last one's result. */
export function latestText(cell: Cell): usize {
  return select(cell.result, cell.value, cell.flags & CellFlag.CHANGED);
}

export function latestEnd(cell: Cell): usize {
  return latestText(cell) + select(cell.resultLength, cell.length, cell.flags & CellFlag.CHANGED);
}

/** Whether a cell was derived from a part of its parent's value, or by a search of that. */
export function isPart(cell: Cell): bool {
  if (!(cell.flags & CellFlag.DERIVED)) return false;
  const parent = cellAt(cell.parent, 0);
  return (
    cell.end - cell.start < latestEnd(parent) - latestText(parent) ||
    (cell.flags & ~parent.flags & CellFlag.IN_TEXT) != 0
  );
}

/** A value that stays as it is keeps its spelling. Returns where the next result may go. */
export function setResult(cell: Cell, at: usize, end: usize): usize {
  cell.flags &= ~CellFlag.CHANGED;
  if (end - at == cell.length && isSame(at, cell.value, cell.length)) return at;
  cell.result = at;
  cell.resultLength = end - at;
  cell.flags |= CellFlag.CHANGED;
  return end;
}

/** Takes a cell's result back. */
export function revert(cell: Cell): void {
  cell.flags &= ~CellFlag.CHANGED;
}

/** The first cell from `index` on that has any of the flags or of the faults, or `count`. */
export function nextCell(cells: usize, index: usize, count: usize, flags: i32, faults: i32): usize {
  while (index < count && !((cellAt(cells, index).flags & flags) | (cellAt(cells, index).faults & faults))) index++;
  return index;
}

/** Where the record of a cell starts. It is 0 for a further group. */
export function recordStart(search: Search, index: usize): usize {
  return load<usize>(search.starts + 4 * index);
}

/** The index of the next record's first cell. */
export function nextRecord(search: Search, index: usize): usize {
  do index += search.cellsARecord;
  while (!recordStart(search, index));
  return index;
}

export function recordEnd(search: Search, index: usize): usize {
  return recordStart(search, nextRecord(search, index));
}

/** Where a record's text ends. */
export function beforeLineEnd(search: Search, start: usize, end: usize): usize {
  if (search.lines != NO_ENDS && end > start && byteAt(end - 1) == Byte.LF) end--;
  return end - <usize>(search.lines != NO_ENDS && end > start && byteAt(end - 1) == Byte.CR);
}

/** Whether a record is a blank line or, in CSV, a row whose cells are all blank. */
export function isBlankRecord(search: Search, cells: usize, index: usize): bool {
  const cell = cellAt(cells, index);
  // An earlier step of a chain may have left nothing of a line.
  if (search.separator == NO_SEPARATOR && search.format == LINES && cell.flags & CellFlag.BLANK) return true;
  let isQuoted = false;
  for (let at = recordStart(search, index), end = recordEnd(search, index); at < end; at++) {
    const byte = byteAt(at);
    const isStructure = search.format == CSV && (byte == Byte.QUOTE || (byte == search.separator && !isQuoted));
    // A quote that follows the closing one is data.
    if (byte == Byte.QUOTE && (isQuoted = !isQuoted) && byteAt(at - 1) == Byte.QUOTE) return false;
    if (!isStructure && !isSpace(byte) && !isLineEnd(byte)) return false;
  }
  return true;
}

/** The records that were last found whose first cell has none of the flags. */
export function countRecords(cells: usize, count: usize, search: Search, flags: i32): usize {
  let records: usize = 0;
  for (let index: usize = 0; index < count; index += search.cellsARecord)
    records += (<usize>(recordStart(search, index) != 0)) & (<usize>!(cellAt(cells, index).flags & flags));
  return records;
}
