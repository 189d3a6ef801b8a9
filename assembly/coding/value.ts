// Encodes or decodes one of many short values.

import { NOT_FOUND } from '../contract';
import { prepareSqueeze } from '../simd/squeeze';
import { IF_MALFORMED, IF_NOT_UTF8, IF_UNSETTLED, Pass } from './contract';
import { decodeShort } from './decode';
import { encodeShort, encodeWith, isSimple, prepareEncode } from './encode';
import { findMalformed } from './flaws';
import { validUtf8Length } from './utf8';

function keptBy(pass: Pass): v128 {
  return v128.load(pass.kept);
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
    if (checks & IF_UNSETTLED && round + 1 == pass.rounds) hasFailed = true;
  }
  if (checks & IF_NOT_UTF8 && validUtf8Length(target, end - target) < end - target) hasFailed = true;
  return end;
}

/** Returns the result's end. `preparePass` has been called with this pass, or one that differs only in its `+`. */
export function codeValue(pass: Pass, value: usize, end: usize, target: usize): usize {
  if (!pass.isEncoding) return inline.always(decodeValue(pass, value, end, target));
  const flags = pass.flags;
  if (isSimple(flags, pass.rounds)) return inline.always(encodeShort(value, end, target, flags));
  return target + encodeWith(value, end - value, target, 0, keptBy(pass), flags, pass.rounds);
}

export function preparePass(pass: Pass): void {
  hasFailed = false;
  if (pass.isEncoding) prepareEncode(keptBy(pass), pass.flags, pass.rounds);
  else prepareSqueeze();
}
