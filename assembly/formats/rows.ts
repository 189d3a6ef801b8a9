// Reads the rows that `getCells` has written: one for each record, with a tab after each item, and an LF after the last.
import { Column, GET_NAME, LF, Rows, TAB } from '../contract';
import { findAny, structAt } from '../simd/scan';

export function columnOf(rows: Rows, index: usize): Column {
  return structAt<Column>(rows.columns, index);
}

/** Whether its text is a list, with an entry for each pair. */
export function isOfPairs(column: Column): bool {
  return column.kind >= GET_NAME;
}

/** Gives each column its text, and returns the next row. */
export function splitRow(rows: Rows, at: usize): usize {
  const end = rows.end;
  for (let index: usize = 0; index < rows.columnCount; index++) {
    const column = columnOf(rows, index);
    const stop = inline.always(findAny(at, end, TAB, LF, LF));
    column.at = min(at, stop);
    column.end = stop;
    at = stop + 1;
  }
  return at;
}
