// What the format `text` knows of XML and HTML: whether a place is in a tag or a comment.

import { Byte, Cell } from '../../contract';
import { afterLast, byteAt, copy, find, findAny, isDigit, isLetter, put, putEscape, startsWith } from '../../simd/scan';
import { WORD } from '../../simd/words';

const EXCLAMATION = 0x21;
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
/** The `=` of the attribute in whose quotes that place lay, or 0. */
export let valueSign: usize = 0;

function isInName(byte: i32): bool {
  return (
    isLetter(byte) ||
    isDigit(byte) ||
    byte >= 0x80 ||
    byte == Byte.COLON ||
    byte == Byte.DASH ||
    byte == Byte.DOT ||
    byte == Byte.UNDERSCORE
  );
}

export function startsClosingTag(at: usize): bool {
  if (!startsWith(at, '</') || !isLetter(byteAt((at += 2)))) return false;
  while (isInName(byteAt(at))) at++;
  return byteAt(at) == Byte.GREATER;
}

function closesBefore(at: usize, place: usize, closer: string): bool {
  for (; (at = find(at, place, Byte.GREATER)) < place; at++) if (startsWith(at - 2, closer)) return true;
  return false;
}

/** `first` is the earliest byte that there is. */
export function placeAmongTags(first: usize, place: usize): i32 {
  const earliest = place - min(place - first, TAG_REACH);
  let at = afterLast(earliest, place, Byte.LESS, Byte.LESS);
  valueSign = 0;
  if (at == earliest) return OUTSIDE_TAGS;
  tagStart = at - 1;
  if (startsWith(at, '![CDATA[')) return closesBefore(at, place, ']]>') ? OUTSIDE_TAGS : IN_CDATA;
  if (byteAt(at) == Byte.SLASH || byteAt(at) == EXCLAMATION) at++;
  const name = at;
  while (at < place && (isInName(byteAt(at)) || byteAt(at) == Byte.OPEN_BRACKET)) at++;
  if (at >= place) return AT_TAG_START;
  const endsName =
    byteAt(at) <= Byte.SPACE ||
    byteAt(at) == Byte.GREATER ||
    (byteAt(at) == Byte.SLASH && (at + 1 == place || byteAt(at + 1) == Byte.GREATER));
  if (!isLetter(byteAt(name)) || !endsName) return OUTSIDE_TAGS;
  let hasValue = false;
  for (; (at = findAny(at, place, Byte.EQUALS, Byte.GREATER, Byte.GREATER)) < place; at++) {
    if (byteAt(at) == Byte.GREATER) return at + 1 == place ? RIGHT_AFTER_TAG : OUTSIDE_TAGS;
    const sign = at;
    hasValue = true;
    while (at + 1 < place && byteAt(at + 1) <= Byte.SPACE) at++;
    const quote = byteAt(at + 1);
    if (at + 1 == place || (quote != Byte.QUOTE && quote != Byte.APOSTROPHE)) continue;
    at = find(at + 2, place, quote);
    if (at < place) continue;
    valueSign = sign;
    return quote == Byte.APOSTROPHE ? IN_APOSTROPHES : IN_ATTRIBUTES;
  }
  return hasValue ? IN_ATTRIBUTES : AT_TAG_START;
}

/** The `<!--` that is open at a place, or the place itself. */
export function commentStart(first: usize, place: usize): usize {
  const earliest = place - min(place - first, TAG_REACH);
  for (let at = place; (at = afterLast(earliest, at, Byte.LESS, Byte.LESS)) > earliest; at--)
    if (startsWith(at, '!--')) return closesBefore(at, place, '-->') ? place : at - 1;
  return place;
}

function hasTwoDashes(at: usize, end: usize): bool {
  for (; (at = inline.always(find(at, end, Byte.DASH))) + 1 < end; at++) if (byteAt(at + 1) == Byte.DASH) return true;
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
    start =
      byteAt(at) == Byte.DASH && byteAt(at + 1) == Byte.DASH ? putEscape(start, Byte.DASH) : put(start, byteAt(at));
  return start;
}
