// Decodes one string's bytes in one call, since each call from JavaScript costs as much as the work.

import { NOT_FOUND } from '../contract';
import { decode, decodeShort } from './decode';
import { findMalformed } from './flaws';
import { setOf } from '../simd/lanes';
import { prepareSqueeze } from '../simd/squeeze';
import { asciiLength } from './utf8';

/** From here on, the choice of loop that `decode` makes is worth its cost. */
const LONG: usize = 1024;

/** Twice the result's length, plus 1 if it is not ASCII; or NOT_FOUND if `strict` finds a malformed escape. */
export function decodeText(
  source: usize,
  length: usize,
  target: usize,
  set0: i32,
  set1: i32,
  set2: i32,
  set3: i32,
  flags: i32,
  strict: bool,
): i32 {
  if (strict && findMalformed(source, length, 0) != NOT_FOUND) return NOT_FOUND;
  prepareSqueeze();
  if (length >= LONG) length = decode(source, length, target, 0, 0, set0, set1, set2, set3, flags);
  else length = decodeShort(source, source + length, target, setOf(set0, set1, set2, set3), flags) - target;
  return <i32>(2 * length) + <i32>(asciiLength(target, length) < length);
}
