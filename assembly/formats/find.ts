// Lists the cells of some records, in any format.

import { Byte, NO_ENDS, NO_SEPARATOR } from '../contract';
import { byteAt } from '../simd/scan';
import { CELL_BYTES, cellAt, clearCell, recordStart } from './cell';
import { CellFlag, CSV, JSONL, LINES, LOG, Reading, Search, TEXT } from './contract';
import { findCsv } from './csv';
import { cellsOfLine, findJsonl } from './jsonl';
import { findLine, findWholeLines, findWholeValue } from './lines';
import { findLog } from './log';
import { shapeCells } from './shape';
import { readLogEscapes } from './spelling';
import { findInText } from './text/find';

function findRecords(format: i32, search: Search, first: usize, most: usize): usize {
  const perRecord = search.cellsARecord;
  let count: usize = 0;
  while (count + perRecord <= most && search.at < search.end) {
    // A comment can say what the fields are, so it is left to the caller.
    if (format == LOG && byteAt(search.at) == Byte.HASH) break;
    const cells = first + count * CELL_BYTES;
    store<usize>(search.starts + 4 * count, search.at);
    for (let index: usize = 0; index < perRecord; index++) clearCell(cellAt(cells, index));
    let next: usize;
    if (format == LINES) next = inline.always(findLine(search, cells));
    else if (format == CSV) next = inline.always(findCsv(search, cells));
    else if (format == JSONL) next = inline.always(findJsonl(search, cells, most - count));
    else next = inline.always(findLog(search, cells));
    if (format == JSONL && !next) break;
    search.at = next;
    for (let index = perRecord; format == JSONL && index < cellsOfLine; index++)
      store<usize>(search.starts + 4 * (count + index), 0);
    count += format == JSONL ? cellsOfLine : perRecord;
  }
  return count;
}

/** Each format has its own copy of the loop. */
function findIn(format: i32, search: Search, cells: usize, most: usize): usize {
  if (format == CSV) return inline.always(findRecords(CSV, search, cells, most));
  if (format == JSONL) return inline.always(findRecords(JSONL, search, cells, most));
  if (format == LOG) return inline.always(findRecords(LOG, search, cells, most));
  if (search.separator == NO_SEPARATOR && search.lines == NO_ENDS) return findWholeValue(search, cells);
  if (search.separator == NO_SEPARATOR) return findWholeLines(search, cells, most);
  return inline.always(findRecords(LINES, search, cells, most));
}

/** No step is to take a record's other fields for URLs. */
function hideOtherFields(search: Search, cells: usize, count: usize): void {
  for (let index: usize = 0; index < count; index += search.cellsARecord) {
    for (let slot = search.urlsARecord; slot < search.cellsARecord && recordStart(search, index); slot++) {
      const cell = cellAt(cells, index + slot);
      if (cell.flags & CellFlag.BACKSLASHED) search.spare = readLogEscapes(changetype<usize>(cell), 1, search.spare);
      cell.flags =
        (cell.flags & CellFlag.PRESENT) |
        (cell.flags & (CellFlag.HAS_VALUE | CellFlag.FIELD_VALUE) ? CellFlag.FIELD_VALUE : 0);
      cell.faults = 0;
    }
  }
}

/**
 * Fills up to `most` cells from whole records, moves the search on, and returns their count. That is 0 at a log's
 * comment, and at a line of JSON that needs more cells.
 */
export function findCells(search: Search, cells: usize, most: usize): usize {
  const format = search.format;
  if (format == TEXT) return findInText(search, cells, most);
  const count = findIn(format, search, cells, most);
  const reading = search.reading;
  search.at = min(search.at, search.end);
  store<usize>(search.starts + 4 * count, search.at);
  if (search.urlsARecord < search.cellsARecord) hideOtherFields(search, cells, count);
  if (reading & Reading.FINDS_REQUESTS && (!search.hasOnlyUrls || reading & Reading.AS_FORM))
    shapeCells(format, cells, count, reading);
  if (format == LOG && reading & Reading.READS_ESCAPES) search.spare = readLogEscapes(cells, count, search.spare);
  return count;
}
