// Copies the records whose items meet the conditions of their columns.

import { ChosenPairs, Column, Condition, ENTRY_END, Rows, Search, Table } from '../../contract';
import { recordStart } from '../../formats/cell';
import { columnOf, isOfPairs, splitRow } from '../../formats/rows';
import { copy, find, lowerInPlace } from '../../simd/scan';
import { hashOf } from '../../tables/hash';
import { lookUpRow } from '../../tables/rows';
import { candidateRules } from '../../urls/name-sieve';
import { isChosen, setName } from '../../urls/names';

function textMeets(condition: Condition, at: usize, end: usize): bool {
  if (at == end) return condition.takesEmpty != 0;
  const values = changetype<Table>(condition.values);
  if (condition.values && lookUpRow(values, hashOf(values.key, at, end), at, end)) return true;
  if (!condition.patterns) return false;
  const patterns = changetype<ChosenPairs>(condition.patterns);
  const sieve = patterns.sieve;
  if (!inline.always(candidateRules(sieve, at, end))) return false;
  setName(at, end);
  return isChosen(patterns, true);
}

/** A list meets it if any entry does. One without entries counts as empty. */
function meets(condition: Condition, column: Column): bool {
  const end = column.end;
  let at = column.at;
  if (!isOfPairs(column) || at == end) return inline.always(textMeets(condition, at, end));
  while (at < end) {
    const stop = find(at, end, ENTRY_END);
    if (textMeets(condition, at, stop)) return true;
    at = stop + 1;
  }
  return false;
}

function passes(rows: Rows): bool {
  for (let index: usize = 0; index < rows.columnCount; index++) {
    const column = columnOf(rows, index);
    if (column.ignoresCase) lowerInPlace(column.at, column.end);
    const wanted = changetype<Condition>(column.wanted);
    const unwanted = changetype<Condition>(column.unwanted);
    if (column.wanted && !inline.always(meets(wanted, column))) return false;
    if (column.unwanted && inline.always(meets(unwanted, column))) return false;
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
