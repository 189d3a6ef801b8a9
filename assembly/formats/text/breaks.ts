// Where a text may be cut without a look at its URLs: after a line end, or after a `"` that follows `,` or `{`, as in
// JSON on one line. No rule looks ahead across such a break, and pieces.ts keeps the little that any looks back at.

import { Byte } from '../../contract';
import { afterLast, byteAt } from '../../simd/scan';

/** How far back any rule looks. */
export const REACH: usize = 1024;

export function isBreak(at: usize): bool {
  return byteAt(at - 1) == Byte.QUOTE && (byteAt(at - 2) == Byte.COMMA || byteAt(at - 2) == Byte.OPEN_BRACE);
}

/** The place after the last break from `start` to `end`, or `start`. */
function afterLastBreak(start: usize, end: usize): usize {
  while ((end = afterLast(start, end, Byte.QUOTE, Byte.QUOTE)) > start + 1) {
    if (isBreak(end--)) return end + 1;
  }
  return start;
}

/** The start of the line, or the quote of the last break, before a place; 0 if that is out of reach. */
export function knownStart(first: usize, place: usize): usize {
  const earliest = place - min(place - first, REACH);
  const line = afterLast(earliest, place, Byte.LF, Byte.CR);
  const cut = afterLastBreak(line, place);
  return cut > line ? cut - 1 : line > earliest || earliest == first ? line : 0;
}

/** The index after a text's last line end or, failing that, after its last break; 0 if it has neither. */
export function textBreak(source: usize, length: usize): usize {
  const line = afterLast(source, source + length, Byte.LF, Byte.CR);
  return (line > source ? line : afterLastBreak(source, source + length)) - source;
}
