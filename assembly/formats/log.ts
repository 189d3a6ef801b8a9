// The format `log`: fields between runs of spaces, where "..." and [...] each make one, or between tabs.
//
//   192.0.2.1 - - [01/Jan/2026:00:00:00 +0000] "GET /a%20b HTTP/1.1" 200 5 "-" "Bot/1 (\"x\")"
//   1         2 3 4                             5   '----' request    6   7  8   9
//                                                                            referrer

import { Byte, Cell, CellFlag } from '../contract';
import {
  afterLast,
  afterLineEnd,
  byteAt,
  copy,
  find,
  findAny,
  findBreak,
  findFar,
  isDigit,
  isSpace,
  put,
  startsWith,
} from '../simd/scan';
import { CELL_BYTES, cellAt, COLUMN_BYTES, columnAt, noteRecord, setText, setValue } from './cell';
import { ChosenColumn, Reading, REFERRER, REQUEST, Search, STATUS } from './contract';
import { isWanted, nextField, SPARE_CELL } from './further';
import { findLoggedTarget, findTarget, target, targetEnd, targetFlags } from './shape';

/** Columns that end at once. */
const NO_COLUMNS = memory.data(offsetof<ChosenColumn>());

/** The cell that still waits for the line's request, or 0. */
let request: usize = 0;
/** The same for its referrer. While that waits, so does a cell for the request, if need be a spare one. */
let referrer: usize = 0;
/** Where the line's request ends, before any quote, or 0. */
let requestEnd: usize = 0;
/** How many fields have followed the request. */
let sinceRequest = 0;
/** The search, if it is for EVERY_FIELD; else 0. */
let takesAll = changetype<Search>(0);
/** Whether the line that was last read is one of an access log. */
export let isLogLine = false;

function take(cell: Cell, start: usize, end: usize, flags: i32): void {
  if (end - start == 1 && byteAt(start) == Byte.DASH) {
    cell.flags = CellFlag.PRESENT;
    return;
  }
  const hasBackslash = inline.always(findFar(start, end, Byte.BACKSLASH, Byte.BACKSLASH)) < end;
  inline.always(setText(cell, start, end, flags | (hasBackslash ? CellFlag.BACKSLASHED : 0)));
}

/** Gives a request's target to `cell`, unless that is 0, and to the cell that waits for one. False if it is no request. */
function takeRequest(cell: usize, start: usize, end: usize, isCut: bool): bool {
  if (!inline.always(findLoggedTarget(start, end)) && !findTarget(start, end, isCut)) return false;
  const flags = inline.always(targetFlags(start)) | CellFlag.GUARD_SPACE;
  if (request) take(changetype<Cell>(request), target, targetEnd, flags);
  if (cell) take(changetype<Cell>(cell), target, targetEnd, flags);
  if (request) requestEnd = end;
  request = 0;
  return true;
}

/** The quote or bracket that closes the field at `at`; `end` if none does, and 0 if it has none open. */
function closerOf(at: usize, end: usize): usize {
  if (byteAt(at) == Byte.OPEN_BRACKET) return inline.always(find(at, end, Byte.CLOSE_BRACKET));
  if (byteAt(at) != Byte.QUOTE) return 0;
  at++;
  while ((at = inline.always(findFar(at, end, Byte.QUOTE, Byte.BACKSLASH))) < end && byteAt(at) == Byte.BACKSLASH)
    at += 2;
  return min(at, end);
}

/** The address of the field's cell; 0 if it is not chosen. */
function cellOf(number: i32, fields: usize, cells: usize): usize {
  return columnAt(fields).number == number ? cells + columnAt(fields).slot * CELL_BYTES : 0;
}

/** The same for the field from `at` to `end`, which under EVERY_FIELD gets a cell if it is wanted. */
function cellFor(number: i32, fields: usize, cells: usize, at: usize, end: usize): usize {
  if (!changetype<usize>(takesAll)) return inline.always(cellOf(number, fields, cells));
  // The plus of a time zone is no space.
  const reading = takesAll.reading & ~(byteAt(at) == Byte.OPEN_BRACKET ? Reading.WANTS_PLUSES : 0);
  const isQuery = number == takesAll.queryColumn;
  return isQuery || inline.always(isWanted(reading, at, end)) ? changetype<usize>(nextField(takesAll, cells)) : 0;
}

function flagsFor(number: i32, fields: usize): i32 {
  if (!changetype<usize>(takesAll)) return columnAt(fields).flags;
  return number == takesAll.queryColumn ? CellFlag.BARE_QUERY : 0;
}

function goesOn(fields: usize): bool {
  return (request | referrer | changetype<usize>(takesAll) | columnAt(fields).number) != 0;
}

/** For a field after the request. A load balancer has its user agent right after that, and no referrer. */
function tryReferrer(at: usize, closer: usize, isQuoted: bool): void {
  if (isQuoted && sinceRequest) take(changetype<Cell>(referrer), at + 1, closer, 0);
  if (isQuoted) referrer = 0;
  sinceRequest++;
}

