// In a chain, the records are found once. Each step gets a copy of the cells that were found, whose values are the latest
// results and are shaped as that step reads them. Its own results are then put back.
//
//   found     GET /a%20b?utm_id=1 HTTP/1.1       the whole field, which `splice` writes in the end
//   derived       /a%20b?utm_id=1                for `query`, which narrows a request to its target
//   found     GET /a%20b HTTP/1.1                after its result is merged
//
// A cell keeps its index. One whose record has gone is DROPPED and nothing else, so no step works on it.

import { Byte } from '../contract';
import { copy, find } from '../simd/scan';
import { WORD } from '../simd/words';
import { cellAt, latestEnd, latestText, nextCell, recordStart, setValue } from './cell';
import { Cell, CellFlag, CSV, Link, LOG, Reading, Search, TEXT } from './contract';
import { needsQuotes } from './csv';
import { hasInnerTab } from './lines';
import { shapeCells } from './shape';
import { readLogEscapes } from './spelling';
import { spliceText } from './splice';

/** What the value of a cell shows of itself, or a step has said of it. */
const OF_VALUES = CellFlag.BLANK | CellFlag.TABBED | CellFlag.BACKSLASHED | CellFlag.CHANGED;

function takeResult(search: Search, cell: Cell, reading: i32): void {
  const at = cell.result;
  const end = at + cell.resultLength;
  let flags = (cell.flags & ~OF_VALUES) | CellFlag.MOVED;
  if (search.format == LOG && find(at, end, Byte.BACKSLASH) < end) flags |= CellFlag.BACKSLASHED;
  if (reading & Reading.FINDS_TABS && inline.always(find(at, end, Byte.TAB)) < end && hasInnerTab(at, end))
    flags |= CellFlag.TABBED;
  inline.always(setValue(cell, at, end, flags));
  // A log has a dash for it.
  if (search.format == LOG && at == end) cell.flags = CellFlag.PRESENT;
}

/** Writes each record that is left with its results, and makes that its place. */
function spliceEach(search: Search, found: usize, cells: usize, count: usize, target: usize): usize {
  for (let index: usize = 0; index < count;) {
    const start = recordStart(search, index);
    let next = index + search.cellsARecord;
    while (!recordStart(search, next)) next += search.cellsARecord;
    const first = cellAt(found, index);
    if (!(cellAt(cells, index).flags & CellFlag.HAS_VALUE)) cellAt(cells, index).start = start;
    search.droppedLast = <i32>((first.flags & CellFlag.DROPPED) != 0);
    store<usize>(search.starts + 4 * index, target);
    if (!search.droppedLast)
      target = inline.always(
        spliceText(search, start, recordStart(search, next), changetype<usize>(first), next - index, target),
      );
    index = next;
  }
  store<usize>(search.starts + 4 * count, target);
  // A copy reads whole words.
  return target + WORD;
}

/** Fills a step's cells from those that were found. */
export function deriveCells(cells: usize, count: usize, target: usize, link: Link): usize {
  const search = changetype<Search>(link.search);
  const reading = link.reading;
  const format = search.format;
  const perRecord = search.cellsARecord;
  const kept = ~(reading & Reading.FINDS_TABS ? 0 : CellFlag.TABBED);
  let dropped = 0;
  let isFurther = false;
  for (
    let index: usize = 0, slot: usize = 0;
    index < count;
    index++, slot = select<usize>(0, slot + 1, slot + 1 == perRecord)
  ) {
    const found = cellAt(link.found, index);
    const cell = cellAt(cells, index);
    const flags = found.flags;
    if (!slot && format != TEXT) {
      isFurther = !recordStart(search, index);
      if (!isFurther) dropped = flags & CellFlag.DROPPED;
    }
    v128.store(changetype<usize>(cell), v128.load(changetype<usize>(found)));
    cell.faults = found.faults;
    if (dropped || (isFurther && reading & Reading.FIRST_ONLY)) {
      cell.flags = CellFlag.DROPPED;
      cell.faults = 0;
    } else if (flags & (CellFlag.SPARED | CellFlag.LOOSE_VALUE)) {
      found.flags = flags & ~CellFlag.SPARED;
      cell.flags = 0;
      if (!(reading & Reading.MINDS_SECRETS)) cell.faults = 0;
    } else {
      cell.flags = flags & kept;
      if (!(flags & CellFlag.CHANGED)) continue;
      cell.result = found.result;
      cell.resultLength = found.resultLength;
      inline.always(takeResult(search, cell, reading));
    }
  }
  if (reading & Reading.FINDS_REQUESTS && format != TEXT) shapeCells(format, cells, count, reading);
  if (format == LOG && reading & Reading.READS_ESCAPES) target = readLogEscapes(cells, count, target) + WORD;
  return reading & Reading.COPIES_RECORDS ? spliceEach(search, link.found, cells, count, target + WORD) : target;
}

/** Gives what a step has made of its cells to those that were found. */
export function mergeCells(cells: usize, count: usize, target: usize, link: Link): usize {
  const search = changetype<Search>(link.search);
  const rewritten = link.reading & Reading.REWRITES ? CellFlag.REWRITTEN : 0;
  const told = CellFlag.CHANGED | CellFlag.SPARED | (link.reading & Reading.SELECTS ? CellFlag.DROPPED : 0);
  for (let index: usize = 0; (index = inline.always(nextCell(cells, index, count, told, 0))) < count; index++) {
    const cell = cellAt(cells, index);
    const found = cellAt(link.found, index);
    if (!(cell.flags & CellFlag.CHANGED)) {
      const isFirst = cell.flags & CellFlag.SPARED || (index % search.cellsARecord == 0 && recordStart(search, index));
      if (isFirst) found.flags |= cell.flags & told;
      continue;
    }
    let start = cell.result;
    let end = start + cell.resultLength;
    if (cell.length < latestEnd(found) - latestText(found)) {
      const rest = copy(copy(target + WORD, latestText(found), cell.value), start, end);
      start = target + WORD;
      target = end = copy(rest, cell.value + cell.length, latestEnd(found));
    }
    // As in a pipe, a field keeps the quotes and the spelling that a step has given it, even if a later one changes its value back.
    const isQuoted = search.format == CSV && needsQuotes(start, end, search.separator);
    found.result = start;
    found.resultLength = end - start;
    found.flags |= CellFlag.CHANGED | rewritten | (isQuoted ? CellFlag.QUOTED : 0);
  }
  return target + WORD;
}
