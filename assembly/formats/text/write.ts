// Writes a result into a text so that the URL still ends where it did, and the text stays whole.

import { asciiLength } from '../../coding/utf8';
import { Byte, Cell, CellFlag } from '../../contract';
import { equals, LANES, notIn, SMALL_A } from '../../simd/lanes';
import { reserve } from '../../simd/room';
import { byteAt, fillSet, find, hexPair, isCapital, isLetter, put, putHexPair, putText } from '../../simd/scan';
import { characterEnd, endsUrl, RAW_BYTE, readCharacter } from './spellings';

/** The bytes that are written as they are, wherever they stand. */
const PLAIN_BYTES = fillSet(
  memory.data(16, 16),
  '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&+,-./:;=?@^_|~',
);

/** The digit for ten in the first escape of the value that has a letter. */
function letterOfEscapes(cell: Cell): i32 {
  const end = cell.value + cell.length;
  for (let at = cell.value; (at = find(at, end, Byte.PERCENT)) < end; at++)
    if (hexPair(at + 1) >= 0x80 && isLetter(byteAt(at + 1))) return isCapital(byteAt(at + 1)) ? 0x41 : SMALL_A;
  return 0x41;
}

// How the cell in progress is written.
let letter = 0x41;
let escapesApostrophes = false;
let escapesCommentEnds = false;
let escapesPunctuation = false;
let spellsBytes = false;

function endsComment(at: usize, end: usize): bool {
  for (; (at = find(at, end, Byte.STAR)) < end; at++) if (byteAt(at + 1) == Byte.SLASH) return true;
  return false;
}

function hasSpelledByte(at: usize, end: usize): bool {
  for (; (at = find(at, end, Byte.BACKSLASH)) < end; at = characterEnd) if (readCharacter(at) >= RAW_BYTE) return true;
  return false;
}

/** Call it for a cell before `writeInText`. What its value lacked might close a string or a comment. */
export function prepareText(cell: Cell): void {
  const end = cell.value + cell.length;
  letter = letterOfEscapes(cell);
  escapesApostrophes = find(cell.value, end, Byte.APOSTROPHE) == end;
  escapesCommentEnds = !endsComment(cell.value, end);
  escapesPunctuation = !(cell.flags & CellFlag.TARGET) || asciiLength(cell.value, cell.length) == cell.length;
  spellsBytes = (cell.flags & CellFlag.SPELLED) != 0 && hasSpelledByte(cell.start, cell.end);
}

/** Whether a result has only plain bytes, and no two dashes in a row or one at its end. Nearly all are so. */
export function isPlainInText(at: usize, end: usize): bool {
  const plain = v128.load(PLAIN_BYTES);
  let doubts: u32;
  do {
    const bytes = v128.load(at);
    const dashes = v128.and(equals(bytes, Byte.DASH), equals(v128.load(at, 1), Byte.DASH));
    doubts = i8x16.bitmask(v128.or(inline.always(notIn(plain, bytes)), dashes));
    at += LANES;
  } while (!doubts && at < end);
  return (!doubts || at - LANES + ctz(doubts) >= end) && byteAt(end - 1) != Byte.DASH;
}

function needsEscape(point: i32, next: i32): bool {
  if (point == Byte.APOSTROPHE) return escapesApostrophes;
  if (point == Byte.STAR) return escapesCommentEnds && next == Byte.SLASH;
  return (point < 0x80 || escapesPunctuation) && endsUrl(point);
}

/** Writes a part of a result, with whatever would end the URL as escapes. */
export function writeInText(target: usize, at: usize, end: usize): usize {
  const plain = v128.load(PLAIN_BYTES);
  while (at < end) {
    const bytes = v128.load(at);
    reserve(target, LANES);
    v128.store(target, bytes);
    const run = min(<usize>ctz(i8x16.bitmask(inline.always(notIn(plain, bytes))) | (1 << LANES)), end - at);
    target += run;
    at += run;
    if (run == LANES || at == end) continue;
    const byte = byteAt(at);
    if (byte >= 0x80 && spellsBytes) {
      target = putHexPair(putText(target, '\\x'), byteAt(at++), letter);
      continue;
    }
    const point = byte < 0x80 ? byte : readCharacter(at);
    const isEscaped = needsEscape(point, at + 1 < end ? byteAt(at + 1) : 0);
    for (const next = min(end, byte < 0x80 ? at + 1 : characterEnd); at < next; at++)
      target = isEscaped ? putHexPair(put(target, Byte.PERCENT), byteAt(at), letter) : put(target, byteAt(at));
  }
  return target;
}
