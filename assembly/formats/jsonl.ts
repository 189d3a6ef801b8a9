// The format `jsonl`. A line is checked as `JSON.parse` would check it, in one pass with no recursion, and each
// key is held against the chosen paths on the way. Of two members with one key the last counts, as it does there.
// Arrays are looked through: only objects are levels of a path.

import { Byte, Cell, CellFault, CellFlag } from '../contract';
import {
  afterLineEnd,
  byteAt,
  find,
  findAny,
  isDigit,
  isLineEnd,
  isSame,
  isSpace,
  spanAt,
  structAt,
} from '../simd/scan';
import { CELL_BYTES, cellAt, noteRecord, setText, setValue } from './cell';
import { Path, Reading, Search } from './contract';
import { addUnread, beginRecord, furtherCell, isWanted, nextField, SPARE_CELL } from './further';
import { afterString, hadEscape, hadLoneSurrogate, unescape } from './json-string';

const ZERO = 0x30;
/** From each opening bracket to its closing one. */
const TO_CLOSER = 2;
const LETTER_E = 0x65;
// The words as they load: `true`, `null`, and `alse` after an `f`.
const TRUE: u32 = 0x65757274;
const NULL: u32 = 0x6c6c756e;
const ALSE: u32 = 0x65736c61;
const LETTER_F = 0x66;

/** No path has so many parts. Deeper objects share the last level. */
const LEVELS: usize = 1024;
/** For each object that is open, the address of its `{`, and the field that its own value belongs to. */
const OPENINGS = memory.data(4 * <i32>LEVELS);
const OUTER_FIELDS = memory.data(4 * <i32>LEVELS);
const NO_FIELD = -1;

/** Flags for the first cell of the line in progress. */
let notes = 0;

function pathAt(search: Search, index: usize): Path {
  return structAt<Path>(search.fields, index);
}

function isName(path: Path, index: usize, key: usize, length: usize): bool {
  const name = spanAt(path.names, index);
  return name.length == length && isSame(name.at, key, length);
}

function isAlias(path: Path, key: usize, length: usize): bool {
  const alias = spanAt(path.alias, 0);
  return alias.length == length && isSame(alias.at, key, length);
}

function levelAt(list: usize, level: usize): usize {
  return list + 4 * min(level, LEVELS - 1);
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
  if (byteAt(at) == Byte.DASH) at++;
  at = byteAt(at) == ZERO ? at + 1 : inline.always(afterDigits(at));
  if (at && byteAt(at) == Byte.DOT) at = afterDigits(at + 1);
  if (!at || (byteAt(at) | 0x20) != LETTER_E) return at;
  const sign = byteAt(at + 1);
  return afterDigits(at + 1 + <usize>(sign == Byte.PLUS || sign == Byte.DASH));
}

function noteShadowed(search: Search, cells: usize, start: usize, end: usize): void {
  addUnread(search, cells, start - 1, end + 1);
  if (find(start, end, Byte.QUESTION) < end) notes |= CellFlag.SHADOWED;
}

/** A key has matched in the object at `opening`. What the path found there before was under the same key, and goes. */
function dropEarlier(search: Search, cells: usize, path: Path, opening: usize): void {
  while (path.latest && cellAt(path.latest, 0).start > opening) {
    const cell = cellAt(path.latest, 0);
    noteShadowed(search, cells, cell.start, cell.end);
    cell.flags &= CellFlag.PRESENT;
    cell.faults = 0;
    path.latest = cell.earlier;
  }
}

