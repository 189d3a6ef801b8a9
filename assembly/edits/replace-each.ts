// Gives each pair whose name matches a rule that rule's value, also a pair without a value or an `=`.

import { Byte, Cell, NOT_FOUND } from '../contract';
import { cellAt, isUrl, latestEnd, latestText, setResult } from '../formats/cell';
import { copy, put, putSpan, spanAt, structAt } from '../simd/scan';
import { ChosenPairs, Rule } from '../urls/contract';
import { lastPairFaults } from '../urls/last-value';
import { nameMatches, readName } from '../urls/names';
import { endsQuery, pairEnd, prepareSeparators } from '../urls/pairs';
import { frontEnd, hasQuery } from '../urls/split';

/** For the name that was last read. A later rule wins. */
function lastRule(chosen: ChosenPairs): i32 {
  for (let index = <i32>chosen.ruleCount - 1; index >= 0; index--) {
    const rule = structAt<Rule>(chosen.rules, index);
    if (nameMatches(rule.texts, rule.textCount)) return index;
  }
  return NOT_FOUND;
}

function replaceIn(cell: Cell, result: usize, chosen: ChosenPairs): usize {
  const start = latestText(cell);
  const end = latestEnd(cell);
  const front = frontEnd(cell, start, end);
  let target = result;
  let copied = start;
  for (let at = front + 1, goesOn = hasQuery(start, front, end); goesOn;) {
    const stop = pairEnd(at, end);
    const nameEnd = readName(at, stop, target, chosen.ignoresCase != 0);
    const index = stop > at ? lastRule(chosen) : NOT_FOUND;
    goesOn = !endsQuery(stop, end);
    if (index != NOT_FOUND) {
      if (stop == end) cell.faults |= lastPairFaults(cell, at, stop);
      target = putSpan(
        put(copy(target, copied, nameEnd), Byte.EQUALS),
        spanAt(structAt<Rule>(chosen.rules, index).values, 0),
      );
      copied = stop;
    }
    at = stop + 1;
  }
  return target == result ? result : setResult(cell, result, copy(target, copied, end));
}

/** Returns the results' end. */
export function replaceCells(cells: usize, count: usize, target: usize, chosen: ChosenPairs): usize {
  prepareSeparators(v128.load(chosen.separators));
  for (let index: usize = 0; index < count; index++)
    if (isUrl(cellAt(cells, index))) target = replaceIn(cellAt(cells, index), target, chosen);
  return target;
}
