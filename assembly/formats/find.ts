// Lists the cells of some records, in any format.

import { Byte, Cell, CellFlag, NO_ENDS, NO_SEPARATOR, NOT_FOUND } from '../contract';
import { byteAt, findAny, isLineEnd, isSame, spanAt } from '../simd/scan';
import { CELL_BYTES, cellAt, recordStart, setText } from './cell';
import { CSV, JSONL, LINES, LOG, Reading, Search, TEXT } from './contract';
import { findCsv, widthOf } from './csv';
import { addUnread, beginRecord, cellsOfRecord } from './further';
import { findJsonl } from './jsonl';
import { findLine, findWholeLines, findWholeValue, hasInnerTab } from './lines';
import { afterUnwanted, findLog, isLogLine } from './log';
import { forgetSources, readLogEscapes } from './spelling';
import { findInText } from './text/find';
import { TextSearch } from './text/search';

/** Whether a URL may lie in no cell of a record, or in more than one. Those of JSON that can be read say so themselves. */
function isUnread(format: i32, search: Search, record: Cell, end: usize): bool {
  if (record.flags & (CellFlag.BAD_RECORD | (format == JSONL ? 0 : CellFlag.PASSED_OVER))) return true;
  return search.width != 0 && widthOf(format, search.at, end, search.separator) > search.width;
}

function repeatsHeader(search: Search): bool {
  const header = spanAt(search.header, 0);
  const end = search.at + header.length;
  return end <= search.end && isLineEnd(byteAt(end)) && isSame(search.at, header.at, header.length);
}

function takeAsLine(search: Search, cells: usize, most: usize): void {
  const end = findAny(search.at, search.end, Byte.LF, Byte.CR, Byte.CR);
  beginRecord(search, cells, most);
  setText(cellAt(cells, 0), search.at, end, CellFlag.AS_LINE | (hasInnerTab(search.at, end) ? CellFlag.TABBED : 0));
}

/** Makes one record that is DROPPED of the lines whose status is not wanted, if such lines come next. */
function dropsByStatus(search: Search, cells: usize): bool {
  const statuses = search.statuses;
  let lines: usize = 0;
  let at = search.at;
  for (let next: usize = 0; at < search.end && (next = inline.always(afterUnwanted(at, statuses))); at = next) lines++;
  if (!lines) return false;
  search.at = min(at, search.end);
  search.skipped += lines - 1;
  cellAt(cells, 0).flags = CellFlag.DROPPED;
  return true;
}

function findRecords(format: i32, search: Search, first: usize, most: usize): usize {
  const perRecord = search.cellsARecord;
  const skipsNothing = search.reading & Reading.SKIPS_NOTHING;
  let count: usize = 0;
  while (count + perRecord <= most && search.at < search.end) {
    // A comment can say what the fields are, so it is left to the caller.
    if (format == LOG && byteAt(search.at) == Byte.HASH) break;
    if (format <= CSV && search.header && inline.always(repeatsHeader(search))) break;
    const cells = first + count * CELL_BYTES;
    store<usize>(search.starts + 4 * count, search.at);
    inline.always(beginRecord(search, cells, most - count));
    if (format == LOG && search.statuses && dropsByStatus(search, cells)) {
      count += perRecord;
      continue;
    }
    let next: usize;
    if (format == LINES) next = inline.always(findLine(search, cells));
    else if (format == CSV) next = inline.always(findCsv(search, cells));
    else if (format == JSONL) next = inline.always(findJsonl(search, cells, most - count));
    else next = inline.always(findLog(search, cells));
    next = min(next, search.end);
    const isUnfit = format == LOG ? !isLogLine : format == JSONL && (cellAt(cells, 0).flags & CellFlag.BAD_RECORD) != 0;
    if (isUnfit && search.reading & Reading.FALLS_BACK) takeAsLine(search, cells, most - count);
    if (skipsNothing && isUnread(format, search, cellAt(cells, 0), next)) addUnread(search, cells, search.at, next);
    if (count + cellsOfRecord > most) return count ? count : NOT_FOUND;
    search.at = next;
    for (let index = perRecord; index < cellsOfRecord; index++) store<usize>(search.starts + 4 * (count + index), 0);
    count += cellsOfRecord;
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
 * comment or a repeated header, and NOT_FOUND at a record that needs more cells.
 */
export function findCells(search: Search, cells: usize, most: usize): usize {
  const format = search.format;
  forgetSources();
  search.skipped = 0;
  if (format == TEXT) return findInText(changetype<TextSearch>(search), cells, most);
  const count = findIn(format, search, cells, most);
  if (count == <usize>NOT_FOUND) return count;
  search.at = min(search.at, search.end);
  store<usize>(search.starts + 4 * count, search.at);
  if (search.urlsARecord < search.cellsARecord) hideOtherFields(search, cells, count);
  return count;
}
