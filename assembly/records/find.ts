// Lists the cells of some records, in any format.

import { CSV, HASH, JSONL, LINES, LOG, QUOTED } from '../contract';
import { byteAt } from '../scan';
import { Cell, CELL_BYTES, cellAt, Search } from './cell';
import { csvSource, findCsv } from './csv';
import { jsonSource } from './json-string';
import { findJsonl } from './jsonl';
import { findLine } from './lines';
import { findLog } from './log';

function findIn(format: i32, search: Search, first: usize, most: usize): usize {
  const perRecord = search.cellsARecord;
  let count: usize = 0;
  for (; count + perRecord <= most && search.at < search.end; count += perRecord) {
    // A comment can say what the fields are, so it is left to the caller.
    if (format == LOG && byteAt(search.at) == HASH) break;
    const cells = first + count * CELL_BYTES;
    for (let index: usize = 0; index < perRecord; index++) cellAt(cells, index).flags = 0;
    if (format == LINES) search.at = inline.always(findLine(search, cells));
    else if (format == CSV) search.at = inline.always(findCsv(search, cells));
    else if (format == JSONL) search.at = inline.always(findJsonl(search, cells));
    else search.at = inline.always(findLog(search, cells));
  }
  search.at = min(search.at, search.end);
  return count;
}

/** Fills up to `most` cells from whole records, moves the search on, and returns their count. */
export function findCells(format: i32, search: Search, cells: usize, most: usize): usize {
  if (format == LINES) return inline.always(findIn(LINES, search, cells, most));
  if (format == CSV) return inline.always(findIn(CSV, search, cells, most));
  if (format == JSONL) return inline.always(findIn(JSONL, search, cells, most));
  return inline.always(findIn(LOG, search, cells, most));
}

/** Where in the text a byte of a cell's value stands. */
export function sourceOf(format: i32, cell: Cell, index: usize): usize {
  if (!(cell.flags & QUOTED)) return cell.start + index;
  return format == CSV ? csvSource(cell, index) : jsonSource(cell.start, index);
}
