// `get param:NAME` on a list of plain lines. It looks only at the pairs that formats/plain-lines.ts finds, and writes the
// rows of all lines between two of them at once.

import { Pass } from '../coding/contract';
import { decodeValue, hasFailed } from '../coding/value';
import { Byte } from '../contract';
import { Search } from '../formats/contract';
import { lineAt, PAIRS, scanPlainLines, stopAfter } from '../formats/plain-lines';
import { each, LANES } from '../simd/lanes';
import { reserve } from '../simd/room';
import { byteAt, copy, findFar, isLineEnd, structAt } from '../simd/scan';
import { prepareSqueeze } from '../simd/squeeze';
import { nameMatches, readName } from '../urls/names';
import { Item, ItemSettings } from './contract';
import { hasC1Control } from './text';

function putFeeds(target: usize, count: usize): usize {
  let done: usize = 0;
  do v128.store(target + done, each(Byte.LF));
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

/** For a scanned text. Only an empty line is both plain and blank. */
function beforeBlankLine(text: usize, length: usize): usize {
  for (let at = text; at < text + length; at = findFar(at, text + length, Byte.LF, Byte.LF) + 1)
    if (isLineEnd(byteAt(at))) return at - text;
  return length;
}

/** Moves the search past the plain lines that come next, and returns the end of their rows. */
export function getFromLines(search: Search, target: usize, settings: ItemSettings): usize {
  const item = structAt<Item>(settings.items, 0);
  prepareSqueeze();
  for (
    let length: usize;
    (length = scanPlainLines(search.at, search.end, v128.load(item.firstBytes)));
    search.at += length
  ) {
    if (settings.skipsBlank && !(length = beforeBlankLine(search.at, length))) break;
    let end = putRows(target, search.at, length, item.name);
    if (item.pass) end = decodeValue(changetype<Pass>(item.pass), target, end, target);
    if ((item.pass && hasFailed) || hasC1Control(target, end)) break;
    target = end;
  }
  return target;
}
