// A step works on the cells that the format has found only if it is the job's one step, and each value is one URL. Otherwise
// it gets cells of its own, which are derived from the latest values. merge.ts then puts its results back.
//
//   found     see /a?utm_id=1 and /b?n=2       the whole field, which `splice` writes in the end
//   derived       /a?utm_id=1     /b?n=2       for `query`: a cell for each URL, whose parent is the field
//   found     see /a and /b?n=2                after the results are merged
//
// A record that an earlier step has left out has one cell that is DROPPED and nothing else, so no step works on it.
import { Byte, Cell, CellFault, CellFlag } from '../contract';
import { LANES } from '../simd/lanes';
import { reserve, reserveEach } from '../simd/room';
import { byteAt, find, findFar, isSpace } from '../simd/scan';
import { WORD } from '../simd/words';
import { startsWithScheme } from '../urls/split';
import { CELL_BYTES, cellAt, clearCell, latestEnd, latestText, nextRecord, recordStart, setText } from './cell';
import { Link, LOG, Reading, Search, TEXT } from './contract';
import { SPARE_CELL } from './further';
import { hasInnerTab } from './lines';
import {
  findTarget,
  hasUrlsWithin,
  isSpaced,
  target as requestTarget,
  shapeUrl,
  targetEnd,
  targetFlags,
  trim,
} from './shape';
import { forgetSources, readLogEscapes } from './spelling';
import { spliceText } from './splice';
import { findUrl, found, takeUrl } from './text/find';
import { enterValue, leaveValue, TextSearch } from './text/search';
import { startsPair } from './text/starts';

/** What the value of a cell shows of itself, what says how it is written, and what a step has said of it. */
const NOT_INHERITED = CellFlag.BLANK | CellFlag.TABBED | CellFlag.SPELLED | CellFlag.CHANGED;

// The derivation in progress.
let derived: usize = 0;
let starts: usize = 0;
let stride: usize = 0;
/** There is room for so many cells. Any more are only counted. */
let most: usize = 0;
let total: usize = 0;
/** The index of the next cell of the field in hand. */
let next: usize = 0;
/** The first byte that no derived value has taken. */
export let free: usize = 0;

export function keepUpTo(end: usize): void {
  // A value that is searched has a line end put after it, and a copy reads whole words.
  free = end + WORD;
}

function addCell(): Cell {
  if (next >= total && (total += stride) <= most) {
    store<usize>(starts + 4 * (total - stride), 0);
    for (let index = total - stride; stride > 1 && index < total; index++) clearCell(cellAt(derived, index));
  }
  next += stride;
  return total > most ? SPARE_CELL : cellAt(derived, next - stride);
}

export function addCopy(parent: Cell, source: Cell): Cell {
  const cell = inline.always(addCell());
  v128.store(changetype<usize>(cell), v128.load(changetype<usize>(source)));
  v128.store(changetype<usize>(cell), v128.load(changetype<usize>(source), LANES), LANES);
  cell.flags |= CellFlag.DERIVED;
  cell.parent = changetype<usize>(parent);
  return cell;
}

/** The values that are spelled go to the free memory, until `endValue`. */
export function searchValue(start: usize, end: usize, reading: i32): TextSearch {
  const search = enterValue(start, end);
  reserve(free, end - start + WORD);
  search.spare = free;
  search.reading = reading;
  return search;
}

export function endValue(search: TextSearch): void {
  if (search.spare > free) keepUpTo(search.spare);
  leaveValue(search);
}

/** The cell of the whole value in hand, and that of a part of it. */
const WHOLE = changetype<Cell>(memory.data(offsetof<Cell>(), 4));
const PART = changetype<Cell>(memory.data(offsetof<Cell>(), 4));
/** The index that the first cell of the field in hand has or will have. */
let firstOfField: usize = 0;

function addPart(parent: Cell, reading: i32): void {
  if (next == firstOfField || !(reading & Reading.FIRST_ONLY)) addCopy(parent, PART);
}

