// Encodes or decodes each cell's value alone.

import { BACKSLASHED, DEFERRED, GUARD_BITS, HAS_VALUE, Pass, PERCENT, PLUS, SPACE_IS_PLUS } from '../contract';
import { findFar, structAt } from '../scan';
import { codeValue, hasFailed, preparePass } from '../value';
import { cellAt, setResult } from './cell';

/** Whether decoding could change the value. Most values of a log have no escape. */
function mayChange(pass: Pass, value: usize, end: usize): bool {
  const plus = pass.flags & SPACE_IS_PLUS ? PLUS : PERCENT;
  return pass.isEncoding != 0 || inline.always(findFar(value, end, PERCENT, plus)) < end;
}

/** `passes` has one for each guard. Returns the results' end. */
export function codeCells(cells: usize, count: usize, target: usize, passes: usize): usize {
  preparePass(changetype<Pass>(passes));
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    const pass = structAt<Pass>(passes, cell.flags & GUARD_BITS);
    const value = cell.value;
    const end = value + cell.length;
    if (!(cell.flags & HAS_VALUE) || !inline.always(mayChange(pass, value, end))) continue;
    const resultEnd = inline.always(codeValue(pass, value, end, target));
    if (hasFailed || cell.flags & BACKSLASHED) cell.flags |= DEFERRED;
    else target = inline.always(setResult(cell, target, resultEnd));
  }
  return target;
}
