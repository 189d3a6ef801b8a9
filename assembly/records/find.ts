// Lists the cells of some records, in any format.

import { BACKSLASHED, CSV, FINDS_REQUESTS, HASH, JSONL, LINES, LOG, READS_ESCAPES, Search, TEXT } from '../contract';
import { byteAt } from '../scan';
import { CELL_BYTES, cellAt, nextCell } from './cell';
import { findCsv } from './csv';
import { cellsOfLine, findJsonl } from './jsonl';
import { findLine } from './lines';
import { findLog } from './log';
import { shapeCell } from './shape';
import { readLogEscapes } from './spelling';
import { findInText } from './text';

function findIn(format: i32, search: Search, first: usize, most: usize): usize {
  const perRecord = search.cellsARecord;
  const reading = search.reading;
  let count: usize = 0;
  while (count + perRecord <= most && search.at < search.end) {
    // A comment can say what the fields are, so it is left to the caller.
    if (format == LOG && byteAt(search.at) == HASH) break;
    const cells = first + count * CELL_BYTES;
    for (let index: usize = 0; index < perRecord; index++) cellAt(cells, index).flags = 0;
    let next: usize;
    if (format == LINES) next = inline.always(findLine(search, cells));
    else if (format == CSV) next = inline.always(findCsv(search, cells));
    else if (format == JSONL) next = inline.always(findJsonl(search, cells, most - count));
    else next = inline.always(findLog(search, cells));
    if (format == JSONL && !next) break;
    search.at = next;
    count += format == JSONL ? cellsOfLine : perRecord;
  }
  search.at = min(search.at, search.end);
  if (reading & FINDS_REQUESTS) {
    for (let index: usize = 0; index < count; index++) inline.always(shapeCell(format, cellAt(first, index), reading));
  }
  if (format == LOG && reading & READS_ESCAPES) {
    for (let index: usize = 0; (index = nextCell(first, index, count, BACKSLASHED)) < count; index++)
      readLogEscapes(search, cellAt(first, index));
  }
  return count;
}

/**
 * Fills up to `most` cells from whole records, moves the search on, and returns their count. That is 0 at a log's
 * comment, and at a line of JSON that needs more cells.
 */
export function findCells(format: i32, search: Search, cells: usize, most: usize): usize {
  if (format == TEXT) return findInText(search, cells, most);
  if (format == LINES) return inline.always(findIn(LINES, search, cells, most));
  if (format == CSV) return inline.always(findIn(CSV, search, cells, most));
  if (format == JSONL) return inline.always(findIn(JSONL, search, cells, most));
  return inline.always(findIn(LOG, search, cells, most));
}
