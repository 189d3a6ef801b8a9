// What a value is, whatever format it came from. It is decided here, once, before any step sees the cell.
//
//   GET /a?b HTTP/1.1        a request: the cell is narrowed to its target
//   see https://a.example    text around a URL: AMID_TEXT, and no job takes it for one
//   a=1&b=2                  under AS_FORM, a query without its `?`
//   /a b?c                   anything else is a URL
//
// Only a value with a space, a `"` or a `<` before its first `/` or `?` can be one of the first two.

import { Byte } from '../contract';
import { equals, LANES } from '../simd/lanes';
import { byteAt, find, findAny, isCapital, isDigit, isLetter, isSpace, startsWith } from '../simd/scan';
import { hostOf, startsWithScheme } from '../urls/split';
import { cellAt, isUrl } from './cell';
import { Cell, CellFlag, Reading } from './contract';
import { sourceOf } from './spelling';

const SHORTEST_METHOD: usize = 3;
const PROTOCOL = 'HTTP/';

// What `findTarget` last found.
export let target: usize = 0;
export let targetEnd: usize = 0;

function endsInPort(start: usize, end: usize): bool {
  let at = end;
  while (at > start && isDigit(byteAt(at - 1))) at--;
  return at < end && at > start + 1 && byteAt(at - 1) == Byte.COLON;
}

function isConnect(method: usize): bool {
  // As it loads, with the space after it.
  return (load<u64>(method) | 0x0020202020202020) == 0x207463656e6e6f63;
}

/** With `isCut`, any start of the protocol will do. */
function isProtocol(at: usize, end: usize, isCut: bool): bool {
  let index = 0;
  while (index < PROTOCOL.length && at + index < end && byteAt(at + index) == PROTOCOL.charCodeAt(index)) index++;
  return index == PROTOCOL.length || (isCut && at + index == end);
}

/** Whether the text is a request. `isCut` says that its end may be missing. */
export function findTarget(start: usize, end: usize, isCut: bool): bool {
  let at = start;
  let inCapitals = true;
  for (; at < end && isLetter(byteAt(at)); at++) inCapitals = inCapitals && isCapital(byteAt(at));
  if (at - start < SHORTEST_METHOD || at + 1 >= end || byteAt(at) != Byte.SPACE) return false;
  target = at + 1;
  let word = end;
  while (byteAt(word - 1) != Byte.SPACE) word--;
  targetEnd = word > target ? word - 1 : end;
  if (word == target || !isProtocol(word, end, isCut)) {
    const lacksProtocol = word == target || (word + 1 == end && byteAt(word) == Byte.DASH);
    if (!lacksProtocol || !(inCapitals || isCut) || find(target, targetEnd, Byte.SPACE) < targetEnd) return false;
  }
  if (byteAt(target) == Byte.SLASH || startsWithScheme(target, targetEnd)) return true;
  return isConnect(start) && endsInPort(target, targetEnd);
}

/** Whether the text is `METHOD target PROTOCOL/1.1`, which a log's quotes make a request whatever its target is. */
export function findLoggedTarget(start: usize, end: usize): bool {
  let at = start;
  if (!isCapital(byteAt(at))) return false;
  while (isCapital(byteAt(at)) || byteAt(at) == Byte.DASH || byteAt(at) == Byte.UNDERSCORE) at++;
  let slash = end - 1;
  while (isDigit(byteAt(slash)) || byteAt(slash) == Byte.DOT) slash--;
  if (byteAt(at) != Byte.SPACE || byteAt(slash) != Byte.SLASH || slash == end - 1) return false;
  let space = slash - 1;
  while (isCapital(byteAt(space))) space--;
  target = at + 1;
  targetEnd = space;
  return byteAt(space) == Byte.SPACE && space < slash - 1 && space > target;
}

/** Those of the target that was last found, in the request at `start`. */
export function targetFlags(start: usize): i32 {
  return CellFlag.TARGET | (isConnect(start) && endsInPort(target, targetEnd) ? CellFlag.AUTHORITY : 0);
}

function narrow(format: i32, cell: Cell, from: usize, to: usize, flags: i32): void {
  cell.end = sourceOf(format, cell, to - cell.value);
  cell.start = sourceOf(format, cell, from - cell.value);
  cell.value = from;
  cell.length = to - from;
  cell.flags |= flags;
}

/** The first `/`, `?`, space, `"` or `<`, or `end`. */
function findTelling(at: usize, end: usize): usize {
  do {
    const bytes = v128.load(at);
    const structure = v128.or(equals(bytes, Byte.SLASH), equals(bytes, Byte.QUESTION));
    const text = v128.or(equals(bytes, Byte.SPACE), v128.or(equals(bytes, Byte.QUOTE), equals(bytes, Byte.LESS)));
    const found = i8x16.bitmask(v128.or(structure, text));
    if (found) return min(at + ctz(found), end);
    at += LANES;
  } while (at < end);
  return end;
}

function isPlainlyUrl(start: usize, end: usize): bool {
  const at = inline.always(findTelling(start, end));
  // The two differ in one bit.
  return (byteAt(at) | (Byte.SLASH ^ Byte.QUESTION)) == Byte.QUESTION || at == end;
}

function holdsUrl(at: usize, end: usize): bool {
  for (; (at = findAny(at, end, Byte.QUESTION, Byte.COLON, Byte.COLON)) < end; at++)
    if (byteAt(at) == Byte.QUESTION || (at + 3 <= end && startsWith(at, '://'))) return true;
  return false;
}

function shapeOddValue(format: i32, cell: Cell, reading: i32): void {
  let start = cell.value;
  const end = start + cell.length;
  if (findTarget(start, end, false)) return narrow(format, cell, target, targetEnd, targetFlags(start));
  while (start < end && isSpace(byteAt(start))) start++;
  if (reading & Reading.FINDS_TEXT && !isPlainlyUrl(start, end) && holdsUrl(start, end))
    cell.flags |= CellFlag.AMID_TEXT;
}

/** Only the value is narrowed, so this is for jobs that write nothing back. */
function trim(cell: Cell): void {
  let start = cell.value;
  let end = start + cell.length;
  while (isSpace(byteAt(start))) start++;
  while (isSpace(byteAt(end - 1))) end--;
  cell.value = start;
  cell.length = end - start;
}

function shapeCell(format: i32, cell: Cell, reading: i32): void {
  if (!isUrl(cell) || cell.flags & (CellFlag.TARGET | CellFlag.BARE_QUERY)) return;
  const start = cell.value;
  const end = start + cell.length;
  if (reading & Reading.AS_FORM) {
    const stop = findAny(start, end, Byte.QUESTION, Byte.EQUALS, Byte.AMPERSAND);
    cell.flags |= CellFlag.BARE_QUERY | (stop < end && byteAt(stop) == Byte.QUESTION ? CellFlag.URL_AS_FORM : 0);
    return;
  }
  if (!inline.always(hostOf(start)) && !inline.always(isPlainlyUrl(start, end))) shapeOddValue(format, cell, reading);
  if (reading & Reading.TRIMS && min(byteAt(start), byteAt(end - 1)) <= Byte.SPACE && !(cell.flags & CellFlag.TARGET))
    trim(cell);
}

export function shapeCells(format: i32, cells: usize, count: usize, reading: i32): void {
  for (let index: usize = 0; index < count; index++) inline.always(shapeCell(format, cellAt(cells, index), reading));
}
