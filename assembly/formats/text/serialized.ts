// PHP's `serialize` writes each string's length before it, as in `s:39:"`, so its data no longer loads if a URL in it gets
// another length. In a dump of a database, the quote may be spelled `\"` or `&quot;`.

import { Byte } from '../../contract';
import { each, equals, LANES } from '../../simd/lanes';
import { byteAt, findAny, isDigit, isLetter, startsWith } from '../../simd/scan';
import { cellAt } from '../cell';
import { CellFault, CellFlag, Search } from '../contract';
import { REACH } from './breaks';
import { characterEnd, readCharacter } from './spellings';

const LETTER_S = 0x73;
/** Before the `s`, so that its digits and a spelled quote may lie at the reach's edge. */
const LONGEST_MARK: usize = 32;

/** The end of the mark whose `s` is at `at`; 0 if it is none. */
function markEnd(at: usize): usize {
  let colon = at + 2;
  while (colon < at + LONGEST_MARK / 2 && isDigit(byteAt(colon))) colon++;
  const isLength = colon > at + 2 && byteAt(colon) == Byte.COLON && !isLetter(byteAt(at - 1));
  return isLength && readCharacter(colon + 1) == Byte.QUOTE ? characterEnd : 0;
}

function markStarts(at: usize): v128 {
  const starts = v128.and(equals(v128.load(at), LETTER_S), equals(v128.load(at, 1), Byte.COLON));
  return v128.and(starts, i8x16.gt_s(v128.load(at, 2), each(Byte.SLASH)));
}

/** The start of the last mark from `at` on that starts before `end`, or `otherwise`. */
function lastMark(at: usize, end: usize, otherwise: usize): usize {
  for (; at < end; at += 2 * LANES) {
    if (!v128.any_true(v128.or(inline.always(markStarts(at)), inline.always(markStarts(at + LANES))))) continue;
    for (let start = at; start < min(at + 2 * LANES, end); start++)
      if (startsWith(start, 's:') && markEnd(start)) otherwise = start;
  }
  return otherwise;
}

function reachesTo(mark: usize, place: usize): bool {
  return mark != 0 && markEnd(mark) + REACH >= place && findAny(mark, place, Byte.LF, Byte.CR, Byte.CR) == place;
}

function earliestMark(first: usize, place: usize): usize {
  return place - min(place - first, REACH + LONGEST_MARK);
}

/** The start of the last mark that is on a place's line and ends within reach of it, or the place itself. */
export function serializedStart(first: usize, place: usize): usize {
  const mark = lastMark(earliestMark(first, place), place, 0);
  return reachesTo(mark, place) ? mark : place;
}

/** Whether a text has such a mark. */
export function isSerialized(at: usize, end: usize): bool {
  return lastMark(at, end, 0) != 0;
}

/** Gives its fault to each cell whose length changes after such a mark. */
export function flagSerialized(cells: usize, count: usize, target: usize, search: Search): usize {
  let at = earliestMark(search.first, search.from);
  if (!lastMark(at, search.at, 0)) return target;
  for (let index: usize = 0, mark: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    mark = lastMark(at, (at = cell.start), mark);
    if (cell.flags & CellFlag.CHANGED && cell.resultLength != cell.length && reachesTo(mark, at))
      cell.faults |= CellFault.SERIALIZED;
  }
  return target;
}