/** The field whose path ends at this key, or NO_FIELD. */
function matchKey(search: Search, cells: usize, level: usize, key: usize, length: usize): i32 {
  let field = NO_FIELD;
  for (let index: usize = 0; index < search.cellsARecord; index++) {
    const path = pathAt(search, index);
    path.matched = min(path.matched, level - 1);
    const isWhole =
      level == 1 && (inline.always(isName(path, 0, key, length)) || (path.alias != 0 && isAlias(path, key, length)));
    if (isWhole) path.isWhole = 1;
    else if (path.parts > 1 && path.matched == level - 1 && level <= path.parts && isName(path, level, key, length))
      path.matched = level;
    else continue;
    if (path.latest && (isWhole || !path.isWhole))
      dropEarlier(search, cells, path, load<usize>(levelAt(OPENINGS, level)));
    if (!isWhole && level < path.parts) continue;
    if (isWhole || !path.isWhole) cellAt(cells, index).flags &= ~CellFlag.FIELD_VALUE;
    cellAt(cells, index).flags |= CellFlag.PRESENT;
    field = <i32>index;
  }
  return field;
}

/** The field of the key that `afterKey` last read. */
let keyField = NO_FIELD;

/** Reads a key and its colon, and returns the value's address, or 0. */
function afterKey(search: Search, cells: usize, level: usize, at: usize): usize {
  const end = byteAt(at) == Byte.QUOTE ? inline.always(afterString(at)) : 0;
  if (!end) return 0;
  const colon = inline.always(skipSpace(end));
  if (byteAt(colon) != Byte.COLON) return 0;
  if (search.reading & Reading.EVERY_FIELD) return inline.always(skipSpace(colon + 1));
  const key = hadEscape ? search.spare : at + 1;
  const keyEnd = hadEscape ? unescape(key, at + 1, end - 1) : end - 1;
  keyField = inline.always(matchKey(search, cells, level, key, keyEnd - key));
  return inline.always(skipSpace(colon + 1));
}

/** Fills a cell with the inside of the string that was last read. */
function setString(search: Search, cell: Cell, start: usize, end: usize): void {
  inline.always(setText(cell, start, end, CellFlag.QUOTED));
  if (!hadEscape) return;
  const value = search.spare;
  search.spare = unescape(value, start, end);
  setValue(cell, value, search.spare, CellFlag.QUOTED | CellFlag.SPELLED);
  if (hadLoneSurrogate) cell.faults = CellFault.LOSSY;
}

/** Gives such a string to its field. */
function takeString(search: Search, cells: usize, field: usize, level: usize, start: usize, end: usize): void {
  const path = pathAt(search, field);
  if (path.isWhole && level > 1) return noteShadowed(search, cells, start, end);
  const isFirst = !path.latest;
  if (!isFirst && (search.reading & Reading.FIRST_ONLY || field >= search.urlsARecord)) return;
  const cell = isFirst ? cellAt(cells, field) : furtherCell(search, cells, (path.latest - cells) / CELL_BYTES);
  if (cell == SPARE_CELL) return;
  inline.always(setString(search, cell, start, end));
  if (!isFirst) cell.flags &= ~CellFlag.PRESENT;
  cell.earlier = path.latest;
  path.latest = changetype<usize>(cell);
}

/** Gives a cell to a value that is no string, if the job reads those and its field has none yet. A string takes its place. */
function takeOther(search: Search, cells: usize, field: usize, level: usize, start: usize, end: usize): void {
  const path = pathAt(search, field);
  if (!(search.reading & Reading.READS_SCALARS) || path.latest || (path.isWhole && level > 1)) return;
  const cell = cellAt(cells, field);
  setText(cell, start, end, 0);
  cell.flags = CellFlag.PRESENT | CellFlag.FIELD_VALUE;
  if (byteAt(start) < Byte.COLON) cell.faults = CellFault.IS_NUMBER;
}

/** The end of the array or object at `at`, if it is valid. */
function afterCompound(at: usize): usize {
  let depth = 0;
  do {
    const byte = byteAt(at);
    if (isLineEnd(byte) || (byte == Byte.QUOTE && !afterString(at))) break;
    depth += <i32>((byte | 0x20) == Byte.OPEN_BRACE) - <i32>((byte | 0x20) == Byte.CLOSE_BRACE);
    at = byte == Byte.QUOTE ? afterString(at) : at + 1;
  } while (depth);
  return at;
}

