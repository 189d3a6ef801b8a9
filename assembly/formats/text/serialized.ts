// PHP's `serialize` writes each string's length before it, as in `s:39:"`, so its data no longer loads if a URL in it gets
// another length. In a dump of a database, the quote may be spelled `\"`, `&quot;` or `""`, and so may the string's bytes.
import { Byte, Cell, CellFault, CellFlag, NO_ENDS, NO_SEPARATOR } from '../../contract';
import { each, equals, LANES } from '../../simd/lanes';
import { byteAt, find, findAny, isDigit, isLetter, isLineEnd, startsWith } from '../../simd/scan';
import { WORD } from '../../simd/words';
import { cellAt } from '../cell';
import { CSV, JSONL, LINES, Search, TEXT } from '../contract';
import { afterSpelling, spelledBytes } from '../spelling';
import { TextSearch } from './search';
import { characterEnd, readCharacter } from './spellings';

const LETTER_S = 0x73;
const MOST_DIGITS: usize = 10;
const LONGEST_STRING: u64 = 64 * 1024;

// What `isMark` last read.
let declaredLength: u64 = 0;
let opener: usize = 0;

function isMark(at: usize): bool {
  if (!startsWith(at, 's:')) return false;
  let colon = at + 2;
  for (declaredLength = 0; colon < at + 2 + MOST_DIGITS && isDigit(byteAt(colon)); colon++)
    declaredLength = 10 * declaredLength + byteAt(colon) - 0x30;
  opener = colon + 1;
  const isLength = colon > at + 2 && byteAt(colon) == Byte.COLON && !isLetter(byteAt(at - 1));
  return isLength && readCharacter(opener) == Byte.QUOTE;
}

function markStarts(at: usize): v128 {
  const starts = v128.and(equals(v128.load(at), LETTER_S), equals(v128.load(at, 1), Byte.COLON));
  return v128.and(starts, i8x16.gt_s(v128.load(at, 2), each(Byte.SLASH)));
}

/** The first mark that starts from `at` on, or `end`. */
function findMark(at: usize, end: usize): usize {
  for (; at < end; at += WORD) {
    const low = v128.or(inline.always(markStarts(at)), inline.always(markStarts(at + LANES)));
    const high = v128.or(inline.always(markStarts(at + 2 * LANES)), inline.always(markStarts(at + 3 * LANES)));
    if (!v128.any_true(v128.or(low, high))) continue;
    for (let start = at; start < min(at + WORD, end); start++) if (isMark(start)) return start;
  }
  return end;
}

/**
 * The end of the string whose mark was last read, or `end`. Its bytes are taken to be spelled as its quote is. A dump may
 * have further spellings, so the string then goes on to the next closing quote on that line.
 */
function afterString(end: usize): usize {
  const sign = byteAt(opener);
  const rawEnd = opener + 1 + <usize>min(declaredLength, end - opener);
  if (sign == Byte.QUOTE && rawEnd < end && startsWith(rawEnd, '";')) return rawEnd;
  const isDoubled = sign == Byte.QUOTE && byteAt(opener + 1) == Byte.QUOTE;
  let at = find(opener, end, sign == Byte.AMPERSAND ? Byte.SEMICOLON : Byte.QUOTE) + 1 + <usize>isDoubled;
  const format = sign == Byte.AMPERSAND ? TEXT : sign == Byte.BACKSLASH ? JSONL : CSV;
  for (let left = <i64>declaredLength; left > 0 && at < end; left--) {
    const isSpelled = byteAt(at) == sign && (sign != Byte.QUOTE || isDoubled);
    at = isSpelled ? afterSpelling(format, at) : at + 1;
    if (isSpelled) left -= spelledBytes - 1;
  }
  for (; at < end && !isLineEnd(byteAt(at)); at = characterEnd)
    if (readCharacter(at) == Byte.QUOTE && byteAt(characterEnd) == Byte.SEMICOLON) break;
  return min(at, end);
}

/** Moves on to the last string that starts before a place. Strings within it are passed over. */
function followStrings(search: TextSearch, place: usize): void {
  let at = max(search.marksFrom, search.first);
  while ((at = findMark(at, place)) < place) {
    if (declaredLength > LONGEST_STRING && !search.unfollowed) search.unfollowed = at;
    search.mark = at;
    at = search.stringEnd = afterString(search.end);
  }
  search.marksFrom = max(place, search.stringEnd);
}

function isResized(cell: Cell): bool {
  return (cell.flags & CellFlag.CHANGED) != 0 && cell.resultLength != cell.length;
}

/** Whether a cell changes the length of such a string. Cells must come in the text's order. */
export function breaksString(search: TextSearch, cell: Cell): bool {
  if (!isResized(cell)) return false;
  followStrings(search, cell.start);
  return cell.start < search.stringEnd;
}

/** The mark of the string that goes on after the text's end, or that end. */
export function openMark(search: TextSearch): usize {
  return search.stringEnd == search.end && !search.unfollowed ? search.mark : search.end;
}

/** In a list, each line is a value of its own, so a string that goes on after its line cannot be followed. */
function flagRecords(cells: usize, count: usize, search: Search): void {
  const first = search.hasOnlyUrls ? search.at : findMark(search.from, search.at);
  const isList = search.format == LINES && search.separator == NO_SEPARATOR && search.lines != NO_ENDS;
  for (let at = first, end: usize = 0; at < search.at && !search.unfollowed; at = findMark(end, search.at)) {
    end = afterString(search.end);
    if (declaredLength > LONGEST_STRING || (isList && findAny(at, end, Byte.LF, Byte.CR, Byte.CR) < end))
      search.unfollowed = at;
  }
  for (let index: usize = 0; first < search.at && index < count; index++) {
    const cell = cellAt(cells, index);
    const end = cell.value + cell.length;
    // merge.ts has seen to the URLs that are parts of a value.
    if (isResized(cell) && !(cell.flags & CellFlag.PARTLY_CHANGED) && findMark(cell.value, end) < end)
      cell.faults |= CellFault.SERIALIZED;
  }
}

/** Gives its fault to each cell that changes the length of such a string. */
export function flagSerialized(cells: usize, count: usize, target: usize, search: TextSearch): usize {
  if (search.format != TEXT) {
    flagRecords(cells, count, search);
    return target;
  }
  // Few texts have any, and one search shows that.
  const next = findMark(max(search.marksFrom, search.first), search.at);
  const hasStrings = next < search.at || search.stringEnd > search.from;
  search.marksFrom = max(next, search.stringEnd);
  for (let index: usize = 0; hasStrings && index < count; index++)
    if (breaksString(search, cellAt(cells, index))) cellAt(cells, index).faults |= CellFault.SERIALIZED;
  followStrings(search, search.at);
  return target;
}
