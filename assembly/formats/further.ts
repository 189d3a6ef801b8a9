// The further cells of the record in hand: for the strings of an array, for EVERY_FIELD, and for what a job that SKIPS_NOTHING reads as text.
import { Byte, Cell, CellFlag } from '../contract';
import { byteAt, fillSet, findAny, findInSet, isAlphanumeric } from '../simd/scan';
import { cellAt, clearCell, setText } from './cell';
import { Reading, Search } from './contract';

/** Those that the record has. If they are more than there is room for, the last are left out, and it has to be read again. */
export let cellsOfRecord: usize = 0;
let mostCells: usize = 0;
/** What stands for a cell that is left out. */
export const SPARE_CELL = changetype<Cell>(memory.data(offsetof<Cell>(), 4));

export function beginRecord(search: Search, cells: usize, most: usize): void {
  mostCells = most;
  for (cellsOfRecord = 0; cellsOfRecord < search.cellsARecord; cellsOfRecord++) clearCell(cellAt(cells, cellsOfRecord));
}

/** The first free cell from an index on that has the same place in its group. */
export function furtherCell(search: Search, cells: usize, index: usize): Cell {
  const perRecord = search.cellsARecord;
  while (index < min(cellsOfRecord, mostCells) && cellAt(cells, index).flags) index += perRecord;
  if (index < cellsOfRecord && cellsOfRecord <= mostCells) return cellAt(cells, index);
  if ((cellsOfRecord += perRecord) > mostCells) return SPARE_CELL;
  for (let next = cellsOfRecord - perRecord; next < cellsOfRecord; next++) clearCell(cellAt(cells, next));
  return cellAt(cells, index);
}

export function addUnread(search: Search, cells: usize, start: usize, end: usize): void {
  if (!(search.reading & Reading.SKIPS_NOTHING)) return;
  const cell = furtherCell(search, cells, cellsOfRecord);
  setText(cell, start, end, 0);
  cell.flags = CellFlag.UNREAD;
}

/** What starts a URL, a link or a spelling of either. */
const SIGNS_OF_URLS = fillSet(memory.data(16, 16), '/?<\\&');

/** Under EVERY_FIELD, whether a step may have something to do in a field. Most are numbers, words and dates. */
export function isWanted(reading: i32, start: usize, end: usize): bool {
  if (reading & Reading.WANTS_ALL) return end > start;
  const plus = reading & Reading.WANTS_PLUSES ? Byte.PLUS : Byte.PERCENT;
  // JSON may spell a `%` with a backslash.
  if (reading & Reading.WANTS_ESCAPES && inline.always(findAny(start, end, Byte.PERCENT, plus, Byte.BACKSLASH)) < end)
    return true;
  if (!(reading & Reading.WANTS_URLS)) return false;
  for (let at = start; at < end && (at = inline.always(findInSet(at, end, v128.load(SIGNS_OF_URLS)))) < end; at++)
    if (byteAt(at) != Byte.SLASH || !isAlphanumeric(byteAt(at - 1))) return true;
  return false;
}

/** The cell for the next such field. */
export function nextField(search: Search, cells: usize): Cell {
  return cellsOfRecord == 1 && !cellAt(cells, 0).flags ? cellAt(cells, 0) : furtherCell(search, cells, cellsOfRecord);
}
