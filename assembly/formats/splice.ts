// Copies records, with each result in the place of its field, quoted as the format needs.

import { Byte, Cell, CellFlag } from '../contract';
import { afterLast, byteAt, copy, put } from '../simd/scan';
import { CELL_BYTES, cellAt, nextCell, nextRecord, recordStart } from './cell';
import { CSV, JSONL, LOG, Reading, Search, TEXT } from './contract';
import { needsNewQuotes, writeQuoted } from './csv';
import { writeString } from './json-string';
import { writeLineField } from './lines';
import { writeJoined } from './log';
import { respell } from './respell';
import { keepCommentWhole } from './text/markup';
import { isPlainInText, prepareText, writeInText } from './text/write';

function swap(a: usize, b: usize): void {
  for (let offset: usize = 0; offset < CELL_BYTES; offset += 4) {
    const word = load<u32>(a + offset);
    store<u32>(a + offset, load<u32>(b + offset));
    store<u32>(b + offset, word);
  }
}

/** A cell comes before those that lie within it. */
function isBefore(cell: Cell, other: Cell): bool {
  return cell.start < other.start || (cell.start == other.start && (cell.flags & CellFlag.UNREAD) != 0);
}

/** Moves the changed cells to the front, in the text's order, and returns their count. They nearly have it. */
function sortChanged(cells: usize, count: usize): usize {
  let changed: usize = 0;
  for (let index: usize = 0; index < count; index++) {
    if (!(cellAt(cells, index).flags & CellFlag.CHANGED)) continue;
    if (index > changed) swap(cells + index * CELL_BYTES, cells + changed * CELL_BYTES);
    for (let at = changed++; at > 0 && isBefore(cellAt(cells, at), cellAt(cells, at - 1)); at--) {
      swap(cells + (at - 1) * CELL_BYTES, cells + at * CELL_BYTES);
    }
  }
  return changed;
}

/** The result takes the place of a number of JSON, and gets the quotes that the key before it has. */
function writeAsString(target: usize, cell: Cell, first: usize): usize {
  const end = afterLast(first, cell.start, Byte.QUOTE, Byte.QUOTE);
  let quote = end - 1;
  while (byteAt(quote - 1) == Byte.BACKSLASH || byteAt(quote - 1) == Byte.QUOTE) quote--;
  return copy(copy(copy(target, quote, end), cell.result, cell.result + cell.resultLength), quote, end);
}

function writeOddUrl(target: usize, cell: Cell, first: usize): usize {
  if (cell.flags & CellFlag.QUOTED) return writeAsString(target, cell, first);
  prepareText(cell);
  const isSpelled = cell.flags & (CellFlag.SPELLED | CellFlag.IN_MARKUP);
  const end = isSpelled
    ? respell(TEXT, target, cell)
    : writeInText(target, cell.result, cell.result + cell.resultLength);
  return keepCommentWhole(first, cell, target, end);
}

/** For a cell that is IN_TEXT. `first` is the earliest byte of that text. */
export function writeInPlaceOf(target: usize, cell: Cell, first: usize): usize {
  const at = cell.result;
  const end = at + cell.resultLength;
  const isPlain =
    !(cell.flags & (CellFlag.SPELLED | CellFlag.IN_MARKUP | CellFlag.QUOTED)) && inline.always(isPlainInText(at, end));
  return isPlain ? inline.always(copy(target, at, end)) : writeOddUrl(target, cell, first);
}

function writeField(format: i32, target: usize, cell: Cell, search: Search): usize {
  const separator = search.separator;
  const at = cell.result;
  const end = at + cell.resultLength;
  const first = search.first;
  if (format == TEXT) return inline.always(writeInPlaceOf(target, cell, first));
  if (cell.flags & (CellFlag.UNREAD | CellFlag.AS_LINE)) return copy(target, at, end);
  if (format == JSONL) {
    if (
      (!(search.reading & Reading.REWRITES) || cell.flags & CellFlag.PARTLY_CHANGED) &&
      (cell.flags & (CellFlag.SPELLED | CellFlag.REWRITTEN)) == CellFlag.SPELLED
    )
      return respell(format, target, cell);
    return inline.always(writeString(target, at, end));
  }
  if (format == CSV && (cell.flags & CellFlag.QUOTED || inline.always(needsNewQuotes(cell, at, end, separator))))
    return put(writeQuoted(put(target, Byte.QUOTE), at, end), Byte.QUOTE);
  if (format == LOG && cell.flags & CellFlag.JOINED) return writeJoined(target, cell);
  if (format == LOG && !cell.resultLength) return put(target, Byte.DASH);
  return format == CSV || format == LOG
    ? inline.always(copy(target, at, end))
    : inline.always(writeLineField(target, at, end, separator));
}

/** Writes the text from `from` to `to`, whose cells are given, and returns the output's end. Cells may change places. */
export function spliceText(search: Search, from: usize, to: usize, cells: usize, count: usize, target: usize): usize {
  const format = search.format;
  if (search.cellsARecord > 1 || search.reading & Reading.SKIPS_NOTHING) count = sortChanged(cells, count);
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    const start = cell.start;
    // One field can be chosen twice, as `request` and by its number, or lie within what is UNREAD.
    if (!(cell.flags & CellFlag.CHANGED) || start < from) continue;
    target = inline.always(copy(target, from, start));
    target = inline.always(writeField(format, target, cell, search));
    from = cell.end;
  }
  return inline.always(copy(target, from, to));
}

/** The same for the records that were last found, without those that are dropped. Each run of the others is one text. */
function spliceRecords(cells: usize, count: usize, target: usize, search: Search): usize {
  for (let index: usize = 0; index < count;) {
    const dropped = nextCell(cells, index, count, CellFlag.DROPPED, 0);
    const start = recordStart(search, index);
    if (dropped > index)
      target = spliceText(
        search,
        start,
        recordStart(search, dropped),
        cells + index * CELL_BYTES,
        dropped - index,
        target,
      );
    search.droppedLast = <i32>(dropped < count);
    index = dropped < count ? nextRecord(search, dropped) : count;
  }
  return target;
}

export function splice(cells: usize, count: usize, target: usize, search: Search): usize {
  if (search.reading & Reading.SELECTS) return spliceRecords(cells, count, target, search);
  return spliceText(search, search.from, search.at, cells, count, target);
}
