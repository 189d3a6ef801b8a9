// The format `log`: fields between runs of spaces, where "..." and [...] each make one, or between tabs.
//
//   192.0.2.1 - - [01/Jan/2026:00:00:00 +0000] "GET /a%20b HTTP/1.1" 200 5 "-" "Bot/1 (\"x\")"
//   1         2 3 4                             5   '----' request    6   7  8   9

import {
  BACKSLASH,
  BACKSLASHED,
  CLOSE_BRACKET,
  CR,
  DASH,
  DOT,
  GUARD_BRACKET,
  GUARD_SPACE,
  LF,
  OPEN_BRACKET,
  PRESENT,
  QUOTE,
  REQUEST,
  SLASH,
  SPACE,
  TAB,
  UNDERSCORE,
} from '../contract';
import { byteAt, find, findAny, findBreak, findFar, isDigit } from '../scan';
import { afterLineEnd, Cell, cellAt, COLUMN_BYTES, columnAt, Search, setText } from './cell';
import { splitAt } from './lines';

function take(cell: Cell, start: usize, end: usize, flags: i32): void {
  if (end - start == 1 && byteAt(start) == DASH) cell.flags = PRESENT;
  else
    inline.always(
      setText(
        cell,
        start,
        end,
        flags | (inline.always(findFar(start, end, BACKSLASH, BACKSLASH)) < end ? BACKSLASHED : 0),
      ),
    );
}

function isCapital(byte: i32): bool {
  return <u32>(byte - 0x41) < 26;
}

/** The end of the target that `requestTarget` last found. */
let targetEnd: usize = 0;

/** The target's start if the text between a field's quotes is `METHOD target PROTOCOL/1.1`, and else 0. */
function requestTarget(start: usize, end: usize): usize {
  let at = start;
  if (!isCapital(byteAt(at))) return 0;
  while (isCapital(byteAt(at)) || byteAt(at) == DASH || byteAt(at) == UNDERSCORE) at++;
  let slash = end - 1;
  while (isDigit(byteAt(slash)) || byteAt(slash) == DOT) slash--;
  if (byteAt(at) != SPACE || byteAt(slash) != SLASH || slash == end - 1) return 0;
  let space = slash - 1;
  while (isCapital(byteAt(space))) space--;
  targetEnd = space;
  return byteAt(space) == SPACE && space < slash - 1 && space > at + 1 ? at + 1 : 0;
}

/** The quote or bracket that closes the field at `at`; `end` if none does, and 0 if it has none open. */
function closerOf(at: usize, end: usize): usize {
  if (byteAt(at) == OPEN_BRACKET) return inline.always(find(at, end, CLOSE_BRACKET));
  if (byteAt(at) != QUOTE) return 0;
  at++;
  while ((at = inline.always(findFar(at, end, QUOTE, BACKSLASH))) < end && byteAt(at) == BACKSLASH) at += 2;
  return at;
}

/** `request` is its cell, or 0 if it is not wanted. A field that never closes is left out, with all after it. */
function splitAtSpaces(at: usize, end: usize, fields: usize, cells: usize, request: usize): void {
  for (let number = 1; request || columnAt(fields).number; number++) {
    while (byteAt(at) == SPACE) at++;
    const closer = inline.always(closerOf(at, end));
    if (at == end || closer == end) return;
    const stop = inline.always(find(max(at, closer), end, SPACE));
    const enclosed = stop == closer + 1;
    const quoted = enclosed && byteAt(at) == QUOTE;
    const wanted = columnAt(fields).number == number;
    const target = quoted && (request || wanted) ? requestTarget(at + 1, closer) : 0;
    if (target && request) {
      take(changetype<Cell>(request), target, targetEnd, GUARD_SPACE);
      request = 0;
    }
    if (wanted) {
      const cell = cellAt(cells, columnAt(fields).slot);
      const flags = columnAt(fields).flags;
      if (target) take(cell, target, targetEnd, flags | GUARD_SPACE);
      else if (enclosed) take(cell, at + 1, closer, quoted ? flags : flags | GUARD_BRACKET);
      // Text after a closing bracket, as in `[::1]:443`, makes a plain field. After a quote it makes a broken one.
      else if (byteAt(at) != QUOTE) take(cell, at, stop, flags | GUARD_SPACE | (closer ? GUARD_BRACKET : 0));
      fields += COLUMN_BYTES;
    }
    at = stop;
  }
}

export function findLog(search: Search, cells: usize): usize {
  let fields = search.fields;
  let request: usize = 0;
  if (columnAt(fields).number == REQUEST) {
    request = changetype<usize>(cellAt(cells, columnAt(fields).slot));
    fields += COLUMN_BYTES;
  }
  const start = search.at;
  let end = inline.always(findBreak(start));
  if (byteAt(end) == TAB) {
    end = findAny(end, search.end, LF, CR, CR);
    splitAt(TAB, start, end, fields, cells, take);
  } else {
    splitAtSpaces(start, end, fields, cells, request);
  }
  return afterLineEnd(end);
}