/** A field that never closes is left out, unless it is a request. */
function splitAtSpaces(at: usize, end: usize, fields: usize, cells: usize): void {
  for (let number = 1; goesOn(fields); number++) {
    while (byteAt(at) == Byte.SPACE) at++;
    if (at >= end) return;
    const closer = inline.always(closerOf(at, end));
    const stop = inline.always(find(max(at, closer), end, Byte.SPACE));
    const cell = inline.always(cellFor(number, fields, cells, at, stop));
    const enclosed = stop == closer + 1;
    const isQuote = byteAt(at) == Byte.QUOTE;
    const isCut = closer == end;
    if (referrer && !request) tryReferrer(at, closer, isQuote && enclosed);
    const isRequest =
      isQuote && (enclosed || isCut) && (request | cell) != 0 && takeRequest(cell, at + 1, closer, isCut);
    if (isCut) return;
    if (cell && !isRequest) {
      const flags = flagsFor(number, fields);
      if (enclosed) take(changetype<Cell>(cell), at + 1, closer, isQuote ? flags : flags | CellFlag.GUARD_BRACKET);
      // Text after a closing bracket, as in `[::1]:443`, makes a plain field. After a quote it makes a broken one.
      else if (!isQuote)
        take(changetype<Cell>(cell), at, stop, flags | CellFlag.GUARD_SPACE | (closer ? CellFlag.GUARD_BRACKET : 0));
    }
    if (columnAt(fields).number == number) fields += COLUMN_BYTES;
    at = stop;
  }
}

/** Quotes make a field if a tab or the line's end follows them. Any others are data. */
function splitAtTabs(at: usize, end: usize, fields: usize, cells: usize): void {
  for (let number = 1; at <= end && goesOn(fields); number++) {
    const closer = byteAt(at) == Byte.QUOTE ? closerOf(at, end) : 0;
    const enclosed = closer != 0 && closer < end && (closer + 1 == end || byteAt(closer + 1) == Byte.TAB);
    const stop = enclosed ? closer + 1 : inline.always(find(at, end, Byte.TAB));
    const cell = inline.always(cellFor(number, fields, cells, at, stop));
    const isCut = closer == end && stop == end;
    const insideEnd = stop - <usize>enclosed;
    if (referrer && !request) tryReferrer(at, closer, enclosed);
    if ((request | cell) != 0 && !takeRequest(cell, at + <usize>(enclosed || isCut), insideEnd, isCut)) {
      if (cell) take(changetype<Cell>(cell), at + <usize>enclosed, insideEnd, flagsFor(number, fields));
      // A line between spaces, to which a column has been added.
      if (request && !enclosed && !changetype<usize>(takesAll)) splitAtSpaces(at, stop, NO_COLUMNS, cells);
    }
    if (columnAt(fields).number == number) fields += COLUMN_BYTES;
    at = stop + 1;
  }
}

function hasTabOutsideQuotes(start: usize, end: usize): bool {
  for (let at = start; (at = findAny(at, end, Byte.TAB, Byte.QUOTE, Byte.QUOTE)) < end; at++) {
    if (byteAt(at) == Byte.TAB) return true;
    if (at == start || byteAt(at - 1) == Byte.SPACE) at = closerOf(at, end);
  }
  return false;
}

/** What a server could not read as a request stands in that place all the same, as the first field in quotes. */
function takeStatus(cell: Cell, start: usize, end: usize): void {
  const quote = find(start, end, Byte.QUOTE);
  let at = requestEnd ? requestEnd : closerOf(quote, end);
  if (!at) return;
  at += <usize>(byteAt(at) == Byte.QUOTE);
  if (!isSpace(byteAt(at++))) return;
  // The load balancers of AWS have it four fields before the request, which is field 12 or 13.
  for (let number = 12; number <= 13 && byteAt(at) == Byte.QUOTE; number++)
    if (fieldStart(start, end, number, Byte.SPACE) == quote) at = fieldStart(start, end, number - 4, Byte.SPACE);
  let stop = at;
  while (stop < end && isDigit(byteAt(stop))) stop++;
  // Envoy writes 0 where no response was sent.
  if ((stop == at + 3 || stop == at + 1) && byteAt(stop) <= Byte.SPACE)
    inline.always(setText(cell, at, stop, CellFlag.GUARD_SPACE));
}

/** Where no field is chosen by its number, those up to the time in brackets need not be told apart. */
function firstQuoted(start: usize, end: usize): usize {
  const quote = inline.always(findFar(start, end, Byte.QUOTE, Byte.QUOTE));
  return quote < end && byteAt(quote - 1) == Byte.SPACE && byteAt(quote - 2) == Byte.CLOSE_BRACKET ? quote : start;
}

