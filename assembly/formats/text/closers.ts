// The target of a request in quotes goes on past white space, up to its protocol.
//
//   "GET /a?q=b c\x22&t=S HTTP/1.1"
//        '--------------'

import { Byte, CellFlag } from '../../contract';
import { byteAt, findOutside, isCapital, isDigit } from '../../simd/scan';
import { PLAIN_IN_URLS } from './ends';
import { TextSearch } from './search';
import { afterBackslashes, characterEnd, endsUrl, readCharacter, referenceUpTo, wasSpelled } from './spellings';

/** A closer is looked for this far, so that a text that has none is not held for ever. */
export const FARTHEST_CLOSER: usize = 64 * 1024;
const SHORTEST_METHOD: usize = 3;
const LONGEST_METHOD: usize = 16;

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
export function findRequestEnd(search: TextSearch, quote: usize, start: usize): usize {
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
