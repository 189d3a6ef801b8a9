// The characters of a URL in the format `text`: which end it, and how they may be spelled.

import { hasProperty } from '../characters';
import { AMPERSAND, APOSTROPHE, BACKSLASH, Cell, DASH, ENDS_URL, PERCENT, SLASH } from '../contract';
import { equals, isIn, LANES, notIn, SMALL_A } from '../lanes';
import { reserve } from '../room';
import { byteAt, copy, fillSet, find, findAny, hexPair, isCapital, isLetter, put, putHexPair } from '../scan';
import { codePointOf, INVALID, putUtf8, sizeOf } from '../utf8';
import { escapeLength, readEscape, REPLACEMENT, unitAt } from './json-string';
import { readReference, referenceEnd } from './markup';

const ALWAYS_PLAIN = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&*+,-./:=?@^_|~';
/** The bytes that need no second look. An `&` is one, since a reference is known by its `;`, which is rarer. */
export const PLAIN_BYTES = fillSet(memory.data(16, 16), ALWAYS_PLAIN);
/** The ASCII that does not end a URL by itself. */
const URL_BYTES = fillSet(fillSet(memory.data(16, 16), ALWAYS_PLAIN), "'();[]{}");

export function endsUrl(point: u32): bool {
  return point < 0x80 ? !isIn(v128.load(URL_BYTES), point) : hasProperty(ENDS_URL, point);
}

/** The end of the spelling that `readSpelling` last read. */
export let spellingEnd: usize = 0;

/** JSON within a string of JSON has `\/` as `\\/` or `\\\/`. */
export const MOST_BACKSLASHES: usize = 3;

/** The first byte that is no backslash, or the one after the most that a spelling has. */
export function afterBackslashes(start: usize): usize {
  let at = start;
  while (at < start + MOST_BACKSLASHES && byteAt(at) == BACKSLASH) at++;
  return at;
}

/** The code point of JSON's `\/` or `\uXXXX`, or of a character reference; negative if there is none at `at`. */
export function readSpelling(at: usize): i32 {
  if (byteAt(at) == AMPERSAND) {
    const point = readReference(at);
    spellingEnd = referenceEnd;
    return point;
  }
  const letter = afterBackslashes(at);
  spellingEnd = letter + 1;
  if (byteAt(letter) == SLASH) return SLASH;
  if (unitAt(letter - 1) < 0) return -1;
  const point = readEscape(letter - 1);
  spellingEnd = letter - 1 + escapeLength;
  return point == REPLACEMENT ? -1 : point;
}

/** Writes the value of a URL's text, which is never longer. */
export function undoSpellings(target: usize, at: usize, end: usize): usize {
  for (let sign: usize; (sign = findAny(at, end, AMPERSAND, BACKSLASH, BACKSLASH)) < end;) {
    const point = readSpelling(sign);
    target = putUtf8(copy(target, at, sign), point < 0 ? byteAt(sign) : point);
    at = point < 0 ? sign + 1 : spellingEnd;
  }
  return copy(target, at, end);
}

/** The digit for ten in the first escape of the value that has a letter. */
function letterOfEscapes(cell: Cell): i32 {
  const end = cell.value + cell.length;
  for (let at = cell.value; (at = find(at, end, PERCENT)) < end; at++)
    if (hexPair(at + 1) >= 0x80 && isLetter(byteAt(at + 1))) return isCapital(byteAt(at + 1)) ? 0x41 : SMALL_A;
  return 0x41;
}

// How the cell in progress is written.
let letter = 0x41;
let escapesApostrophes = false;

/** Call it for a cell before `writeInText`. A `'` that the value lacked might close an attribute. */
export function prepareText(cell: Cell): void {
  const end = cell.value + cell.length;
  letter = letterOfEscapes(cell);
  escapesApostrophes = find(cell.value, end, APOSTROPHE) == end;
}

/** Whether a result has only plain bytes, and no two dashes in a row or one at its end. Nearly all are so. */
export function isPlainInText(at: usize, end: usize): bool {
  const plain = v128.load(PLAIN_BYTES);
  let doubts: u32;
  do {
    const bytes = v128.load(at);
    const dashes = v128.and(equals(bytes, DASH), equals(v128.load(at, 1), DASH));
    doubts = i8x16.bitmask(v128.or(inline.always(notIn(plain, bytes)), dashes));
    at += LANES;
  } while (!doubts && at < end);
  return (!doubts || at - LANES + ctz(doubts) >= end) && byteAt(end - 1) != DASH;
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
    const point = byteAt(at) < 0x80 ? <u32>byteAt(at) : codePointOf(load<u32>(at));
    const isEnder = point == APOSTROPHE ? escapesApostrophes : point != INVALID && endsUrl(point);
    for (const next = min(end, at + (point < 0x80 || point == INVALID ? 1 : sizeOf(point))); at < next; at++)
      target = isEnder ? putHexPair(put(target, PERCENT), byteAt(at), letter) : put(target, byteAt(at));
  }
  return target;
}