/** The next line, if the one at `start` is a plain request whose status is not wanted. Otherwise 0. */
export function afterUnwanted(start: usize, statuses: usize): usize {
  const end = inline.always(findBreak(start));
  const quote = inline.always(firstQuoted(start, end));
  if (quote == start || byteAt(end) == Byte.TAB || byteAt(start) == Byte.HASH) return 0;
  const closer = inline.always(closerOf(quote, end));
  if (closer + 5 > end || byteAt(closer + 1) != Byte.SPACE || byteAt(closer + 5) > Byte.SPACE) return 0;
  let status = 0;
  for (let at = closer + 2; at < closer + 5; at++) {
    if (!inline.always(isDigit(byteAt(at)))) return 0;
    status = 10 * status + byteAt(at) - 0x30;
  }
  return !byteAt(statuses + status) && inline.always(findLoggedTarget(quote + 1, closer)) ? afterLineEnd(end) : 0;
}

function lacksField(search: Search, cells: usize): bool {
  for (let fields = search.fields; columnAt(fields).number; fields += COLUMN_BYTES)
    if (!cellAt(cells, columnAt(fields).slot).flags) return true;
  return (search.reading & Reading.LACKS_COLUMN) != 0;
}

/** A server writes `"-"`, as the first field in quotes, for a connection that sent no request. */
function mayHoldUrl(start: usize, end: usize): bool {
  return findFar(start, end, Byte.QUESTION, Byte.PERCENT) < end && !startsWith(find(start, end, Byte.QUOTE), '"-"');
}

/** The start of a field in a line that has no quotes, as those of a log that names its fields; 0 if it has none. */
function fieldStart(at: usize, end: usize, number: i32, separator: i32): usize {
  while (--number > 0 && at <= end) at = find(at, end, separator) + 1;
  return at <= end ? at : 0;
}

/** The request of such a log is its path with its query. The cell reaches over both, and over the fields between them. */
function takeJoined(search: Search, cell: Cell, start: usize, end: usize, separator: i32): void {
  const path = fieldStart(start, end, search.pathColumn, separator);
  if (!path) return;
  const pathEnd = find(path, end, separator);
  const query = search.queryColumn > search.pathColumn ? fieldStart(start, end, search.queryColumn, separator) : 0;
  take(cell, path, pathEnd, CellFlag.TARGET | CellFlag.GUARD_SPACE);
  if (!query || !(cell.flags & CellFlag.HAS_VALUE)) return;
  const value = search.spare;
  cell.end = find(query, end, separator);
  search.spare = copy(value, path, pathEnd);
  if (cell.end > query + 1 || byteAt(query) != Byte.DASH)
    search.spare = copy(put(search.spare, Byte.QUESTION), query, cell.end);
  setValue(cell, value, search.spare, CellFlag.TARGET | CellFlag.GUARD_SPACE | CellFlag.JOINED);
}

export function writeJoined(target: usize, cell: Cell): usize {
  const end = cell.result + cell.resultLength;
  const question = find(cell.result, end, Byte.QUESTION);
  const separator = find(cell.start, cell.end, Byte.TAB) < cell.end ? Byte.TAB : Byte.SPACE;
  target = copy(target, cell.result, question);
  target = copy(target, find(cell.start, cell.end, separator), afterLast(cell.start, cell.end, separator, separator));
  return question + 1 < end ? copy(target, question + 1, end) : put(target, Byte.DASH);
}

export function findLog(search: Search, cells: usize): usize {
  let fields = search.fields;
  const status = inline.always(cellOf(STATUS, fields, cells));
  if (status) fields += COLUMN_BYTES;
  referrer = inline.always(cellOf(REFERRER, fields, cells));
  if (referrer) fields += COLUMN_BYTES;
  request = inline.always(cellOf(REQUEST, fields, cells));
  if (request) fields += COLUMN_BYTES;
  const joined = search.pathColumn ? request : 0;
  takesAll = changetype<Search>(search.reading & Reading.EVERY_FIELD ? changetype<usize>(search) : 0);
  if (joined || (!request && referrer | status | changetype<usize>(takesAll))) request = changetype<usize>(SPARE_CELL);
  sinceRequest = 0;
  requestEnd = 0;
  const start = search.at;
  let end = inline.always(findBreak(start));
  const hasTab = byteAt(end) == Byte.TAB;
  if (hasTab) end = findAny(end, search.end, Byte.LF, Byte.CR, Byte.CR);
  const quoted = inline.always(firstQuoted(start, end));
  const needsStart =
    columnAt(fields).number ||
    (changetype<usize>(takesAll) && (search.queryColumn || isWanted(search.reading, start, quoted)));
  if (hasTab && hasTabOutsideQuotes(start, end)) splitAtTabs(start, end, fields, cells);
  else splitAtSpaces(needsStart ? start : quoted, end, fields, cells);
  if (joined) takeJoined(search, changetype<Cell>(joined), start, end, hasTab ? Byte.TAB : Byte.SPACE);
  isLogLine = requestEnd != 0 || quoted > start || search.pathColumn != 0;
  if (status) takeStatus(changetype<Cell>(status), start, end);
  if (inline.always(lacksField(search, cells)) && (search.reading & Reading.SKIPS_NOTHING || mayHoldUrl(start, end)))
    noteRecord(cells, CellFlag.PASSED_OVER, start);
  return afterLineEnd(end);
}