/** Among the cells of a row, titles are common, so there only a `?` with a pair after it is suspect. */
function noteStrayQuery(at: usize, end: usize, reading: i32): void {
  const isInRow = WHOLE.flags & CellFlag.TABBED || reading & Reading.WANTS_URLS;
  while ((at = find(at, end, Byte.QUESTION)) < end)
    if (startsPair(++at) || !isInRow) WHOLE.faults |= CellFault.STRAY_QUERY;
}

function addUrlsOfText(parent: Cell, start: usize, end: usize, reading: i32): void {
  const search = searchValue(start, end, reading);
  for (search.urlsFrom = start; findUrl(search); start = found.stop) {
    noteStrayQuery(start, found.start, reading);
    takeUrl(search, PART);
    addPart(parent, reading);
  }
  noteStrayQuery(start, end, reading);
  endValue(search);
}

/** For a request, a text, or a cell of a row. That is a URL if it starts as one. */
function addUrls(parent: Cell, start: usize, end: usize, reading: i32): void {
  const flags = WHOLE.flags & (CellFlag.GUARD_BITS | CellFlag.BACKSLASHED);
  while (start < end && isSpace(byteAt(start))) start++;
  while (start < end && isSpace(byteAt(end - 1))) end--;
  if (findTarget(start, end, false)) setText(PART, requestTarget, targetEnd, flags | targetFlags(start));
  else if ((start < end && byteAt(start) == Byte.SLASH) || startsWithScheme(start, end))
    setText(PART, start, end, flags);
  else return addUrlsOfText(parent, start, end, reading);
  addPart(parent, reading);
}

function addUrlsWithin(parent: Cell, reading: i32): void {
  const first = next;
  const end = WHOLE.end;
  for (let at = WHOLE.start, stop: usize = 0; at <= end; at = stop + 1) {
    stop = WHOLE.flags & CellFlag.TABBED ? find(at, end, Byte.TAB) : end;
    addUrls(parent, at, stop, reading);
  }
  WHOLE.flags |= CellFlag.LACKS_URL;
  if (next == first) addCopy(parent, WHOLE);
  if (total <= most) cellAt(derived, first).faults |= WHOLE.faults;
}

/** Makes a cell that is a copy of its parent stand for the parent's latest value. */
function takeLatest(format: i32, cell: Cell, parent: Cell, reading: i32): void {
  const start = latestText(parent);
  const end = latestEnd(parent);
  let flags = cell.flags & ~(NOT_INHERITED ^ (reading & Reading.FINDS_TABS ? CellFlag.TABBED : 0));
  if (parent.flags & CellFlag.CHANGED) {
    flags &= ~(CellFlag.TABBED | CellFlag.BACKSLASHED);
    if (format == LOG && find(start, end, Byte.BACKSLASH) < end) flags |= CellFlag.BACKSLASHED;
    if (
      reading & Reading.FINDS_TABS &&
      inline.always(findFar(start, end, Byte.TAB, Byte.TAB)) < end &&
      hasInnerTab(start, end)
    )
      flags |= CellFlag.TABBED;
  }
  // A log has a dash for an empty result.
  if (format == LOG && start == end && parent.flags & CellFlag.CHANGED)
    cell.flags = CellFlag.PRESENT | CellFlag.DERIVED;
  else inline.always(setText(cell, start, end, flags));
}

function deriveFrom(format: i32, parent: Cell, reading: i32): void {
  const cell = inline.always(addCopy(parent, parent));
  if (!(parent.flags & CellFlag.HAS_VALUE)) return;
  inline.always(takeLatest(format, cell, parent, reading));
  if (!(reading & Reading.FINDS_REQUESTS)) return;
  if (inline.always(isSpaced(cell, reading))) trim(cell);
  if (!inline.always(hasUrlsWithin(cell, reading))) return inline.always(shapeUrl(cell, reading));
  memory.copy(changetype<usize>(WHOLE), changetype<usize>(cell), CELL_BYTES);
  next -= stride;
  addUrlsWithin(parent, reading);
}

