// Copies the records whose items meet the conditions of their columns.

import { ChosenPairs, Column, Condition, ENTRY_END, Rows, Search, Table } from '../../contract';
import { recordStart } from '../../formats/cell';
import { columnOf, isOfPairs, splitRow } from '../../formats/rows';
import { copy, find, lowerInPlace } from '../../simd/scan';
import { lookUpRow } from '../../tables/rows';
import { isChosen, setName } from '../../urls/names';

function textMeets(condition: Condition, at: usize, end: usize): bool {
  if (at == end) return condition.takesEmpty != 0;
  if (condition.values && lookUpRow(changetype<Table>(condition.values), at, end)) return true;
  setName(at, end);
  return isChosen(changetype<ChosenPairs>(condition.patterns), true);
}

/** A list meets it if any entry does. One without entries counts as empty. */
function meets(condition: Condition, column: Column): bool {
  const end = column.end;
  let at = column.at;
  if (!isOfPairs(column) || at == end) return inline.always(textMeets(condition, at, end));
  for (let stop = at; at < end; at = stop + 1)
    if (textMeets(condition, at, (stop = find(at, end, ENTRY_END)))) return true;
  return false;
}

function passes(rows: Rows): bool {
  for (let index: usize = 0; index < rows.columnCount; index++) {
    const column = columnOf(rows, index);
    if (column.ignoresCase) lowerInPlace(column.at, column.end);
    if (column.wanted && !meets(changetype<Condition>(column.wanted), column)) return false;
    if (column.unwanted && meets(changetype<Condition>(column.unwanted), column)) return false;
  }
  return true;
}

/** There is a row for each of `count` records. Returns the output's end. */
export function filterRecords(_cells: usize, count: usize, target: usize, rows: Rows): usize {
  const search = changetype<Search>(rows.search);
  for (let index: usize = 0, at = rows.at; index < count; index++) {
    at = inline.always(splitRow(rows, at));
    const isKept = inline.always(passes(rows));
    if (isKept) target = copy(target, recordStart(search, index), recordStart(search, index + 1));
    rows.keptLast = <i32>isKept;
  }
  return target;
}
