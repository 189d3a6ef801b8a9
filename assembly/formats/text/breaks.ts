// Where a text may be cut without a look at its URLs: after a line end, or after a `"` that follows `,` or `{`, as in
// JSON on one line. No rule of the format looks back or ahead across such a break.

import { COMMA, CR, LF, MAKES_AMPERSANDS, OPEN_BRACE, QUOTE, Search } from '../../contract';
import { LANES } from '../../simd/lanes';
import { afterLast, byteAt } from '../../simd/scan';
import { commentStart, OUTSIDE_TAGS, placeAmongTags, RIGHT_AFTER_TAG, tagStart } from './markup';

/** How far back any rule looks. */
export const REACH: usize = 1024;

export function isBreak(at: usize): bool {
  return byteAt(at - 1) == QUOTE && (byteAt(at - 2) == COMMA || byteAt(at - 2) == OPEN_BRACE);
}

/** The place after the last break from `start` to `end`, or `start`. */
function afterLastBreak(start: usize, end: usize): usize {
  while ((end = afterLast(start, end, QUOTE, QUOTE)) > start + 1) {
    if (isBreak(end--)) return end + 1;
  }
  return start;
}

/** The start of the line, or the quote of the last break, before a place; 0 if that is out of reach. */
export function knownStart(first: usize, place: usize): usize {
  const earliest = place - min(place - first, REACH);
  const line = afterLast(earliest, place, LF, CR);
  const cut = afterLastBreak(line, place);
  return cut > line ? cut - 1 : line > earliest || earliest == first ? line : 0;
}

/** The index after a text's last line end or, failing that, after its last break; 0 if it has neither. */
export function textBreak(source: usize, length: usize): usize {
  const line = afterLast(source, source + length, LF, CR);
  return (line > source ? line : afterLastBreak(source, source + length)) - source;
}

/** How many of the last bytes up to the text's end the finder has to see again, before whatever follows. */
export function textContext(search: Search): usize {
  const first = search.first;
  const end = search.end;
  const place = placeAmongTags(first, end);
  const mindsTag = place != OUTSIDE_TAGS && (place != RIGHT_AFTER_TAG || (search.reading & MAKES_AMPERSANDS) != 0);
  const start = knownStart(first, end);
  // With a little more than the reach, the next piece does not take the first byte for the start of the text.
  const line = start ? end - start : min(end - first, REACH + LANES);
  return max(max(line, mindsTag ? end - tagStart : 0), end - commentStart(first, end));
}
