// Puts in a URL's place the one that it wraps: the first chosen pair's value that decodes to an http or https URL.

import { escapedByte, escapedBytes, escapedPoint } from '../coding/escapes';
import { INVALID, sizeOf } from '../coding/utf8';
import { Byte, Cell, CellFlag } from '../contract';
import { cellAt, isUrl, latestEnd, latestText, setResult } from '../formats/cell';
import { isIn, LANES } from '../simd/lanes';
import { copy, find, lowered } from '../simd/scan';
import { ChosenPairs } from '../urls/contract';
import { lastPartFaults } from '../urls/last-value';
import { isChosen, nameByte, readName, step } from '../urls/names';
import { endsQuery, nextPairOf, pairEnd, prepareSeparators } from '../urls/pairs';
import { frontEnd, hasQuery } from '../urls/split';
import { MOST_UNWRAPS } from './contract';

const LAST_CONTROL: u32 = 0x9f;

function startsDecodedWith(at: usize, end: usize, text: string): bool {
  for (let index = 0; index < text.length; index++, at += step)
    if (at >= end || lowered(nameByte(at, end)) != text.charCodeAt(index)) return false;
  return true;
}

/** Decodes all but the escapes of kept bytes, of controls, and of what is not UTF-8. A `+` stays. */
function putDecoded(target: usize, at: usize, end: usize, kept: v128): usize {
  for (let sign: usize; (sign = find(at, end, Byte.PERCENT)) < end;) {
    target = copy(target, at, sign);
    const byte = escapedByte(sign, end);
    const point = byte < 0x80 ? INVALID : escapedPoint(sign, end, byte);
    const isAscii = <u32>byte < 0x80 && !isIn(kept, byte);
    const size: usize = isAscii ? 1 : point != INVALID && point > LAST_CONTROL ? sizeOf(point) : 0;
    store<u32>(target, size == 0 ? Byte.PERCENT : isAscii ? byte : escapedBytes);
    target += max(size, 1);
    at = sign + max(size * 3, 1);
  }
  return copy(target, at, end);
}

/** Returns the result's end; `target` if the URL wraps none. */
function unwrapOnce(cell: Cell, target: usize, chosen: ChosenPairs): usize {
  const start = latestText(cell);
  const end = latestEnd(cell);
  const front = frontEnd(cell, start, end);
  if (!hasQuery(start, front, end)) return target;
  for (let at = front + 1; !endsQuery((at = nextPairOf(v128.load(chosen.firstBytes), at, end)), end);) {
    const stop = pairEnd(at, end);
    const value = readName(at, stop, target, chosen.ignoresCase != 0) + 1;
    if (
      isChosen(chosen, true) &&
      (startsDecodedWith(value, stop, 'https://') || startsDecodedWith(value, stop, 'http://'))
    ) {
      cell.faults |= lastPartFaults(cell, front, end);
      cell.flags &= ~CellFlag.BARE_QUERY;
      const guard = (cell.flags & CellFlag.GUARD_BITS) + (cell.flags & CellFlag.IN_TEXT ? CellFlag.GUARD_BITS + 1 : 0);
      return setResult(cell, target, putDecoded(target, value, stop, v128.load(chosen.keptSets + LANES * guard)));
    }
    if (endsQuery(stop, end)) break;
    at = stop + 1;
  }
  return target;
}

/** Returns the results' end. */
export function unwrapCells(cells: usize, count: usize, target: usize, chosen: ChosenPairs): usize {
  prepareSeparators(v128.load(chosen.separators));
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    let before: usize = 0;
    for (let round = 0; round < MOST_UNWRAPS && target != before && isUrl(cell); round++)
      target = unwrapOnce(cell, (before = target), chosen);
  }
  return target;
}
