// Gives what a step has made of its derived cells to their parents: see derive.ts.
import { Cell, CellFault, CellFlag } from '../contract';
import { copy, isSame } from '../simd/scan';
import { WORD } from '../simd/words';
import { cellAt, isPart, latestEnd, latestText } from './cell';
import { CSV, Link, Reading, Search } from './contract';
import { needsNewQuotes } from './csv';
import { writeInPlaceOf } from './splice';
import { enterValue, leaveValue } from './text/search';
import { breaksString } from './text/serialized';

function setParentResult(search: Search, parent: Cell, start: usize, end: usize, flags: i32): void {
  // As in a pipe, a field keeps the quotes and the spelling that a step has given it, even if a later one changes its value back.
  if (search.format == CSV && needsNewQuotes(parent, start, end, search.separator)) parent.flags |= CellFlag.QUOTED;
  parent.flags |= CellFlag.CHANGED | flags;
  parent.result = start;
  parent.resultLength = end - start;
}

/** The index of the last cell that `putParts` has come to. */
let last: usize = 0;

/** Writes a parent's value with the results of its parts, from the cell at an index on. */
function putParts(target: usize, cells: usize, index: usize, count: usize, link: Link): usize {
  const stride = link.stride;
  const address = cellAt(cells, index).parent;
  const parent = cellAt(address, 0);
  const start = latestText(parent);
  const end = latestEnd(parent);
  const search = enterValue(start, end);
  let copied = start;
  for (; index < count && cellAt(cells, index).flags && cellAt(cells, index).parent == address; index += stride) {
    const cell = cellAt(cells, (last = index));
    if (!(cell.flags & CellFlag.CHANGED)) continue;
    if (breaksString(search, cell)) {
      parent.faults |= CellFault.SERIALIZED;
      if (!(link.reading & Reading.MASKS)) continue;
    }
    target = copy(target, copied, cell.start);
    if (cell.flags & CellFlag.IN_TEXT) target = writeInPlaceOf(target, cell, start);
    else target = copy(target, cell.result, cell.result + cell.resultLength);
    copied = cell.end;
  }
  leaveValue(search);
  return copy(target, copied, end);
}

export function mergeCells(cells: usize, count: usize, target: usize, link: Link): usize {
  const search = changetype<Search>(link.search);
  const stride = link.stride;
  const rewritten = link.reading & Reading.REWRITES ? CellFlag.REWRITTEN : 0;
  for (let slot: usize = 0; slot < stride; slot++) {
    for (let index = slot; index < count; index += stride) {
      const cell = cellAt(cells, index);
      if (!(cell.flags & (CellFlag.CHANGED | CellFlag.DROPPED))) continue;
      const parent = cellAt(cell.parent, 0);
      const result = cell.result;
      const end = result + cell.resultLength;
      if (cell.flags & CellFlag.DROPPED) parent.flags |= CellFlag.DROPPED;
      else if (!inline.always(isPart(cell))) inline.always(setParentResult(search, parent, result, end, rewritten));
      else {
        const start = target + WORD;
        target = putParts(start, cells, index, count, link);
        const length = latestEnd(parent) - latestText(parent);
        if (target - start != length || !isSame(start, latestText(parent), length))
          setParentResult(search, parent, start, target, CellFlag.PARTLY_CHANGED);
        index = last;
      }
    }
  }
  return target + WORD;
}
