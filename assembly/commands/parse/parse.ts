// Writes the row of each URL that is plain, as normalize.ts has it. Its parts are then stretches of its text, and the row is
// a template. Any other URL is deferred, as is one with a part that does not decode to UTF-8.
//
//   https://example.com/a/b?q=1&r#top
//                      '   '     '        each part ends at one of a set of bytes, and most have nothing to decode

import { SPACE_IS_PLUS } from '../../coding/contract';
import { decodeShort } from '../../coding/decode';
import { validUtf8Length } from '../../coding/utf8';
import { Byte, Cell, CellFlag } from '../../contract';
import { cellAt, isUrl } from '../../formats/cell';
import { writeString } from '../../formats/json-string';
import { isIn, zeros } from '../../simd/lanes';
import { reserveEach } from '../../simd/room';
import { byteAt, copy, fillSet, findInSet, putText } from '../../simd/scan';
import { prepareSqueeze } from '../../simd/squeeze';
import { WORD } from '../../simd/words';
import { hostOf } from '../../urls/split';
import { needsEscapes, NEVER_ESCAPED, plainPath } from '../normalize/normalize';

/** `://` */
const AFTER_SCHEME: usize = 3;
/** For a quote, or for a control of which three bytes became one. */
const LONGEST_JSON_ESCAPE: usize = 2;
const AFTER_SEGMENT = fillSet(memory.data(16, 16), '/?#');
const AFTER_NAME = fillSet(memory.data(16, 16), '=#');
const AFTER_VALUE = fillSet(memory.data(16, 16), '#');
/** A part with none of these is written as it is. */
const TO_CONVERT = fillSet(memory.data(16, 16), '%+"');

// The row in progress.
let partEnd: usize = 0;
let isValid = true;

function putDecodedPart(target: usize, at: usize, end: usize, flags: i32): usize {
  // The part is decoded after the longest string that it can become.
  reserveEach(target + 2 * WORD, end - at, LONGEST_JSON_ESCAPE);
  const scratch = target + 2 * WORD + LONGEST_JSON_ESCAPE * (end - at);
  const length = decodeShort(at, end, scratch, zeros(), flags) - scratch;
  if (validUtf8Length(scratch, length) < length) isValid = false;
  return writeString(target, scratch, scratch + length);
}

/** Writes the inside of a part's string, and sets `partEnd`. */
function putPart(target: usize, at: usize, end: usize, stops: v128, flags: i32): usize {
  partEnd = inline.always(findInSet(at, end, v128.or(stops, v128.load(TO_CONVERT))));
  if (partEnd == end || inline.always(isIn(stops, byteAt(partEnd)))) return inline.always(copy(target, at, partEnd));
  partEnd = findInSet(partEnd, end, stops);
  return putDecodedPart(target, at, partEnd, flags);
}

function putSegments(target: usize, path: usize, end: usize): usize {
  partEnd = path < end && byteAt(path) == Byte.SLASH ? path : path - 1;
  while (true) {
    target = inline.always(putPart(target, partEnd + 1, end, v128.load(AFTER_SEGMENT), 0));
    if (partEnd == end || byteAt(partEnd) != Byte.SLASH) return target;
    target = putText(target, '","');
  }
}

function putPairs(target: usize, end: usize, separators: v128): usize {
  const first = target;
  const afterName = v128.or(separators, v128.load(AFTER_NAME));
  const afterValue = v128.or(separators, v128.load(AFTER_VALUE));
  while (partEnd < end && byteAt(partEnd) != Byte.HASH) {
    const pair = partEnd + 1;
    const start = target;
    target = inline.always(putPart(putText(target, '["'), pair, end, afterName, SPACE_IS_PLUS));
    target = putText(target, '","');
    if (partEnd < end && byteAt(partEnd) == Byte.EQUALS)
      target = inline.always(putPart(target, partEnd + 1, end, afterValue, SPACE_IS_PLUS));
    target = partEnd == pair ? start : putText(target, '"],');
  }
  return max(first, target - 1);
}

function putParts(target: usize, cell: Cell, path: usize, separators: v128): usize {
  const start = cell.value;
  const end = start + cell.length;
  const host = hostOf(start);
  isValid = !needsEscapes || validUtf8Length(start, cell.length) == cell.length;
  target = putText(target, '{"url":"');
  target = needsEscapes ? writeString(target, start, end) : inline.always(copy(target, start, end));
  target = inline.always(copy(putText(target, '","scheme":"'), start, host - AFTER_SCHEME));
  target = inline.always(copy(putText(target, '","host":"'), host, path));
  target = putSegments(putText(target, '","port":null,"path":["'), path, end);
  target = putPairs(putText(target, '"],"query":['), end, separators);
  if (partEnd == end) return putText(target, '],"fragment":null}\n');
  return putText(putDecodedPart(putText(target, '],"fragment":"'), partEnd + 1, end, 0), '"}\n');
}

/** Returns the rows' end. A deferred cell's result is empty, and lies where its row belongs. */
export function parseCells(cells: usize, count: usize, target: usize, separatorSet: usize): usize {
  const separators = v128.load(separatorSet);
  // The parser could escape another.
  const isSure = !v128.any_true(v128.andnot(separators, v128.load(NEVER_ESCAPED)));
  prepareSqueeze();
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    if ((cell.flags & (CellFlag.HAS_VALUE | CellFlag.BLANK)) != CellFlag.HAS_VALUE) continue;
    const path = isSure && isUrl(cell) ? plainPath(cell) : 0;
    const end = path ? putParts(target, cell, path, separators) : 0;
    if (end && isValid) {
      target = end;
      continue;
    }
    cell.flags |= CellFlag.DEFERRED;
    cell.result = target;
    cell.resultLength = 0;
  }
  return target;
}
