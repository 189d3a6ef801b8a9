// The format `lines`: fields between one byte, as `cut` takes them, or the whole line.

import { CR, FINDS_TABS, LF, NO_SEPARATOR, NUL_ENDS, PERCENT, Search, TAB, TABBED, TEXT_ENDS } from '../contract';
import { byteAt, copy, find, findAny, findBreak, hexValue, putEscape } from '../scan';
import { afterLineEnd, cellAt, COLUMN_BYTES, columnAt, isBlank, isSpace, setText } from './cell';

function hasInnerTab(at: usize, end: usize): bool {
  while (at < end && isSpace(byteAt(at))) at++;
  return !isBlank(find(at, end, TAB), end);
}

/** The URL commands' own case, so it finds the end and any tab in one pass. */
export function findWholeLine(search: Search, cells: usize): usize {
  const start = search.at;
  let end = inline.always(findBreak(start));
  let flags = 0;
  if (byteAt(end) == TAB) {
    end = findAny(end, search.end, LF, CR, CR);
    flags = search.reading & FINDS_TABS && hasInnerTab(start, end) ? TABBED : 0;
  }
  inline.always(setText(cellAt(cells, 0), start, end, flags));
  return afterLineEnd(end);
}

function splitAt(separator: i32, at: usize, end: usize, fields: usize, cells: usize): void {
  for (let number = 1; at <= end && columnAt(fields).number; number++) {
    const stop = inline.always(find(at, end, separator));
    if (columnAt(fields).number == number) {
      const cell = cellAt(cells, columnAt(fields).slot);
      inline.always(setText(cell, at, stop, 0));
      fields += COLUMN_BYTES;
    }
    at = stop + 1;
  }
}

export function findLine(search: Search, cells: usize): usize {
  if (search.separator == NO_SEPARATOR) return inline.always(findWholeLine(search, cells));
  const start = search.at;
  let end = search.end;
  if (search.lines == TEXT_ENDS) end = inline.always(findAny(start, end, LF, CR, CR));
  else if (search.lines == NUL_ENDS) end = find(start, end, 0);
  splitAt(search.separator, start, end, search.fields, cells);
  return afterLineEnd(end);
}

/** A separator in a result is escaped, unless escapes are made of it. */
export function writeLineField(target: usize, at: usize, end: usize, separator: i32): usize {
  if (separator != NO_SEPARATOR && separator != PERCENT && hexValue(separator) < 0) {
    for (let stop: usize; (stop = find(at, end, separator)) < end; at = stop + 1) {
      target = putEscape(copy(target, at, stop), separator);
    }
  }
  return inline.always(copy(target, at, end));
}
