// Encodes or decodes each cell's value alone.

import { BACKSLASHED, DEFERRED, GUARD_BITS, HAS_VALUE, IF_MALFORMED, IF_NOT_UTF8, NOT_FOUND } from '../contract';
import { decode } from '../decode';
import { encode } from '../encode';
import { findMalformed } from '../flaws';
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

function decodeValue(pass: Pass, value: usize, length: usize, target: usize): i32 {
  for (let round: usize = 0; round < pass.rounds; round++) {
    if (pass.checks & IF_MALFORMED && findMalformed(value, length, 0) != NOT_FOUND) return NOT_FOUND;
    const before = length;
    // `+` belongs to the first round.
    length = decode(value, length, target, 0, 0, pass.set0, pass.set1, pass.set2, pass.set3, round ? 0 : pass.flags);
    value = target;
    if (length == before) break;
  }
  return pass.checks & IF_NOT_UTF8 && validUtf8Length(target, length) < length ? NOT_FOUND : <i32>length;
}

/** The result's length, or NOT_FOUND if a check fails. */
export function codeValue(pass: Pass, value: usize, length: usize, target: usize): i32 {
  if (!pass.isEncoding) return decodeValue(pass, value, length, target);
  return <i32>encode(value, length, target, 0, pass.set0, pass.set1, pass.set2, pass.set3, pass.flags, pass.rounds);
}

/** `passes` has one for each guard. Returns the results' end. */
export function codeCells(cells: usize, count: usize, target: usize, passes: usize): usize {
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    if (!(cell.flags & HAS_VALUE)) continue;
    const pass = changetype<Pass>(passes + (cell.flags & GUARD_BITS) * PASS_BYTES);
    const length = cell.flags & BACKSLASHED ? NOT_FOUND : codeValue(pass, cell.value, cell.length, target);
    if (length == NOT_FOUND) cell.flags |= DEFERRED;
    else target = inline.always(setResult(cell, target, target + length));
  }
  return target;
}
