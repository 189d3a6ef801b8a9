// The further cells of the record in hand: for the strings of an array, and for what a job that SKIPS_NOTHING reads as text.
import { cellAt, clearCell, setText } from './cell';
import { Cell, CellFlag, Reading, Search } from './contract';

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
