// PHP's `serialize` writes each string's length before it, as in `s:39:"`, so its data no longer loads if a URL in it gets
// another length. In a dump of a database, the quote may be spelled `\"` or `&quot;`.

import { CHANGED, COLON, CR, LF, QUOTE, Search, SERIALIZED } from '../../contract';
import { equals, LANES } from '../../simd/lanes';
import { byteAt, isDigit, isLetter, isLineEnd } from '../../simd/scan';
import { cellAt } from '../cell';
import { REACH } from './breaks';
import { characterEnd, readCharacter } from './spellings';

const LETTER_S = 0x73;
/** Before the `s`, so that its digits and a spelled quote may lie at the reach's edge. */
const LONGEST_MARK: usize = 32;

/** The end of the mark whose `s` is at `at`; 0 if it is none. */
function markEnd(at: usize): usize {
  let colon = at + 2;
  while (colon < at + LONGEST_MARK / 2 && isDigit(byteAt(colon))) colon++;
  const isLength = colon > at + 2 && byteAt(colon) == COLON && !isLetter(byteAt(at - 1));
  return isLength && readCharacter(colon + 1) == QUOTE ? characterEnd : 0;
}

/** The start of the last mark that is on a place's line and ends within reach of it, or the place itself. */
export function serializedStart(first: usize, place: usize): usize {
  const floor = place - min(place - first, REACH + LONGEST_MARK);
  for (let at = place - LANES; at + LANES > floor; at -= LANES) {
    const bytes = v128.load(at);
    const marks = v128.and(equals(bytes, LETTER_S), equals(v128.load(at, 1), COLON));
    let found = i8x16.bitmask(v128.or(marks, v128.or(equals(bytes, LF), equals(bytes, CR))));
    for (let lane = 0; found; found ^= 1 << lane) {
      const start = at + (lane = 31 - clz(found));
      if (start < floor || isLineEnd(byteAt(start))) return place;
      const end = markEnd(start);
      if (end) return end + REACH >= place ? start : place;
    }
  }
  return place;
}

/** Flags the cells whose length changes after such a mark. */
export function flagSerialized(cells: usize, count: usize, target: usize, search: Search): usize {
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    const changesLength = (cell.flags & CHANGED) != 0 && cell.resultLength != cell.length;
    if (changesLength && serializedStart(search.first, cell.start) < cell.start) cell.flags |= SERIALIZED;
  }
  return target;
}
