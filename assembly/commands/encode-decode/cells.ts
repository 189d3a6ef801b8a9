// Encodes or decodes each cell's value alone, or some parts of it.

import {
  Coding,
  IF_LINE_END,
  IF_MALFORMED,
  IF_NOT_UTF8,
  IF_UNSETTLED,
  Pass,
  SPACE_IS_PLUS,
} from '../../coding/contract';
import { decodeWith } from '../../coding/decode';
import { encodeWith } from '../../coding/encode';
import { findMalformed } from '../../coding/flaws';
import { countLineEscapes } from '../../coding/kept';
import { validUtf8Length } from '../../coding/utf8';
import { codeValue, hasFailed, preparePass } from '../../coding/value';
import { Byte, CellFault, CellFlag, NO_ENDS, NO_SEPARATOR, NOT_FOUND } from '../../contract';
import { cellAt, nextCell, setResult } from '../../formats/cell';
import { isNumber } from '../../formats/csv';
import { reserve, reserveEach } from '../../simd/room';
import { byteAt, copy, findFar, hexPair, isAmong, putEscape, structAt } from '../../simd/scan';
import { WORD } from '../../simd/words';
import { markParts } from '../../urls/parts';
import { isDoubledPath } from '../../urls/split';

/** In place of a result's end. */
const FAILED: usize = 0;

/** Whether decoding could change the value. Most values of a log have no escape. */
function mayChange(pass: Pass, value: usize, end: usize): bool {
  const plus = pass.flags & SPACE_IS_PLUS ? Byte.PLUS : Byte.PERCENT;
  return pass.isEncoding != 0 || inline.always(findFar(value, end, Byte.PERCENT, plus)) < end;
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
  const leftToCaller = CellFlag.BACKSLASHED | CellFlag.AS_LINE | (parts ? CellFlag.BARE_QUERY : 0);
  preparePass(changetype<Pass>(passes));
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    const pass = structAt<Pass>(passes, (cell.flags & CellFlag.GUARD_BITS) * coding.passesAGuard);
    const value = cell.value;
    const end = value + cell.length;
    if (
      (cell.flags & (CellFlag.HAS_VALUE | CellFlag.LACKS_URL)) != CellFlag.HAS_VALUE ||
      !inline.always(mayChange(pass, value, end))
    )
      continue;
    let resultEnd: usize;
    if (parts) resultEnd = codeParts(pass, parts, value, cell.length, target);
    else resultEnd = inline.always(codeValue(pass, value, end, target));
    const isLeft =
      (cell.flags & leftToCaller) != 0 ||
      (parts != 0 && isDoubledPath(cell, value, end)) ||
      (pass.checks & IF_LINE_END && countLineEscapes(value, end - value, 0, pass.rounds) > 0);
    if (hasFailed || resultEnd == FAILED || isLeft) cell.flags |= CellFlag.DEFERRED;
    else target = inline.always(setResult(cell, target, resultEnd));
  }
  return target;
}

/** Where a result starts with a byte of the set `leads` and its value did not, that byte stays an escape. */
export function keepLeads(cells: usize, count: usize, target: usize, leads: usize): usize {
  for (let index: usize = 0; (index = nextCell(cells, index, count, CellFlag.CHANGED, 0)) < count; index++) {
    const cell = cellAt(cells, index);
    const first = byteAt(cell.result);
    if (!cell.resultLength || first == byteAt(cell.value) || !isAmong(leads, first)) continue;
    if (cell.flags & CellFlag.AS_LINE || isNumber(cell.result, cell.result + cell.resultLength)) continue;
    // A `[` or `#` misleads only in a log's field between spaces, and a request's target starts no cell of CSV.
    if (
      first == Byte.OPEN_BRACKET || first == Byte.HASH
        ? !(cell.flags & CellFlag.GUARD_SPACE)
        : cell.flags & CellFlag.TARGET
    )
      continue;
    reserve(target, 0);
    const asWritten = byteAt(cell.value) == Byte.PERCENT && hexPair(cell.value + 1) == first;
    const rest = asWritten ? copy(target, cell.value, cell.value + 3) : putEscape(target, first);
    target = setResult(cell, target, copy(rest, cell.result + 1, cell.result + cell.resultLength));
    cell.faults |= CellFault.LEAD_KEPT;
  }
  return target;
}
