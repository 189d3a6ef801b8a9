// Encodes or decodes each cell's value alone, or some parts of it.

import { decodeWith } from '../../coding/decode';
import { encodeWith } from '../../coding/encode';
import { findMalformed } from '../../coding/flaws';
import { markParts } from '../../coding/parts';
import { validUtf8Length } from '../../coding/utf8';
import { codeValue, hasFailed, preparePass } from '../../coding/value';
import {
  BACKSLASHED,
  BARE_QUERY,
  Coding,
  DEFERRED,
  GUARD_BITS,
  HAS_VALUE,
  IF_MALFORMED,
  IF_NOT_UTF8,
  IF_UNSETTLED,
  NO_ENDS,
  NO_SEPARATOR,
  NOT_FOUND,
  Pass,
  PERCENT,
  PLUS,
  SPACE_IS_PLUS,
} from '../../contract';
import { cellAt, setResult } from '../../formats/cell';
import { reserveEach } from '../../simd/room';
import { findFar, structAt } from '../../simd/scan';
import { WORD } from '../../simd/words';
import { isDoubledPath } from '../../urls/split';

/** In place of a result's end. */
const FAILED: usize = 0;

/** Whether decoding could change the value. Most values of a log have no escape. */
function mayChange(pass: Pass, value: usize, end: usize): bool {
  const plus = pass.flags & SPACE_IS_PLUS ? PLUS : PERCENT;
  return pass.isEncoding != 0 || inline.always(findFar(value, end, PERCENT, plus)) < end;
}

/** As `codeValue`, with a pass for each part from `first` on. */
function codeParts(first: Pass, parts: i32, value: usize, length: usize, target: usize): usize {
  // The marks lie after the longest result that there can be.
  const growth = first.isEncoding ? 2 * first.rounds + 1 : 1;
  reserveEach(target + 2 * WORD, length, growth + 1);
  const marks = target + 2 * WORD + growth * length;
  markParts(value, <i32>length, marks, parts, 1, NO_SEPARATOR, NO_ENDS);
  if (first.isEncoding)
    return target + encodeWith(value, length, target, marks, v128.load(first.kept), first.flags, first.rounds);
  for (let round: usize = 0; round < first.rounds; round++) {
    if (first.checks & IF_MALFORMED && findMalformed(value, length, marks) != NOT_FOUND) return FAILED;
    const before = length;
    for (let rest = parts, index: usize = 0; rest; rest &= rest - 1) {
      const pass = structAt<Pass>(changetype<usize>(first), index++);
      length = decodeWith(value, length, target, marks, rest & -rest, v128.load(pass.kept), round ? 0 : pass.flags);
      value = target;
    }
    if (length == before) break;
    if (first.checks & IF_UNSETTLED && round + 1 == first.rounds) return FAILED;
  }
  return first.checks & IF_NOT_UTF8 && validUtf8Length(target, length) < length ? FAILED : target + length;
}

/** Returns the results' end. */
export function codeCells(cells: usize, count: usize, target: usize, coding: Coding): usize {
  const passes = coding.passes;
  const parts = coding.parts;
  const leftToCaller = parts ? BACKSLASHED | BARE_QUERY : BACKSLASHED;
  preparePass(changetype<Pass>(passes));
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    const pass = structAt<Pass>(passes, (cell.flags & GUARD_BITS) * coding.passesAGuard);
    const value = cell.value;
    const end = value + cell.length;
    if (!(cell.flags & HAS_VALUE) || !inline.always(mayChange(pass, value, end))) continue;
    let resultEnd: usize;
    if (parts) resultEnd = codeParts(pass, parts, value, cell.length, target);
    else resultEnd = inline.always(codeValue(pass, value, end, target));
    const isLeft = (cell.flags & leftToCaller) != 0 || (parts != 0 && isDoubledPath(cell, value, end));
    if (hasFailed || resultEnd == FAILED || isLeft) cell.flags |= DEFERRED;
    else target = inline.always(setResult(cell, target, resultEnd));
  }
  return target;
}
