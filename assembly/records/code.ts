// Encodes or decodes each cell's value alone.

import { BACKSLASHED, DEFERRED, GUARD_BITS, HAS_VALUE, IF_MALFORMED, IF_NOT_UTF8, NOT_FOUND } from '../contract';
import { decode } from '../decode';
import { encode } from '../encode';
import { findMalformed } from '../flaws';
import { validUtf8Length } from '../utf8';
import { Cell, cellAt, setResult } from './cell';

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

/** Returns the result's end, and defers the cell if a check fails. The target may be the value. */
export function decodeValue(pass: Pass, cell: Cell, value: usize, length: usize, target: usize): usize {
  for (let round: usize = 0; round < pass.rounds; round++) {
    if (pass.checks & IF_MALFORMED && findMalformed(value, length, 0) != NOT_FOUND) cell.flags |= DEFERRED;
    const before = length;
    // `+` belongs to the first round.
    length = decode(value, length, target, 0, 0, pass.set0, pass.set1, pass.set2, pass.set3, round ? 0 : pass.flags);
    value = target;
    if (length == before) break;
  }
  if (pass.checks & IF_NOT_UTF8 && validUtf8Length(target, length) < length) cell.flags |= DEFERRED;
  return target + length;
}

function codeValue(pass: Pass, cell: Cell, target: usize): usize {
  if (!pass.isEncoding) return decodeValue(pass, cell, cell.value, cell.length, target);
  return (
    target +
    encode(cell.value, cell.length, target, 0, pass.set0, pass.set1, pass.set2, pass.set3, pass.flags, pass.rounds)
  );
}

/** `passes` has one for each guard. Returns the results' end. */
export function codeCells(cells: usize, count: usize, target: usize, passes: usize): usize {
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    if (!(cell.flags & HAS_VALUE)) continue;
    const pass = changetype<Pass>(passes + (cell.flags & GUARD_BITS) * PASS_BYTES);
    if (cell.flags & BACKSLASHED) cell.flags |= DEFERRED;
    const end = codeValue(pass, cell, target);
    if (!(cell.flags & DEFERRED)) target = inline.always(setResult(cell, target, end));
  }
  return target;
}
