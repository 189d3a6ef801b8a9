// Records are worked on in three steps, which meet in a list of cells:
//
//   text      1,"a%22b",x          find:    a format says where the chosen fields lie, and unquotes them
//   value        a%22b             code:    a job gives each value a result, and knows no format
//   result       a"b               splice:  the format copies the text, with the results quoted in place
//   output    1,"a""b",x
//
// Each record has one cell for each chosen field, in the order in which they were chosen.

import { BLANK, CELL_WORDS, CHANGED, CR, HAS_VALUE, LF, PRESENT, SPACE, TAB } from '../contract';
import { byteAt, isSame } from '../scan';

@unmanaged
export class Cell {
  /** The text that a result replaces. */
  start: usize;
  end: usize;
  value: usize;
  length: usize;
  result: usize;
  resultLength: usize;
  flags: i32;
}

export const CELL_BYTES: usize = 4 * CELL_WORDS;

/** A chosen field of a format that counts its columns. They are listed from left to right. */
@unmanaged
export class Column {
  number: i32;
  /** Which of a record's cells is its own. */
  slot: usize;
  flags: i32;
}

export const COLUMN_BYTES: usize = 12;

/** What a format needs to find cells, and where it has got to. */
@unmanaged
export class Search {
  /** The next record. */
  at: usize;
  /** The text's end, where an LF stands. */
  end: usize;
  /** The chosen fields, in the format's own layout. Columns end with one that has the number 0. */
  fields: usize;
  cellsARecord: usize;
  separator: i32;
  /** What ends a line. */
  lines: i32;
  /** Free memory for values that are unquoted, and after that for a format's own use. Each holds the text. */
  spare: usize;
  scratch: usize;
}

export function cellAt(cells: usize, index: usize): Cell {
  return changetype<Cell>(cells + index * CELL_BYTES);
}

export function columnAt(at: usize): Column {
  return changetype<Column>(at);
}

export function isLineEnd(byte: i32): bool {
  return byte == LF || byte == CR;
}

export function afterLineEnd(at: usize): usize {
  return at + 1 + <usize>(load<u16>(at) == ((LF << 8) | CR));
}

export function isSpace(byte: i32): bool {
  return byte == SPACE || byte == TAB;
}

export function isBlank(at: usize, end: usize): bool {
  while (at < end && isSpace(byteAt(at))) at++;
  return at == end;
}

export function setValue(cell: Cell, at: usize, end: usize, flags: i32): void {
  cell.value = at;
  cell.length = end - at;
  const blank = (at == end || byteAt(at) <= SPACE) && isBlank(at, end);
  cell.flags = flags | PRESENT | HAS_VALUE | (blank ? BLANK : 0);
}

/** For a field whose text is its value. */
export function setText(cell: Cell, start: usize, end: usize, flags: i32): void {
  cell.start = start;
  cell.end = end;
  inline.always(setValue(cell, start, end, flags));
}

/** A value that stays as it is keeps its spelling. Returns where the next result may go. */
export function setResult(cell: Cell, at: usize, end: usize): usize {
  if (end - at == cell.length && isSame(at, cell.value, cell.length)) return at;
  cell.result = at;
  cell.resultLength = end - at;
  cell.flags |= CHANGED;
  return end;
}

/** The first cell from `index` on that has any of the flags, or `count`. */
export function nextCell(cells: usize, index: usize, count: usize, flags: i32): usize {
  while (index < count && !(cellAt(cells, index).flags & flags)) index++;
  return index;
}