function deriveRecords(cells: usize, count: usize, link: Link): void {
  const search = changetype<Search>(link.search);
  const format = search.format;
  const reading = link.reading;
  for (let first: usize = 0, end: usize = 0; first < count; first = end) {
    const record = cellAt(cells, first);
    const base = (next = total);
    end = inline.always(nextRecord(search, first));
    if (record.flags & CellFlag.DROPPED) addCopy(record, record).flags = CellFlag.DROPPED;
    for (let slot: usize = 0; slot < stride && !(record.flags & CellFlag.DROPPED); slot++) {
      next = firstOfField = base + slot;
      inline.always(deriveFrom(format, cellAt(cells, first + slot), reading));
      for (let index = first + slot + stride; index < end && !(reading & Reading.FIRST_ONLY); index += stride)
        if (cellAt(cells, index).flags & CellFlag.HAS_VALUE) deriveFrom(format, cellAt(cells, index), reading);
    }
    if (total <= most) store<usize>(starts + 4 * base, recordStart(search, first));
  }
  if (total <= most) store<usize>(starts + 4 * total, recordStart(search, count));
}

type Deriver = (cells: usize, count: usize, link: Link) => void;

/** Has `derive` add cells in groups of `size`, tells the link of them, and returns the end of the memory that they take. */
export function deriveBy(derive: Deriver, size: usize, cells: usize, count: usize, target: usize, link: Link): usize {
  link.cells = derived = (target + 2 * WORD) & ~(WORD - 1);
  link.stride = stride = size;
  total = count + count / 4;
  do {
    most = total;
    reserveEach(derived, most + 1, CELL_BYTES + 4);
    link.starts = starts = derived + most * CELL_BYTES;
    keepUpTo(starts + 4 * (most + 1));
    next = total = 0;
    derive(cells, count, link);
  } while (total > most);
  link.count = total;
  forgetSources();
  return free;
}

/** Writes each record that is left with its results, and makes that its place. The derived ones have one group each. */
function spliceEach(search: Search, cells: usize, count: usize, copies: usize): usize {
  let target = copies + count * CELL_BYTES;
  reserve(target, 0);
  for (let first: usize = 0, end: usize = 0, index: usize = 0; first < count; first = end, index += stride) {
    const start = recordStart(search, first);
    let record = cells + first * CELL_BYTES;
    end = inline.always(nextRecord(search, first));
    if (!(cellAt(derived, index).flags & CellFlag.HAS_VALUE)) cellAt(derived, index).start = start;
    // Splicing puts cells out of order, and the parents have to stay where they are.
    if (end - first > 1) memory.copy((record = copies), cells + first * CELL_BYTES, (end - first) * CELL_BYTES);
    search.droppedLast = <i32>((cellAt(cells, first).flags & CellFlag.DROPPED) != 0);
    store<usize>(starts + 4 * index, target);
    if (!search.droppedLast)
      target = inline.always(spliceText(search, start, recordStart(search, end), record, end - first, target));
  }
  store<usize>(starts + 4 * total, target);
  return target + WORD;
}

/** Whether the cells that were found will do, once this has shaped them. */
function shapeInPlace(search: Search, cells: usize, count: usize, reading: i32): bool {
  const areUrls = search.format == TEXT || (search.hasOnlyUrls && !(reading & Reading.AS_FORM));
  for (let index: usize = 0; index < count && !areUrls && reading & Reading.FINDS_REQUESTS; index++) {
    const cell = cellAt(cells, index);
    if (inline.always(isSpaced(cell, reading)) || inline.always(hasUrlsWithin(cell, reading))) return false;
    inline.always(shapeUrl(cell, reading));
  }
  return true;
}

/** Gives a step its cells, which are those that were found if they will do. */
export function deriveCells(cells: usize, count: usize, target: usize, link: Link): usize {
  const search = changetype<Search>(link.search);
  const reading = link.reading;
  link.cells = cells;
  link.count = count;
  link.starts = search.starts;
  if (link.needsOwn || !shapeInPlace(search, cells, count, reading))
    target = deriveBy(deriveRecords, search.cellsARecord, cells, count, target, link);
  if (search.format == LOG && reading & Reading.READS_ESCAPES)
    target = readLogEscapes(link.cells, link.count, target) + WORD;
  return reading & Reading.COPIES_RECORDS && link.cells != cells ? spliceEach(search, cells, count, target) : target;
}
