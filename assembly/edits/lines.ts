// Removes or sorts pairs in a list of plain lines. It looks only at the pairs that formats/plain-lines.ts finds, and copies all
// between two changes at once. A line that needs more of the rules in edit.ts is left to them.

import { Byte } from '../contract';
import { Search } from '../formats/contract';
import { lineAt, lineStart, pairCount, PAIRS, scanPlainLines, stopAfter } from '../formats/plain-lines';
import { each } from '../simd/lanes';
import { byteAt, copy, fillSet } from '../simd/scan';
import { mayHoldText } from '../urls/last-value';
import { readName } from '../urls/names';
import { Edits } from './contract';
import { fateOf, REMOVED, UNTOUCHED } from './edit';
import { isSurelyBefore, putSorted } from './sort';
import { wrapsLink } from './tracking';

/** What ends a name in a line, or makes its bytes other than they stand. */
const NOT_PLAIN = fillSet(memory.data(16, 16), '=%+&#\r\n');
/** Where pairs are rarer than one in so many bytes, cells sort them sooner than the scan finds them. */
const MOST_BYTES_A_PAIR: usize = 128;

/** The index of the pair at which `putEdited` last gave up. */
let refused: usize = 0;

/** Returns the output's end; 0 if it gives up. */
function putKept(target: usize, text: usize, length: usize, edits: Edits): usize {
  const ignoresCase = edits.ignoresCase != 0;
  let copied = text;
  let line = usize.MAX_VALUE;
  let isWrapped = false;
  for (let slot = PAIRS, index: usize; (index = load<u16>(slot)) < length; slot += 2) {
    const at = text + index;
    const stop = text + inline.always(stopAfter(index));
    inline.always(readName(at, stop, target, ignoresCase));
    const fate = stop > at ? inline.always(fateOf(edits)) : UNTOUCHED;
    if (fate == UNTOUCHED) continue;
    if (edits.areTrackers && lineAt(index) != line) {
      line = lineAt(index);
      isWrapped = inline.always(wrapsLink(text + inline.always(lineStart(index)), at));
    }
    if (isWrapped) continue;
    const isFirst = (<usize>(byteAt(at - 1) == Byte.QUESTION)) | (<usize>(at == copied));
    const hasNext = <usize>(byteAt(stop) == Byte.AMPERSAND);
    // Beside an empty pair, it takes the whole query to tell whether the `?` stays.
    const followsEmpty =
      byteAt(at - 1) == Byte.AMPERSAND && (byteAt(at - 2) == Byte.AMPERSAND || byteAt(at - 2) == Byte.QUESTION);
    const precedesEmpty = hasNext & (<usize>(text + inline.always(stopAfter(stop - text + hasNext)) == stop + 1));
    if (fate != REMOVED || followsEmpty || precedesEmpty || (!hasNext && inline.always(mayHoldText(at, stop)))) {
      refused = index;
      return 0;
    }
    // A pair goes with the separator before it, or if it is now the first with the one after it.
    const takesNext = isFirst & hasNext;
    target = inline.always(copy(target, copied, at)) - 1 + takesNext;
    copied = stop + takesNext;
  }
  return copy(target, copied, text + length);
}

function startsQuery(pair: usize): bool {
  return byteAt(pair - 1) == Byte.QUESTION;
}

/** The same for sorting. Most queries are in order, which is seen without a branch on each pair. */
function putInOrder(target: usize, text: usize, length: usize, edits: Edits): usize {
  const notPlain = v128.load(NOT_PLAIN);
  let copied = text;
  let query = text;
  let at = text;
  for (let slot = PAIRS, index: usize; (index = load<u16>(slot)) < length; slot += 2) {
    const previous = at;
    at = text + index;
    const isFirst = inline.always(startsQuery(at));
    query = select(at, query, isFirst);
    if ((<i32>isFirst) | (<i32>inline.always(isSurelyBefore(previous, at, notPlain)))) continue;
    for (; (index = load<u16>(slot, 2)) < length && !inline.always(startsQuery(text + index)); slot += 2)
      at = text + index;
    const end = text + inline.always(stopAfter(at - text));
    target = inline.always(copy(target, copied, query));
    const sortedEnd = putSorted(target, query, end, v128.load(edits.separators), Byte.AMPERSAND);
    copied = sortedEnd ? end : query;
    if (!sortedEnd) continue;
    if (sortedEnd == target) {
      refused = at - text;
      return 0;
    }
    target = sortedEnd;
  }
  return copy(target, copied, text + length);
}

function putEdited(target: usize, text: usize, length: usize, edits: Edits): usize {
  return edits.onlySorts ? putInOrder(target, text, length, edits) : putKept(target, text, length, edits);
}

/** Moves the search past the plain lines that come next, and returns the end of their results. */
export function editLines(search: Search, target: usize, edits: Edits): usize {
  const firsts = edits.onlySorts ? each(0xff) : v128.load(edits.firstBytes);
  for (let length: usize; (length = scanPlainLines(search.at, search.end, firsts)); search.at += length) {
    if (edits.onlySorts && length > MOST_BYTES_A_PAIR * pairCount) break;
    const end = putEdited(target, search.at, length, edits);
    if (!end) {
      length = lineStart(refused);
      target = putEdited(target, search.at, length, edits);
      search.at += length;
      break;
    }
    target = end;
  }
  return target;
}
