// The values of a column as a source of cells. They lie one after another, and `offsets` has a word for where each starts,
// counted from `data`, and one for the last one's end.

import { isContinuation } from '../coding/utf8';
import { Byte, CellFlag, NO_ENDS } from '../contract';
import { byteAt, copy, findFar } from '../simd/scan';
import { cellAt, nextRecord, setText } from './cell';
import { Search } from './contract';

function valueAt(data: usize, offsets: usize, index: usize): usize {
  return data + load<usize>(offsets + 4 * index);
}

/**
 * Gives each value a cell, and returns their count. It stops before one that has a line end, if the search has lines. With
 * `mindsText`, it stops before one that ends in the middle of a character, which a check of all the text would not see.
 */
export function findValues(
  search: Search,
  data: usize,
  offsets: usize,
  count: usize,
  cells: usize,
  mindsText: bool,
): usize {
  const last = valueAt(data, offsets, count);
  let start = valueAt(data, offsets, 0);
  const limit = search.lines == NO_ENDS ? last : findFar(start, last, Byte.LF, Byte.CR);
  let index: usize = 0;
  for (; index < count; index++) {
    const end = valueAt(data, offsets, index + 1);
    if (end > limit || (mindsText && end < search.end && isContinuation(byteAt(end)))) break;
    inline.always(setText(cellAt(cells, index), start, end, 0));
    store<usize>(search.starts + 4 * index, start);
    start = end;
  }
  store<usize>(search.starts + 4 * index, start);
  return index;
}

/** Copies the values with their results in place. Each offset after the first becomes an end, counted from `target`. */
export function joinResults(cells: usize, count: usize, target: usize, data: usize, offsets: usize): void {
  const origin = target;
  const last = valueAt(data, offsets, count);
  let copied = valueAt(data, offsets, 0);
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    if (cell.flags & CellFlag.CHANGED) {
      const start = cell.start;
      const result = cell.result;
      const resultEnd = result + cell.resultLength;
      if (start > copied) target = inline.always(copy(target, copied, start));
      target = inline.always(copy(target, result, resultEnd));
      copied = cell.end;
    }
    store<usize>(offsets + 4 * index, target + (valueAt(data, offsets, index + 1) - copied) - origin, 4);
  }
  copy(target, copied, last);
}

/** The same with a row for each cell that lacks the flags in `rowless`. The last row of each value loses its line end. */
export function joinRows(
  search: Search,
  cells: usize,
  values: usize,
  target: usize,
  rows: usize,
  rowless: i32,
  offsets: usize,
): void {
  const origin = target;
  for (let index: usize = 0, value: usize = 0; value < values; value++) {
    let end = rows;
    for (const next = inline.always(nextRecord(search, index)); index < next; index++)
      if (!(cellAt(cells, index).flags & rowless))
        end = inline.always(findFar(end, usize.MAX_VALUE, Byte.LF, Byte.LF)) + 1;
    if (end > rows) target = inline.always(copy(target, rows, end - 1));
    rows = end;
    store<usize>(offsets + 4 * value, target - origin, 4);
  }
}
