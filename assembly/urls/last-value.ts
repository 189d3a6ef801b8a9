// Where other text follows a URL and nothing marks the URL's end, that text is in its last value. This notes when an
// edit drops or changes a value of which that may be so.

import { asciiLength } from '../coding/utf8';
import { Byte, Cell, CellFault, CellFlag } from '../contract';
import { afterLast, fillSet, find, findInSet, isAmong } from '../simd/scan';

/** In a field, these are a sign of text after the URL. */
const TEXT_BYTES = fillSet(memory.data(16, 16), ' "<\r\n');
/** In a list, these are a sign of further columns. */
const TEXT_OR_COLUMNS = fillSet(memory.data(16, 16), ' "<\r\n,;|');
/** In a text, URLs hold these, but so do rows, strings and Markdown. */
const PROSE_BYTES = fillSet(memory.data(16, 16), ",;|'*");

export function mayBeProse(point: i32): bool {
  return point >= 0x80 || isAmong(PROSE_BYTES, point);
}

/** For the last pair of a line or a field. */
export function mayHoldText(pair: usize, end: usize): bool {
  return inline.always(findInSet(pair, end, v128.load(TEXT_OR_COLUMNS))) < end;
}

function mayHoldProse(pair: usize, end: usize): bool {
  const sign = find(pair, end, Byte.EQUALS);
  const value = sign < end ? sign + 1 : pair;
  return findInSet(value, end, v128.load(PROSE_BYTES)) < end || value + asciiLength(value, end - value) < end;
}

/** The faults of a cell whose last pair goes or changes. That lies from `pair` to `end`, with or without its `=`. */
export function lastPairFaults(cell: Cell, pair: usize, end: usize): i32 {
  if (cell.flags & CellFlag.IN_TEXT)
    return cell.flags & CellFlag.OPEN_ENDED && mayHoldProse(pair, end) ? CellFault.DOUBTFUL_END : 0;
  if (!inline.always(mayHoldText(pair, end))) return 0;
  return findInSet(pair, end, v128.load(TEXT_BYTES)) < end ? CellFault.LOST_TAIL : CellFault.LOST_COLUMNS;
}

/** The same where all from the `?` or `#` at `front` up to the URL's end goes. Many queries end in a list, so that is no sign here. */
export function lastPartFaults(cell: Cell, front: usize, end: usize): i32 {
  return lastPairFaults(cell, afterLast(front + 1, end, Byte.AMPERSAND, Byte.AMPERSAND), end) & ~CellFault.LOST_COLUMNS;
}
