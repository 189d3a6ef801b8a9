// Encodes or decodes each cell's value alone.

import {
  BACKSLASHED,
  DEFERRED,
  GUARD_BITS,
  HAS_VALUE,
  IF_MALFORMED,
  IF_NOT_UTF8,
  NOT_FOUND,
  PERCENT,
  PLUS,
  SPACE_IS_PLUS,
} from '../contract';
import { decodeShort } from '../decode';
import { encode, encodeShort, isSimple, prepareEncode } from '../encode';
import { findMalformed } from '../flaws';
import { findFar } from '../scan';
import { prepareSqueeze } from '../squeeze';
import { validUtf8Length } from '../utf8';
import { cellAt, setResult } from './cell';

/** How the cells of one guard are coded: the arguments of `encode` and `decode`. */
@unmanaged
export class Pass {
  set0: i32;
  set1: i32;
  set2: i32;
  set3: i32;
  flags: i32;
  rounds: usize;
  isEncoding: i32;
  /** What to defer a value for. */
  checks: i32;
}

const PASS_BYTES: usize = 32;

function keptBy(pass: Pass): v128 {
  return v128.load(changetype<usize>(pass));
}

/** Whether the value that `decodeValue` last took failed a check of its pass. */
export let hasFailed = false;

/** Returns the result's end. The target may be the value. `prepareSqueeze` has been called. */
export function decodeValue(pass: Pass, value: usize, end: usize, target: usize): usize {
  const kept = keptBy(pass);
  const checks = pass.checks;
  hasFailed = false;
  for (let round: usize = 0; round < pass.rounds; round++) {
    const length = end - value;
    if (checks & IF_MALFORMED && findMalformed(value, length, 0) != NOT_FOUND) hasFailed = true;
    // `+` belongs to the first round.
    end = decodeShort(value, end, target, kept, round ? 0 : pass.flags);
    value = target;
    if (end - value == length) break;
  }
  if (checks & IF_NOT_UTF8 && validUtf8Length(target, end - target) < end - target) hasFailed = true;
  return end;
}

/** Returns the result's end. `preparePass` has been called with this pass, or one that differs only in its `+`. */
export function codeValue(pass: Pass, value: usize, end: usize, target: usize): usize {
  if (!pass.isEncoding) return inline.always(decodeValue(pass, value, end, target));
  const flags = pass.flags;
  if (isSimple(flags, pass.rounds)) return inline.always(encodeShort(value, end, target, flags));
  return target + encode(value, end - value, target, 0, pass.set0, pass.set1, pass.set2, pass.set3, flags, pass.rounds);
}

export function preparePass(pass: Pass): void {
  hasFailed = false;
  if (pass.isEncoding) prepareEncode(keptBy(pass), pass.flags, pass.rounds);
  else prepareSqueeze();
}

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
    const pass = changetype<Pass>(passes + (cell.flags & GUARD_BITS) * PASS_BYTES);
    const value = cell.value;
    const end = value + cell.length;
    if (!(cell.flags & HAS_VALUE) || !inline.always(mayChange(pass, value, end))) continue;
    const resultEnd = inline.always(codeValue(pass, value, end, target));
    if (hasFailed || cell.flags & BACKSLASHED) cell.flags |= DEFERRED;
    else target = inline.always(setResult(cell, target, resultEnd));
  }
  return target;
}
