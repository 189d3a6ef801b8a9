// The format `lines`: fields between one byte, as `cut` takes them, or the whole line.

import { Byte, CellFlag, NO_SEPARATOR, NUL_ENDS, TEXT_ENDS } from '../contract';
import { each } from '../simd/lanes';
import {
  afterLineEnd,
  byteAt,
  copy,
  find,
  findAny,
  hexValue,
  isBlank,
  isLineEnd,
  isSpace,
  putEscape,
  wordAtMost,
} from '../simd/scan';
import { listPlace, WORD } from '../simd/words';
import { hostOf } from '../urls/split';
import { cellAt, COLUMN_BYTES, columnAt, setText } from './cell';
import { Reading, Search } from './contract';
import { isWanted, nextField } from './further';

export function hasInnerTab(at: usize, end: usize): bool {
  while (at < end && isSpace(byteAt(at))) at++;
  return !isBlank(find(at, end, Byte.TAB), end);
}

/** The text whose controls are listed at a time. */
const STRETCH: usize = 2048;
const CONTROLS = memory.data(2 * <i32>(STRETCH + WORD), 16);

/** Fills CONTROLS with the places of the bytes up to CR, counted from `text`, and returns its end. */
function listControls(text: usize, length: usize): usize {
  const most = each(Byte.CR);
  let end = CONTROLS;
  for (let base: usize = 0; base < length; base += WORD) {
    let bits = inline.always(wordAtMost(text + base, most));
    let slot = end;
    end += 2 * <usize>popcnt(bits);
    // Three at a time, wanted or not: a loop over exactly the bits is mispredicted once a word.
    do {
      bits = listPlace(slot + 4, base, listPlace(slot + 2, base, listPlace(slot, base, bits)));
      slot += 6;
    } while (bits);
  }
  return end;
}

/** The URL commands' own case. Line ends are listed first, so that the search for one does not wait for the one before. */
export function findWholeLines(search: Search, cells: usize, most: usize): usize {
  const end = search.end;
  const findsTabs = (search.reading & Reading.FINDS_TABS) != 0;
  const starts = search.starts;
  let start = search.at;
  let count: usize = 0;
  let hasTab = false;
  let others = 0;
  for (let text = start; start < end && count < most; text += STRETCH) {
    const listEnd = listControls(text, min(STRETCH, end + 1 - text));
    for (let slot = CONTROLS; slot < listEnd; slot += 2) {
      const at = text + load<u16>(slot);
      const byte = byteAt(at);
      if (byte == Byte.TAB) hasTab = findsTabs;
      if (at < start || !isLineEnd(byte)) continue;
      inline.always(setText(cellAt(cells, count), start, at, 0));
      store<usize>(starts + 4 * count, start);
      if (hasTab && hasInnerTab(start, at)) cellAt(cells, count).flags |= CellFlag.TABBED;
      others |= (<i32>!inline.always(hostOf(start))) | (<i32>(byteAt(at - 1) <= Byte.SPACE)) | (<i32>hasTab);
      hasTab = false;
      start = afterLineEnd(at);
      if (++count == most || start >= end) break;
    }
  }
  search.at = start;
  search.hasOnlyUrls = <i32>!others;
  return count;
}

/** For one value, in which a line end is data. */
export function findWholeValue(search: Search, cells: usize): usize {
  setText(cellAt(cells, 0), search.at, search.end, 0);
  store<usize>(search.starts, search.at);
  search.at = search.end;
  return 1;
}

function splitAt(search: Search, at: usize, end: usize, cells: usize): void {
  const separator = search.separator;
  const reading = search.reading;
  for (
    let fields = search.fields, number = 1;
    at <= end && (columnAt(fields).number || reading & Reading.EVERY_FIELD);
    number++
  ) {
    const stop = inline.always(find(at, end, separator));
    const isChosen = columnAt(fields).number == number;
    if (isChosen || (reading & Reading.EVERY_FIELD && inline.always(isWanted(reading, at, stop)))) {
      const cell = isChosen ? cellAt(cells, columnAt(fields).slot) : inline.always(nextField(search, cells));
      inline.always(setText(cell, at, stop, 0));
      cell.earlier = number;
      if (isChosen) fields += COLUMN_BYTES;
    }
    at = stop + 1;
  }
}

export function findLine(search: Search, cells: usize): usize {
  const start = search.at;
  let end = search.end;
  if (search.lines == TEXT_ENDS) end = inline.always(findAny(start, end, Byte.LF, Byte.CR, Byte.CR));
  else if (search.lines == NUL_ENDS) end = find(start, end, 0);
  splitAt(search, start, end, cells);
  return afterLineEnd(end);
}

/** A separator in a result is escaped, unless escapes are made of it. */
export function writeLineField(target: usize, at: usize, end: usize, separator: i32): usize {
  if (separator != NO_SEPARATOR && separator != Byte.PERCENT && hexValue(separator) < 0) {
    for (let stop: usize; (stop = find(at, end, separator)) < end; at = stop + 1) {
      target = putEscape(copy(target, at, stop), separator);
    }
  }
  return inline.always(copy(target, at, end));
}
