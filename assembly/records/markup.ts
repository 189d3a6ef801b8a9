// What the format `text` knows of XML and HTML: character references, and whether a place is in a tag.

import {
  AMPERSAND,
  APOSTROPHE,
  Cell,
  COLON,
  DASH,
  DOT,
  EQUALS,
  GREATER,
  HASH,
  LESS,
  OPEN_BRACKET,
  QUOTE,
  SEMICOLON,
  SLASH,
  SPACE,
  UNDERSCORE,
} from '../contract';
import {
  afterLast,
  byteAt,
  copy,
  find,
  findAny,
  hexValue,
  isDigit,
  isLetter,
  lowered,
  put,
  putEscape,
  startsWith,
} from '../scan';
import { WORD } from '../words';

/** `&#x10FFFF;` */
export const LONGEST_REFERENCE: usize = 10;
const EXCLAMATION = 0x21;
const NO_BREAK_SPACE = 0xa0;
const LAST_POINT = 0x10ffff;

/** The end of the reference that `readReference` last read. */
export let referenceEnd: usize = 0;

function readNumber(at: usize): i32 {
  const isHex = lowered(byteAt(at)) == 0x78;
  const base = isHex ? 16 : 10;
  const first = at + <usize>isHex;
  let point = 0;
  for (at = first; at < first + 7 && <u32>hexValue(byteAt(at)) < <u32>base; at++)
    point = point * base + hexValue(byteAt(at));
  referenceEnd = at + 1;
  return at > first && byteAt(at) == SEMICOLON && point <= LAST_POINT && point >> 11 != 0xd800 >> 11 ? point : -1;
}

function isNamed(at: usize, name: string): bool {
  referenceEnd = at + name.length;
  return startsWith(at, name);
}

/** The code point that the reference at an `&` stands for; negative if it is none. */
export function readReference(at: usize): i32 {
  if (byteAt(at + 1) == HASH) {
    const point = readNumber(at + 2);
    return referenceEnd - at <= LONGEST_REFERENCE ? point : -1;
  }
  if (isNamed(at, '&amp;')) return AMPERSAND;
  if (isNamed(at, '&quot;')) return QUOTE;
  if (isNamed(at, '&apos;')) return APOSTROPHE;
  if (isNamed(at, '&lt;')) return LESS;
  if (isNamed(at, '&gt;')) return GREATER;
  return isNamed(at, '&nbsp;') ? NO_BREAK_SPACE : -1;
}

/** The start of the reference that ends with the `;` at `at`; 0 if none does. */
export function referenceUpTo(at: usize): usize {
  let start = at - 1;
  while (at - start < LONGEST_REFERENCE && byteAt(start) != AMPERSAND) start--;
  return byteAt(start) == AMPERSAND && readReference(start) >= 0 && referenceEnd == at + 1 ? start : 0;
}

/** A tag is looked for no further back, so that this much of the text is all that a piece needs to know. */
const TAG_REACH: usize = 1024;

// Where a place is.
export const OUTSIDE_TAGS = 0;
/** After a `<` that may yet prove to be a tag's, or in a tag before any attribute's value. */
export const AT_TAG_START = 1;
export const IN_ATTRIBUTES = 2;
export const IN_APOSTROPHES = 3;
export const RIGHT_AFTER_TAG = 4;
export const IN_CDATA = 5;

/** The `<` that `placeAmongTags` last went by. */
export let tagStart: usize = 0;

function isInName(byte: i32): bool {
  return (
    isLetter(byte) ||
    isDigit(byte) ||
    byte >= 0x80 ||
    byte == COLON ||
    byte == DASH ||
    byte == DOT ||
    byte == UNDERSCORE
  );
}

function closesBefore(at: usize, place: usize, closer: string): bool {
  for (; (at = find(at, place, GREATER)) < place; at++) if (startsWith(at - 2, closer)) return true;
  return false;
}

/** `first` is the earliest byte that there is. */
export function placeAmongTags(first: usize, place: usize): i32 {
  const earliest = place - min(place - first, TAG_REACH);
  let at = afterLast(earliest, place, LESS, LESS);
  if (at == earliest) return OUTSIDE_TAGS;
  tagStart = at - 1;
  if (startsWith(at, '![CDATA[')) return closesBefore(at, place, ']]>') ? OUTSIDE_TAGS : IN_CDATA;
  if (byteAt(at) == SLASH || byteAt(at) == EXCLAMATION) at++;
  const name = at;
  while (at < place && (isInName(byteAt(at)) || byteAt(at) == OPEN_BRACKET)) at++;
  if (at >= place) return AT_TAG_START;
  const endsName =
    byteAt(at) <= SPACE ||
    byteAt(at) == GREATER ||
    (byteAt(at) == SLASH && (at + 1 == place || byteAt(at + 1) == GREATER));
  if (!isLetter(byteAt(name)) || !endsName) return OUTSIDE_TAGS;
  let hasValue = false;
  for (; (at = findAny(at, place, EQUALS, GREATER, GREATER)) < place; at++) {
    if (byteAt(at) == GREATER) return at + 1 == place ? RIGHT_AFTER_TAG : OUTSIDE_TAGS;
    hasValue = true;
    while (at + 1 < place && byteAt(at + 1) <= SPACE) at++;
    const quote = byteAt(at + 1);
    if (at + 1 == place || (quote != QUOTE && quote != APOSTROPHE)) continue;
    at = find(at + 2, place, quote);
    if (at == place) return quote == APOSTROPHE ? IN_APOSTROPHES : IN_ATTRIBUTES;
  }
  return hasValue ? IN_ATTRIBUTES : AT_TAG_START;
}

/** The `<!--` that is open at a place, or the place itself. */
export function commentStart(first: usize, place: usize): usize {
  const earliest = place - min(place - first, TAG_REACH);
  for (let at = place; (at = afterLast(earliest, at, LESS, LESS)) > earliest; at--)
    if (startsWith(at, '!--')) return closesBefore(at, place, '-->') ? place : at - 1;
  return place;
}

function hasTwoDashes(at: usize, end: usize): bool {
  for (; (at = inline.always(find(at, end, DASH))) + 1 < end; at++) if (byteAt(at + 1) == DASH) return true;
  return false;
}

/**
 * A comment of XML may not have two dashes in a row. Where a cell's result, written from `start` to `end`, has brought
 * them into one, this escapes the first of each two. Returns the new end.
 */
export function keepCommentWhole(first: usize, cell: Cell, start: usize, end: usize): usize {
  store<u8>(end, byteAt(cell.end));
  if (!hasTwoDashes(start, end + 1) || hasTwoDashes(cell.start, cell.end + 1)) return end;
  if (commentStart(first, cell.start) == cell.start) return end;
  const spare = start + 3 * (end - start) + WORD;
  const spareEnd = copy(spare, start, end + 1) - 1;
  for (let at = spare; at < spareEnd; at++)
    start = byteAt(at) == DASH && byteAt(at + 1) == DASH ? putEscape(start, DASH) : put(start, byteAt(at));
  return start;
}
