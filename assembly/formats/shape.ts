// What a value is, whatever format it came from. derive.ts gives cells to the URLs of the first two.
//
//   GET /a?b HTTP/1.1        a request, whose URL is its target
//   see https://a.example    text around a URL
//   a=1&b=2                  under AS_FORM, a query without its `?`
//   /a b?c                   anything else is a URL

import { Byte, Cell, CellFault, CellFlag } from '../contract';
import { equals, LANES } from '../simd/lanes';
import { byteAt, find, findAny, isCapital, isDigit, isLetter, isSpace, startsWith } from '../simd/scan';
import { hostOf, isInScheme, startsWithScheme, startsWithSlashes } from '../urls/split';
import { isUrl, setText } from './cell';
import { Reading } from './contract';
import { opensLink } from './text/links';
import { isListSeparator } from './text/starts';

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

export function isPlainlyUrl(start: usize, end: usize): bool {
  const at = inline.always(findTelling(start, end));
  // The two differ in one bit.
  return (byteAt(at) | (Byte.SLASH ^ Byte.QUESTION)) == Byte.QUESTION || at == end;
}

export function holdsUrl(at: usize, end: usize): bool {
  for (; (at = findAny(at, end, Byte.QUESTION, Byte.COLON, Byte.COLON)) < end; at++)
    if (byteAt(at) == Byte.QUESTION || (at + 3 <= end && startsWith(at, '://'))) return true;
  return false;
}

/** Whether a text has an attribute of a tag, or a link of Markdown or CSS. */
function holdsLink(at: usize, end: usize): bool {
  for (let hasTag = false; (at = findAny(at, end, Byte.LESS, Byte.EQUALS, Byte.OPEN_PARENTHESIS)) < end; at++) {
    hasTag = hasTag || (byteAt(at) == Byte.LESS && isLetter(byteAt(at + 1)));
    if (byteAt(at) == Byte.EQUALS ? hasTag : opensLink(at + 1)) return true;
  }
  return false;
}

/** Schemes may follow one another, as in `jdbc:mysql`. */
function isScheme(at: usize, end: usize): bool {
  if (!isLetter(byteAt(at))) return false;
  while (at < end && (isInScheme(byteAt(at)) || byteAt(at) == Byte.COLON)) at++;
  return at == end;
}

/** It goes by what stands before the value's first `/` or `?`. */
export function isTextAroundUrl(start: usize, end: usize): bool {
  while (start < end && isSpace(byteAt(start))) start++;
  if (!inline.always(isPlainlyUrl(start, end)) && (holdsUrl(start, end) || holdsLink(start, end))) return true;
  const slash = inline.always(findAny(start, end, Byte.SLASH, Byte.QUESTION, Byte.QUESTION));
  if (slash == start || slash == end || byteAt(slash) != Byte.SLASH) return false;
  const before = byteAt(slash - 1);
  return before == Byte.COLON ? startsWithSlashes(slash, end) && !isScheme(start, slash - 1) : isListSeparator(before);
}

/** Whether a value needs no more than a look at its first bytes. Nearly all are so. */
export function startsAsUrl(start: usize): bool {
  return inline.always(hostOf(start)) != 0 || byteAt(start) == Byte.SLASH;
}

/** Whether the URLs of a cell are parts of its value. */
export function hasUrlsWithin(cell: Cell, reading: i32): bool {
  if (!isUrl(cell) || cell.flags & (CellFlag.TARGET | CellFlag.BARE_QUERY | CellFlag.IN_TEXT)) return false;
  const start = cell.value;
  const end = start + cell.length;
  if (cell.flags & CellFlag.TABBED) return true;
  if (reading & Reading.AS_FORM || inline.always(startsAsUrl(start))) return false;
  if (reading & Reading.WANTS_URLS && !(cell.flags & CellFlag.AS_LINE)) return !startsWithScheme(start, end);
  return findTarget(start, end, false) || ((reading & Reading.FINDS_TEXT) != 0 && isTextAroundUrl(start, end));
}

/** Whether a cell has spaces around its URL, which is then a part of its value. */
export function isSpaced(cell: Cell, reading: i32): bool {
  if (!(reading & Reading.TRIMS) || !isUrl(cell) || cell.flags & (CellFlag.TARGET | CellFlag.IN_TEXT)) return false;
  return isSpace(byteAt(cell.value)) || isSpace(byteAt(cell.value + cell.length - 1));
}

/** For a cell whose text is its value. */
export function trim(cell: Cell): void {
  let start = cell.value;
  let end = start + cell.length;
  while (isSpace(byteAt(start))) start++;
  while (isSpace(byteAt(end - 1))) end--;
  cell.value = cell.start = start;
  cell.length = (cell.end = end) - start;
}

/** For the library's functions of one URL, which take even an empty text for one. False if it has its URLs within it. */
export function setUrl(cell: Cell, start: usize, end: usize, reading: i32): bool {
  setText(cell, start, end, 0);
  cell.flags &= ~CellFlag.BLANK;
  return start == end || (!isSpaced(cell, reading) && !hasUrlsWithin(cell, reading));
}

/** For a cell whose value is one URL. */
export function shapeUrl(cell: Cell, reading: i32): void {
  const isOther = cell.flags & (CellFlag.TARGET | CellFlag.BARE_QUERY | CellFlag.IN_TEXT);
  if (!(reading & Reading.AS_FORM) || !isUrl(cell) || isOther) return;
  const end = cell.value + cell.length;
  const stop = findAny(cell.value, end, Byte.QUESTION, Byte.EQUALS, Byte.AMPERSAND);
  cell.flags |= CellFlag.BARE_QUERY;
  if ((stop < end && byteAt(stop) == Byte.QUESTION) || startsWithScheme(cell.value, end))
    cell.faults |= CellFault.URL_AS_FORM;
}
