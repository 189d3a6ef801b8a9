// Where other text follows a URL and nothing marks the URL's end, that text is in its last value. This notes when an
// edit drops or changes a value of which that may be so.

import { asciiLength } from '../coding/utf8';
import { Byte } from '../contract';
import { Cell, CellFault, CellFlag } from '../formats/contract';
import { afterLast, byteAt, fillSet, find, findAny, findInSet, isAmong } from '../simd/scan';
import { startsWithScheme } from './split';

/** In a field, these are a sign of text after the URL. */
const TEXT_BYTES = fillSet(memory.data(16, 16), ' "<\r\n');
const SUSPECT_BYTES = fillSet(memory.data(16, 16), ' "<\r\n,;|');
/** In a text, URLs hold these, but so do rows, strings and Markdown. */
const PROSE_BYTES = fillSet(memory.data(16, 16), ",;|'*");

export function mayBeProse(point: i32): bool {
  return point >= 0x80 || isAmong(PROSE_BYTES, point);
}

/** Whether the value holds the separator that stands just before the URL, as in `1,https://a.example/?t=S,200`. */
function holdsColumns(cell: Cell, value: usize, end: usize): bool {
  const start = cell.value;
  const front = findAny(start, start + cell.length, Byte.QUESTION, Byte.HASH, Byte.HASH);
  const startsWithUrl = byteAt(start) == Byte.SLASH || startsWithScheme(start, front);
  for (let at = start; (at = findAny(at, front, Byte.COMMA, Byte.SEMICOLON, Byte.BAR)) < front; at++) {
    const isBeforeUrl = startsWithScheme(at + 1, front) || (!startsWithUrl && byteAt(at + 1) == Byte.SLASH);
    if (isBeforeUrl) return find(value, end, byteAt(at)) < end;
  }
  return false;
}

function doubtsOf(cell: Cell, pair: usize, end: usize): i32 {
  const sign = find(pair, end, Byte.EQUALS);
  const value = sign < end ? sign + 1 : pair;
  if (cell.flags & CellFlag.IN_TEXT)
    return findInSet(value, end, v128.load(PROSE_BYTES)) < end || value + asciiLength(value, end - value) < end
      ? CellFault.DOUBTFUL_END
      : 0;
  return (
    (findInSet(pair, end, v128.load(TEXT_BYTES)) < end ? CellFault.LOST_TAIL : 0) |
    (holdsColumns(cell, value, end) ? CellFault.DOUBTFUL_END : 0)
  );
}

/** For the last pair of a line or a field. */
export function mayHoldText(pair: usize, end: usize): bool {
  return inline.always(findInSet(pair, end, v128.load(SUSPECT_BYTES))) < end;
}

/** The faults of a cell whose last pair goes or changes. That lies from `pair` to `end`, with or without its `=`. */
export function lastPairFaults(cell: Cell, pair: usize, end: usize): i32 {
  const isSuspect =
    cell.flags & CellFlag.IN_TEXT ? (cell.flags & CellFlag.OPEN_ENDED) != 0 : inline.always(mayHoldText(pair, end));
  return isSuspect ? doubtsOf(cell, pair, end) : 0;
}

/** The same where all from the `?` or `#` at `front` up to the URL's end goes. */
export function lastPartFaults(cell: Cell, front: usize, end: usize): i32 {
  return lastPairFaults(cell, afterLast(front + 1, end, Byte.AMPERSAND, Byte.AMPERSAND), end);
}
