// Writes rows of items as lines of tabs, of CSV or of JSON. A row with lists gives a line for each of their entries.

import { validUtf8Length } from '../coding/utf8';
import { Byte, ENTRY_END } from '../contract';
import { CSV, JSONL } from '../formats/contract';
import { isNumber, needsQuotes, writeQuoted } from '../formats/csv';
import { writeString } from '../formats/json-string';
import { writeLineField } from '../formats/lines';
import { byteAt, copy, find, findAny, isAmong, put, putEscape, putSpan, putText, spanAt, structAt } from '../simd/scan';
import { Column, ItemKind, Rows } from './contract';

export function columnOf(rows: Rows, index: usize): Column {
  return structAt<Column>(rows.columns, index);
}

/** Whether its text is a list, with an entry for each pair. */
function isOfPairs(column: Column): bool {
  return column.kind >= ItemKind.NAME;
}

/** Gives each column its text, and returns the next row. */
export function splitRow(rows: Rows, at: usize): usize {
  const end = rows.end;
  for (let index: usize = 0; index < rows.columnCount; index++) {
    const column = columnOf(rows, index);
    const stop = inline.always(findAny(at, end, Byte.TAB, Byte.LF, Byte.LF));
    column.at = min(at, stop);
    column.end = stop;
    at = stop + 1;
  }
  return at;
}

/** JSON can hold only text, so a byte that is not UTF-8 becomes an escape. */
function putJsonText(target: usize, at: usize, end: usize): usize {
  for (let stop: usize; (stop = at + validUtf8Length(at, end - at)) < end; at = stop + 1)
    target = putEscape(writeString(target, at, stop), byteAt(stop));
  return writeString(target, at, end);
}

function putValue(target: usize, rows: Rows, row: usize, at: usize, end: usize): usize {
  const format = rows.format;
  const separator = rows.separator;
  const isQuoted = format == JSONL || (format == CSV && inline.always(needsQuotes(at, end, separator)));
  if (isQuoted) target = put(target, Byte.QUOTE);
  if (at < end && isAmong(rows.leads, byteAt(at)) && !isNumber(at, end)) {
    if (!rows.formulas++) rows.firstFormula = row;
    target = putEscape(target, byteAt(at++));
  }
  if (isQuoted) return put(format == CSV ? writeQuoted(target, at, end) : putJsonText(target, at, end), Byte.QUOTE);
  return format == CSV ? inline.always(copy(target, at, end)) : writeLineField(target, at, end, separator);
}

/** Writes the row that has been split, with separators between its items. Each list moves on to its next entry. */
export function putItems(target: usize, rows: Rows, row: usize): usize {
  for (let index: usize = 0; index < rows.columnCount; index++) {
    const column = columnOf(rows, index);
    const at = column.at;
    const end = isOfPairs(column) ? find(at, column.end, ENTRY_END) : column.end;
    if (isOfPairs(column)) column.at = end + 1;
    if (index) target = put(target, rows.separator);
    if (rows.format == JSONL) target = putSpan(target, spanAt(column.names, 1));
    if (rows.format == JSONL && at == end) target = putText(target, 'null');
    else target = column.kind == ItemKind.COUNT ? copy(target, at, end) : putValue(target, rows, row, at, end);
  }
  return target;
}

function putLine(start: usize, rows: Rows, row: usize): usize {
  if (rows.format == JSONL)
    return put(put(putItems(put(start, Byte.OPEN_BRACE), rows, row), Byte.CLOSE_BRACE), Byte.LF);
  const end = putItems(start, rows, row);
  // Readers of CSV take an empty line for no record.
  return put(rows.format == CSV && end == start ? put(put(end, Byte.QUOTE), Byte.QUOTE) : end, Byte.LF);
}

/** Returns the table's end. */
export function writeTable(_cells: usize, _count: usize, target: usize, rows: Rows): usize {
  let list: usize = 0;
  for (let index: usize = 0; index < rows.columnCount; index++)
    if (isOfPairs(columnOf(rows, index))) list = changetype<usize>(columnOf(rows, index));
  rows.formulas = 0;
  for (let at = rows.at, row: usize = 0; at < rows.end; row++) {
    at = splitRow(rows, at);
    if (!list) target = putLine(target, rows, row);
    else while (changetype<Column>(list).at < changetype<Column>(list).end) target = putLine(target, rows, row);
  }
  return target;
}
