// What column.ts does, without a call for each value: it codes a stretch of the data as one text, and moves each offset
// by the escapes before it. A value is coded alone if an escape or a character crosses its end, or if it may fail a check.

import { Byte, NOT_FOUND } from '../contract';
import { byteAt } from '../simd/scan';
import { codeChecked, codeColumn } from './column';
import { IF_MALFORMED, IF_NOT_UTF8, IF_UNSETTLED, Pass } from './contract';
import { decodeLogged } from './decode';
import { encodeLogged, isSimple, isSparse } from './encode';
import { findMalformed } from './flaws';
import { isLogged, LOGGED_BYTES, loggedBefore, sumLog } from './lane-log';
import { isContinuation, validUtf8Length } from './utf8';
import { preparePass } from './value';

/** After a value that had to go alone, stretches start short again, so that little is ever coded in vain. */
const SHORTEST_STRETCH: usize = 256;

// The stretch that was last coded.
/** Values that end by these places, in the data and in the output, have passed the checks. */
let checkedEnd: usize = 0;
let checkedOutput: usize = 0;
let wasSparse = true;

function codeStretch(pass: Pass, start: usize, end: usize, target: usize): void {
  const length = end - start;
  const checksText = (pass.checks & IF_NOT_UTF8) != 0;
  checkedEnd = end;
  checkedOutput = usize.MAX_VALUE;
  if (pass.isEncoding) {
    encodeLogged(start, end, target, pass.flags, wasSparse);
    sumLog(length);
    wasSparse = isSparse(loggedBefore(length), length);
    if (checksText) checkedEnd = start + validUtf8Length(start, length);
    return;
  }
  // With one byte more, the log tells whether an escape crosses the end.
  decodeLogged(start, end + 1, target, v128.load(pass.kept), pass.flags);
  sumLog(length);
  const malformed = pass.checks & IF_MALFORMED ? findMalformed(start, length, 0) : NOT_FOUND;
  if (malformed != NOT_FOUND) checkedEnd = start + malformed;
  if (checksText) checkedOutput = target + validUtf8Length(target, length - loggedBefore(length));
}

/** It takes the arguments of `codeColumn`, and gives the same. */
export function codeColumnAtOnce(pass: Pass, data: usize, offsets: usize, count: usize, target: usize): usize {
  const isEncoding = pass.isEncoding != 0;
  if (!isSimple(pass.flags, pass.rounds) || pass.checks & IF_UNSETTLED)
    return codeColumn(pass, data, offsets, count, target);
  const checksText = (pass.checks & IF_NOT_UTF8) != 0;
  const checksEscapes = !isEncoding && (pass.checks & IF_MALFORMED) != 0;
  const origin = target;
  const dataEnd = data + load<usize>(offsets + 4 * count);
  let value = data + load<usize>(offsets);
  let index: usize = 0;
  preparePass(pass);
  for (let most = LOGGED_BYTES; index < count;) {
    const start = value;
    const stretchEnd = min(dataEnd, start + most);
    const output = target;
    codeStretch(pass, start, stretchEnd, output);
    let end = value;
    for (
      const limit = checkedEnd;
      index < count && (end = data + load<usize>(offsets + 4 * index, 4)) <= limit;
      index++
    ) {
      const place = end - start;
      const moved = inline.always(loggedBefore(place));
      const resultEnd = output + place + (isEncoding ? 2 * moved : -moved);
      if (!isEncoding && inline.always(isLogged(place))) break;
      // An escape that stays is not in the log.
      if (checksEscapes && (byteAt(end - 1) == Byte.PERCENT || byteAt(end - 2) == Byte.PERCENT)) break;
      if (checksText && (resultEnd > checkedOutput || isContinuation(byteAt(isEncoding ? end : resultEnd)))) break;
      store<usize>(offsets + 4 * index, resultEnd - origin, 4);
      value = end;
      target = resultEnd;
    }
    const goesAlone = index < count && (end <= stretchEnd || value == start);
    most = min(LOGGED_BYTES, goesAlone ? max(SHORTEST_STRETCH, 2 * (value - start)) : 2 * most);
    if (!goesAlone) continue;
    target = codeChecked(pass, value, end, target);
    if (!target) break;
    store<usize>(offsets + 4 * index++, target - origin, 4);
    value = end;
  }
  return index;
}
