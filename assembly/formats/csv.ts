// The format `csv`: RFC 4180, in which a quote opens a cell only at the cell's start, and is data elsewhere.
// A cell with text after its closing quote is taken as it is written, quotes and all.

import { Byte, Cell, CellFlag, NOT_FOUND } from '../contract';
import { afterLineEnd, byteAt, copy, find, findAny, isDigit, isLineEnd, put } from '../simd/scan';
import { cellAt, COLUMN_BYTES, columnAt, noteRecord, setText, setValue } from './cell';
import { CSV, Reading, Search, UNSPLIT } from './contract';
import { isWanted, nextField } from './further';

/** Whether `closingQuote` last passed a doubled one. */
let hadDoubled = false;

/** For a quoted cell whose inside goes on at `at`. `end` if it never closes. */
function closingQuote(at: usize, end: usize): usize {
  hadDoubled = false;
  while ((at = inline.always(find(at, end, Byte.QUOTE))) + 1 < end && byteAt(at + 1) == Byte.QUOTE) {
    hadDoubled = true;
    at += 2;
  }
  return at;
}

/** The end of the cell that starts at `at`, or NOT_FOUND if its quote never closes. */
export function csvCellEnd(at: usize, end: usize, separator: i32): i32 {
  if (at < end && byteAt(at) == Byte.QUOTE) {
    at = closingQuote(at + 1, end);
    if (at == end) return NOT_FOUND;
  }
  return <i32>findAny(at, end, separator, Byte.LF, Byte.CR);
}

function unquote(search: Search, cell: Cell): void {
  const value = search.spare;
  const end = cell.end - 1;
  let target = value;
  for (let at = cell.start + 1; at < end;) {
    const stop = min(find(at, end, Byte.QUOTE) + 1, end);
    target = copy(target, at, stop);
    at = stop + 1;
  }
  search.spare = target;
  setValue(cell, value, target, CellFlag.QUOTED | CellFlag.SPELLED);
}

function neverCloses(search: Search, cells: usize, quote: usize): usize {
  cellAt(cells, 0).start = quote;
  cellAt(cells, 0).flags = CellFlag.BAD_RECORD;
  return search.end;
}

/** Goes on from a cell's start to the record's end. Only quotes matter there. */
function skipCells(search: Search, cells: usize, at: usize): usize {
  const end = search.end;
  for (
    const start = at;
    byteAt((at = inline.always(findAny(at, end, Byte.QUOTE, Byte.LF, Byte.CR)))) == Byte.QUOTE;
    at++
  ) {
    if (at > start && byteAt(at - 1) != search.separator) continue;
    const closing = closingQuote(at + 1, end);
    if (closing == end) return neverCloses(search, cells, at);
    at = closing;
  }
  return afterLineEnd(at);
}

export function findCsv(search: Search, cells: usize): usize {
  const end = search.end;
  const separator = search.separator;
  let at = search.at;
  if (isLineEnd(byteAt(at))) return afterLineEnd(at);
  const reading = search.reading;
  for (let fields = search.fields, number = 1; columnAt(fields).number || reading & Reading.EVERY_FIELD; number++) {
    let closing: usize = 0;
    if (byteAt(at) == Byte.QUOTE) {
      closing = closingQuote(at + 1, end);
      if (closing == end) return neverCloses(search, cells, at);
    }
    const stop = inline.always(findAny(max(at, closing), end, separator, Byte.LF, Byte.CR));
    const isChosen = columnAt(fields).number == number;
    if (isChosen || (reading & Reading.EVERY_FIELD && inline.always(isWanted(reading, at, stop)))) {
      const cell = isChosen ? cellAt(cells, columnAt(fields).slot) : inline.always(nextField(search, cells));
      inline.always(setText(cell, at, stop, 0));
      cell.earlier = number;
      if (stop == closing + 1 && hadDoubled) unquote(search, cell);
      else if (stop == closing + 1) setValue(cell, at + 1, closing, CellFlag.QUOTED);
      if (isChosen) fields += COLUMN_BYTES;
    }
    if (byteAt(stop) != separator) return afterLineEnd(stop);
    at = stop + 1;
  }
  if (search.reading & Reading.ONE_COLUMN) noteRecord(cells, CellFlag.PASSED_OVER, at);
  return skipCells(search, cells, at);
}

export function needsQuotes(at: usize, end: usize, separator: i32): bool {
  return (
    inline.always(findAny(at, end, separator, Byte.LF, Byte.CR)) < end || inline.always(find(at, end, Byte.QUOTE)) < end
  );
}

/** The same for a cell's new text. In a list, a comma or a semicolon needs quotes unless the line had one without. */
export function needsNewQuotes(cell: Cell, at: usize, end: usize, separator: i32): bool {
  if (separator != UNSPLIT) return inline.always(needsQuotes(at, end, separator));
  const hadNone = findAny(cell.start, cell.end, Byte.COMMA, Byte.SEMICOLON, Byte.COMMA) == cell.end;
  return needsQuotes(at, end, hadNone ? Byte.COMMA : UNSPLIT) || (hadNone && find(at, end, Byte.SEMICOLON) < end);
}

/** Whether a text is digits after a sign, with at most one decimal point or comma. A spreadsheet takes that for no formula. */
export function isNumber(at: usize, end: usize): bool {
  if (byteAt(at) != Byte.DASH && byteAt(at) != Byte.PLUS) return false;
  let points = 0;
  while (++at < end && (isDigit(byteAt(at)) || ((byteAt(at) == Byte.DOT || byteAt(at) == Byte.COMMA) && !points++)));
  return at == end && isDigit(byteAt(end - 1));
}

/** What stands between a cell's quotes. */
export function writeQuoted(target: usize, at: usize, end: usize): usize {
  for (let quote: usize; (quote = inline.always(find(at, end, Byte.QUOTE))) < end; at = quote + 1) {
    target = put(copy(target, at, quote + 1), Byte.QUOTE);
  }
  return inline.always(copy(target, at, end));
}

/** The columns of a record of CSV, or of a line. No quote in it is open. */
export function widthOf(format: i32, at: usize, end: usize, separator: i32): usize {
  let width: usize = 0;
  do {
    at = format == CSV ? <usize>csvCellEnd(at, end, separator) : find(at, end, separator);
    width++;
  } while (at < end && byteAt(at++) == separator);
  return width;
}
