// Removes pairs from a list of plain lines. It looks only at the pairs that urls/plain-lines.ts finds, and copies all
// between two that go at once. A line that needs more of the rules in edit.ts is left to them.

import { Byte, Edits, Search } from '../contract';
import { byteAt, copy } from '../simd/scan';
import { mayHoldText } from '../urls/last-value';
import { readName } from '../urls/names';
import { lineAt, lineStart, PAIRS, scanPlainLines, stopAfter } from '../urls/plain-lines';
import { fateOf, REMOVED, UNTOUCHED } from './edit';
import { wrapsLink } from './tracking';

/** The index of the pair at which `putKept` last gave up. */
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

/** Moves the search past the plain lines that come next, and returns the end of their results. */
export function removeFromLines(search: Search, target: usize, edits: Edits): usize {
  for (
    let length: usize;
    (length = scanPlainLines(search.at, search.end, v128.load(edits.firstBytes)));
    search.at += length
  ) {
    const end = putKept(target, search.at, length, edits);
    if (!end) {
      length = lineStart(refused);
      target = putKept(target, search.at, length, edits);
      search.at += length;
      break;
    }
    target = end;
  }
  return target;
}
