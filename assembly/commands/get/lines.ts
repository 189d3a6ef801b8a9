// `get param:NAME` on a list of plain lines. It looks only at the pairs that urls/plain-lines.ts finds, and writes the
// rows of all lines between two of them at once.

import { decodeValue, hasFailed } from '../../coding/value';
import { Getting, Item, LF, Pass, Search } from '../../contract';
import { each, LANES } from '../../simd/lanes';
import { reserve } from '../../simd/room';
import { copy, structAt } from '../../simd/scan';
import { prepareSqueeze } from '../../simd/squeeze';
import { nameMatches, readName } from '../../urls/names';
import { lineAt, PAIRS, scanPlainLines, stopAfter } from '../../urls/plain-lines';

function putFeeds(target: usize, count: usize): usize {
  let done: usize = 0;
  do v128.store(target + done, each(LF));
  while ((done += LANES) < count);
  return target + count;
}

/** The rows are no longer than the lines. */
function putRows(target: usize, text: usize, length: usize, wanted: usize): usize {
  reserve(target, length);
  // The row that `target` lies in, and the first that may still get a value.
  let row: usize = 0;
  let emptyRow: usize = 0;
  for (let slot = PAIRS, index: usize; (index = load<u16>(slot)) < length; slot += 2) {
    const line = inline.always(lineAt(index));
    const stop = text + inline.always(stopAfter(index));
    // A name that has to be decoded is put beyond the rows.
    const nameEnd = inline.always(readName(text + index, stop, target + length, false));
    if (line < emptyRow || stop == text + index || !inline.always(nameMatches(wanted, 1))) continue;
    target = inline.always(copy(inline.always(putFeeds(target, line - row)), min(nameEnd + 1, stop), stop));
    row = line;
    emptyRow = line + 1;
  }
  return putFeeds(target, lineAt(length - 1) + 1 - row);
}

/** Moves the search past the plain lines that come next, and returns the end of their rows. */
export function getFromLines(search: Search, target: usize, getting: Getting): usize {
  const item = structAt<Item>(getting.items, 0);
  prepareSqueeze();
  for (
    let length: usize;
    (length = scanPlainLines(search.at, search.end, v128.load(item.firstBytes)));
    search.at += length
  ) {
    let end = putRows(target, search.at, length, item.name);
    if (getting.pass) {
      end = decodeValue(changetype<Pass>(getting.pass), target, end, target);
      if (hasFailed) break;
    }
    target = end;
  }
  return target;
}
