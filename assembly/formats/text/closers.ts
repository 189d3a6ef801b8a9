// Two things in a text go on past white space, up to what closes them: the target of a request in quotes, and a value in
// quotes.
//
//   "GET /a?q=b c\x22&t=S HTTP/1.1"      password='a b'
//        '--------------'                          '-'

import { Byte, CellFlag, Search } from '../../contract';
import {
  byteAt,
  fillSet,
  findOutside,
  isAmong,
  isCapital,
  isDigit,
  isLineEnd,
  isSame,
  startsWith,
} from '../../simd/scan';
import { isBreak, knownStart } from './breaks';
import { PLAIN_IN_URLS } from './ends';
import { afterBackslashes, characterEnd, endsUrl, readCharacter, referenceUpTo, wasSpelled } from './spellings';

/** A closer is looked for this far, so that a text that has none is not held for ever. */
const FARTHEST_CLOSER: usize = 64 * 1024;
const SHORTEST_METHOD: usize = 3;
const LONGEST_METHOD: usize = 16;
/** What follows the quote that closes a string. */
const AFTER_QUOTES = fillSet(memory.data(16, 16), ',;:.+)]}>"\'` \t\r\n\\');

/** The flags of the target that `findRequestEnd` last found. */
export let requestFlags = 0;

/** The quote before the method of a request whose target starts at `start`; 0 if it is none. */
export function requestQuote(start: usize): usize {
  if (byteAt(start - 1) != Byte.SPACE) return 0;
  let method = start - 1;
  while (start - method <= LONGEST_METHOD && isCapital(byteAt(method - 1))) method--;
  return start - method > SHORTEST_METHOD && byteAt(method - 1) == Byte.QUOTE ? method - 1 : 0;
}

function backslashesBefore(at: usize): usize {
  let count: usize = 0;
  while (byteAt(at - count - 1) == Byte.BACKSLASH) count++;
  return count;
}

/** Whether ` HTTP/1.1` and a quote stand at `at`. */
export function isProtocol(at: usize): bool {
  // As its first six bytes load.
  if (load<u64>(at) << 16 != 0x2f50545448200000 || !isDigit(byteAt(at + 6))) return false;
  return byteAt(afterBackslashes(at + (byteAt(at + 7) == Byte.DOT ? 9 : 7))) == Byte.QUOTE;
}

/** The end of a request's target; 0 if its quotes close, or its line ends, before a protocol comes. */
export function findRequestEnd(search: Search, quote: usize, start: usize): usize {
  const plain = v128.load(PLAIN_IN_URLS);
  requestFlags = CellFlag.IN_TEXT | CellFlag.TARGET;
  for (let at = start; at < start + FARTHEST_CLOSER;) {
    const found = inline.always(findOutside(at, plain));
    if (inline.always(isProtocol(found))) return found;
    const sign = byteAt(found) == Byte.SEMICOLON ? referenceUpTo(at, found) : found;
    const point = readCharacter(sign);
    const isSpelled = wasSpelled(sign);
    search.seen = max(search.seen, sign);
    at = characterEnd;
    // A quote within the request has more backslashes than those around it.
    const closes = point == Byte.QUOTE && byteAt(at - 1) == Byte.QUOTE && at - 1 - sign <= backslashesBefore(quote);
    if (closes || (!isSpelled && (point < Byte.SPACE || point == Byte.BACKSLASH))) break;
    if (isSpelled || endsUrl(point)) requestFlags |= CellFlag.SPELLED;
  }
  return 0;
}

/** The end of the quote at `at`, with its backslashes or however else it is spelled; `at` if there is none. */
function afterQuote(at: usize): usize {
  if (byteAt(afterBackslashes(at)) == Byte.APOSTROPHE) return afterBackslashes(at) + 1;
  const point = readCharacter(at);
  return point == Byte.QUOTE || point == Byte.APOSTROPHE || point == Byte.BACKTICK ? characterEnd : at;
}

/** Whether such a quote as that from `quote` to `end` is open at a place. Too far into a line, it is taken to be. */
function isInString(first: usize, place: usize, quote: usize, end: usize): bool {
  const start = knownStart(first, place);
  let isOpen = false;
  for (let at = start; start && at < place;) {
    const next = afterQuote(at);
    if (next - at == end - quote && isSame(at, quote, end - quote)) isOpen = !isOpen;
    at = next > at ? next : characterEnd;
  }
  return isOpen || !start;
}

const DOUBLE_QUOTE = memory.data<u8>([0x22]);

// What `findQuotedValue` last found.
export let valueStart: usize = 0;
export let valueEnd: usize = 0;

// What `findQuotedValue` makes of the text after an `=`.
export const NO_QUOTE = 0;
/** The quote ends the string in which the `=` stands. */
export const NO_VALUE = 1;
export const CLOSED = 2;
export const UNCLOSED = 3;

/** Nothing but its own quote closes a value. But it is not followed out of its line, its element, or the string around it. */
function findCloser(search: Search, quote: usize): bool {
  const length = valueStart - quote;
  const isOwnDouble = byteAt(quote) == Byte.QUOTE;
  for (let at = valueStart; at < valueStart + FARTHEST_CLOSER; at = characterEnd) {
    search.seen = max(search.seen, (valueEnd = at));
    const byte = byteAt(at);
    // Of two or three quotes, only the first would lie before a break.
    if (isSame(at, quote, length) && (length == 1 || !isBreak(at + 1))) {
      // In SQL and CSV, a quote within quotes is doubled.
      if (length > 1 || byteAt(at + 1) != byte || isBreak(at + 1)) return true;
      characterEnd = at + 2;
      continue;
    }
    if (isLineEnd(byte) || startsWith(at, '</') || isBreak(at + 1)) break;
    if (byte == Byte.QUOTE && !isOwnDouble && isInString(search.first, quote, DOUBLE_QUOTE, DOUBLE_QUOTE + 1)) break;
    if (readCharacter(at) == Byte.BACKSLASH && byteAt(characterEnd) == Byte.APOSTROPHE)
      characterEnd += <usize>!wasSpelled(at);
  }
  return false;
}

export function findQuotedValue(search: Search, quote: usize): i32 {
  valueStart = afterQuote(quote);
  if (valueStart == quote) return NO_QUOTE;
  const first = valueStart;
  // The quotes of a value within quotes may be doubled, and Python's may be three.
  while (valueStart < quote + 3 && byteAt(quote) != Byte.BACKSLASH && byteAt(valueStart) == byteAt(quote)) valueStart++;
  if (
    isAmong(AFTER_QUOTES, byteAt(valueStart)) ||
    byteAt(valueStart) == Byte.LESS ||
    byteAt(valueStart) == Byte.SLASH
  ) {
    if (valueStart > first || isInString(search.first, quote, quote, first)) return NO_VALUE;
  }
  return findCloser(search, quote) ? CLOSED : UNCLOSED;
}