function noteObject(search: Search, cells: usize, field: usize, at: usize): void {
  notes |= CellFlag.PASSED_OVER;
  if (search.reading & Reading.SKIPS_NOTHING && field < search.urlsARecord)
    addUnread(search, cells, at, afterCompound(at));
}

/** After the object at `at` and the spaces that follow it; 0 if it is not valid. */
function afterObject(search: Search, cells: usize, at: usize): usize {
  /** The bracket that each open object or array waits for. */
  const closers = search.scratch;
  let depth: usize = 0;
  let level: usize = 0;
  /** That of the value at `at`. */
  let field = (keyField = NO_FIELD);
  const reading = search.reading;
  do {
    const first = byteAt(at);
    let opened = false;
    if (first == Byte.QUOTE) {
      const start = at + 1;
      at = inline.always(afterString(at));
      if (field != NO_FIELD && at) inline.always(takeString(search, cells, field, level, start, at - 1));
      else if (reading & Reading.EVERY_FIELD && at && inline.always(isWanted(reading, start, at - 1)))
        setString(search, inline.always(nextField(search, cells)), start, at - 1);
    } else if (first == Byte.OPEN_BRACE || first == Byte.OPEN_BRACKET) {
      if (field != NO_FIELD && reading & Reading.READS_COMPOUNDS) {
        takeOther(search, cells, field, level, at, afterCompound(at));
        field = NO_FIELD;
      }
      if (first == Byte.OPEN_BRACE) {
        if (field != NO_FIELD) noteObject(search, cells, field, at);
        store<usize>(levelAt(OPENINGS, ++level), at);
        store<i32>(levelAt(OUTER_FIELDS, level), field);
      }
      store<u8>(closers + ++depth, first + TO_CLOSER);
      at = inline.always(skipSpace(at + 1));
      opened = byteAt(at) != first + TO_CLOSER;
    } else {
      const start = at;
      at = inline.always(afterScalar(at));
      if (field != NO_FIELD && at && load<u32>(start) != NULL) takeOther(search, cells, field, level, start, at);
    }
    if (!at) return 0;
    if (!opened) {
      for (at = inline.always(skipSpace(at)); byteAt(at) == byteAt(closers + depth);) {
        if (byteAt(at) == Byte.CLOSE_BRACE) field = load<i32>(levelAt(OUTER_FIELDS, level--));
        at = inline.always(skipSpace(at + 1));
        if (--depth == 0) return at;
      }
      if (byteAt(at) != Byte.COMMA) return 0;
      at = inline.always(skipSpace(at + 1));
    }
    if (byteAt(closers + depth) == Byte.CLOSE_BRACE) {
      at = inline.always(afterKey(search, cells, level, at));
      field = keyField;
    }
  } while (at);
  return 0;
}

/** Returns the next line. */
export function findJsonl(search: Search, cells: usize, most: usize): usize {
  const perRecord: usize = search.reading & Reading.EVERY_FIELD ? 0 : search.cellsARecord;
  const start = skipSpace(search.at);
  if (isLineEnd(byteAt(start))) {
    noteRecord(cells, CellFlag.BLANK, start);
    return afterLineEnd(start);
  }
  for (let index: usize = 0; index < perRecord; index++) {
    pathAt(search, index).isWhole = 0;
    pathAt(search, index).latest = 0;
  }
  notes = 0;
  const end = byteAt(start) == Byte.OPEN_BRACE ? afterObject(search, cells, start) : 0;
  if (!end || !isLineEnd(byteAt(end))) {
    beginRecord(search, cells, most);
    noteRecord(cells, CellFlag.BAD_RECORD, search.at);
    return afterLineEnd(findAny(start, search.end, Byte.LF, Byte.CR, Byte.CR));
  }
  if (notes) noteRecord(cells, notes, start);
  return afterLineEnd(end);
}
