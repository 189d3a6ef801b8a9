// The format `jsonl`. A line is checked as `JSON.parse` would check it, in one pass with no recursion, and each
// key is held against the chosen paths on the way. Of two members with one key the last counts, as it does there.

import { BAD_RECORD, COLON, CR, DASH, DOT, LF, LOSSY, OPEN_BRACKET, PLUS, PRESENT, QUOTE, QUOTED } from '../contract';
import { byteAt, findAny, isDigit, isSame } from '../scan';
import { afterLineEnd, Cell, cellAt, isLineEnd, isSpace, Search, setText, setValue } from './cell';
import { afterString, hadEscape, hadLoneSurrogate, unescape } from './json-string';

const COMMA = 0x2c;
const ZERO = 0x30;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;
/** From each opening bracket to its closing one. */
const TO_CLOSER = 2;
const LETTER_E = 0x65;
// The words as they load: `true`, `null`, and `alse` after an `f`.
const TRUE: u32 = 0x65757274;
const NULL: u32 = 0x6c6c756e;
const ALSE: u32 = 0x65736c61;
const LETTER_F = 0x66;

/** A chosen field. Its names are pairs of an address and a length: the whole name, then its parts between dots. */
@unmanaged
class Path {
  names: usize;
  parts: usize;
  /** How many parts the keys around the current place match. */
  matched: usize;
  /** The line has the whole name as a top-level key, which wins. */
  isWhole: i32;
}

const PATH_BYTES: usize = 16;

function pathAt(search: Search, index: usize): Path {
  return changetype<Path>(search.fields + index * PATH_BYTES);
}

function isName(path: Path, index: usize, key: usize, length: usize): bool {
  const name = path.names + 8 * index;
  return load<u32>(name, 4) == length && isSame(load<u32>(name), key, length);
}

function skipSpace(at: usize): usize {
  while (inline.always(isSpace(byteAt(at)))) at++;
  return at;
}

/** 0 if there is no digit. */
function afterDigits(at: usize): usize {
  if (!isDigit(byteAt(at))) return 0;
  do at++;
  while (isDigit(byteAt(at)));
  return at;
}

/** After a number, `true`, `false` or `null`; 0 if there is none. */
function afterScalar(at: usize): usize {
  if (load<u32>(at) == TRUE || load<u32>(at) == NULL) return at + 4;
  if (byteAt(at) == LETTER_F) return load<u32>(at + 1) == ALSE ? at + 5 : 0;
  if (byteAt(at) == DASH) at++;
  at = byteAt(at) == ZERO ? at + 1 : inline.always(afterDigits(at));
  if (at && byteAt(at) == DOT) at = afterDigits(at + 1);
  if (!at || (byteAt(at) | 0x20) != LETTER_E) return at;
  const sign = byteAt(at + 1);
  return afterDigits(at + 1 + <usize>(sign == PLUS || sign == DASH));
}

/** Notes the value's address in each cell whose path ends at this key. */
function matchKey(search: Search, cells: usize, depth: usize, key: usize, length: usize, value: usize): void {
  for (let index: usize = 0; index < search.cellsARecord; index++) {
    const path = pathAt(search, index);
    const cell = cellAt(cells, index);
    path.matched = min(path.matched, depth - 1);
    if (depth == 1 && inline.always(isName(path, 0, key, length))) {
      path.isWhole = 1;
      cell.start = value;
      cell.flags = PRESENT;
    } else if (path.parts > 1 && !path.isWhole && path.matched == depth - 1 && depth <= path.parts) {
      if (!isName(path, depth, key, length)) continue;
      path.matched = depth;
      cell.start = value;
      cell.flags = depth == path.parts ? PRESENT : 0;
    }
  }
}

/** Reads a key and its colon, and returns the value's address, or 0. */
function afterKey(search: Search, cells: usize, depth: usize, at: usize): usize {
  const end = byteAt(at) == QUOTE ? inline.always(afterString(at)) : 0;
  if (!end) return 0;
  const colon = inline.always(skipSpace(end));
  if (byteAt(colon) != COLON) return 0;
  const value = inline.always(skipSpace(colon + 1));
  const key = hadEscape ? search.spare : at + 1;
  const keyEnd = hadEscape ? unescape(key, at + 1, end - 1) : end - 1;
  inline.always(matchKey(search, cells, depth, key, keyEnd - key, value));
  return value;
}

/** After the object at `at` and the spaces that follow it; 0 if it is not valid. */
function afterObject(search: Search, cells: usize, at: usize): usize {
  /** The bracket that each open object or array waits for. */
  const closers = search.scratch;
  let depth: usize = 0;
  do {
    const first = byteAt(at);
    let opened = false;
    if (first == QUOTE) {
      at = inline.always(afterString(at));
    } else if (first == OPEN_OBJECT || first == OPEN_BRACKET) {
      store<u8>(closers + ++depth, first + TO_CLOSER);
      at = inline.always(skipSpace(at + 1));
      opened = byteAt(at) != first + TO_CLOSER;
    } else {
      at = inline.always(afterScalar(at));
    }
    if (!at) return 0;
    if (!opened) {
      for (at = inline.always(skipSpace(at)); byteAt(at) == byteAt(closers + depth);) {
        at = inline.always(skipSpace(at + 1));
        if (--depth == 0) return at;
      }
      if (byteAt(at) != COMMA) return 0;
      at = inline.always(skipSpace(at + 1));
    }
    if (byteAt(closers + depth) == CLOSE_OBJECT) at = inline.always(afterKey(search, cells, depth, at));
  } while (at);
  return 0;
}

function takeString(search: Search, cell: Cell): void {
  const quote = cell.start;
  setText(cell, quote + 1, inline.always(afterString(quote)) - 1, QUOTED);
  if (!hadEscape) return;
  const value = search.spare;
  search.spare = unescape(value, cell.start, cell.end);
  setValue(cell, value, search.spare, QUOTED | (hadLoneSurrogate ? LOSSY : 0));
}

export function findJsonl(search: Search, cells: usize): usize {
  const start = skipSpace(search.at);
  if (isLineEnd(byteAt(start))) return afterLineEnd(start);
  for (let index: usize = 0; index < search.cellsARecord; index++) pathAt(search, index).isWhole = 0;
  const end = byteAt(start) == OPEN_OBJECT ? afterObject(search, cells, start) : 0;
  const valid = end != 0 && isLineEnd(byteAt(end));
  for (let index: usize = 0; index < search.cellsARecord; index++) {
    const cell = cellAt(cells, index);
    if (!valid) cell.flags = 0;
    else if (cell.flags && byteAt(cell.start) == QUOTE) takeString(search, cell);
  }
  if (valid) return afterLineEnd(end);
  cellAt(cells, 0).start = search.at;
  cellAt(cells, 0).flags = BAD_RECORD;
  return afterLineEnd(findAny(start, search.end, LF, CR, CR));
}
