// Matches what stands around a name. In a pattern, a character stands for itself in any case and spelling, but for these:
//
//   _   any spaces, tabs and colour codes        '   the quote that the name has
//       a space: those, with a space or tab           "   the same, if that is a double one
//   ~   the white space of JSON, with line ends  ^   a line's start, with its indent and the dash of a list
//   \n  a line end                               *   the attributes of a tag
import { Byte, Span } from '../contract';
import { isBreak, REACH } from '../formats/text/breaks';
import {
  afterBackslashes,
  afterColour,
  characterBefore,
  characterEnd,
  colourBefore,
  readCharacter,
} from '../formats/text/spellings';
import { afterLineEnd, byteAt, fillSet, findAny, isAmong, isLineEnd, isSpace, lowered } from '../simd/scan';
import { LONGEST_NAME } from './names';
import { afterQuote, isSameQuote } from './quotes';
import { SecretSearch, see } from './secret';

const TILDE = 0x7e;
const CARET = 0x5e;
const LETTER_N = 0x6e;
const LETTER_R = 0x72;
const SPELLED_SPACES = fillSet(memory.data(16, 16), 'nrt');

/** The last `^` or `\n` stood for a line end that is spelled, so the text lies within a string. */
export let isInString = false;

export function afterBlanks(at: usize): usize {
  for (const limit = at + LONGEST_NAME; at < limit;) {
    const next = isSpace(byteAt(at)) ? at + 1 : afterColour(at);
    if (next == at) break;
    at = next;
  }
  return at;
}

export function beforeBlanks(at: usize): usize {
  for (const floor = at - LONGEST_NAME; at > floor;) {
    const next = isSpace(byteAt(at - 1)) ? at - 1 : colourBefore(at);
    if (next == at) break;
    at = next;
  }
  return at;
}

function hasSpace(at: usize, end: usize): bool {
  return findAny(at, end, Byte.SPACE, Byte.TAB, Byte.TAB) < end;
}

/** The end of the line end at `at`, which may be spelled `\n` or `\r\n`; `at` if there is none. */
export function afterAnyLineEnd(at: usize): usize {
  if (isLineEnd(byteAt(at))) return afterLineEnd(at);
  const letter = afterBackslashes(at);
  if (letter == at || (byteAt(letter) != LETTER_N && byteAt(letter) != LETTER_R)) return at;
  const second = afterBackslashes(letter + 1);
  return byteAt(letter) == LETTER_R && second > letter + 1 && byteAt(second) == LETTER_N ? second + 1 : letter + 1;
}

export function afterWhiteSpace(search: SecretSearch, at: usize): usize {
  for (const limit = min(search.end, at + REACH); at < limit;) {
    const letter = afterBackslashes(at);
    const isSpelled = letter > at && isAmong(SPELLED_SPACES, byteAt(letter));
    const next = isSpelled || (letter == at && isLineEnd(byteAt(at))) ? letter + 1 : afterBlanks(at);
    if (next == at) break;
    at = next;
  }
  return see(search, at);
}

export function beforeWhiteSpace(floor: usize, at: usize): usize {
  while (at > floor) {
    const byte = byteAt(at - 1);
    if (byte <= Byte.SPACE) at--;
    else if (byteAt(at - 2) != Byte.BACKSLASH || !isAmong(SPELLED_SPACES, byte)) break;
    else for (at--; at > floor && byteAt(at - 1) == Byte.BACKSLASH;) at--;
  }
  return at;
}

function afterAttributes(search: SecretSearch, at: usize): usize {
  if (byteAt(at) != Byte.SPACE) return at;
  for (const limit = at + LONGEST_NAME; at < limit && !isBreak(at + 1); at = characterEnd) {
    const point = readCharacter(see(search, at));
    if (point == Byte.GREATER || point == Byte.LESS || point < Byte.SPACE) break;
  }
  return at;
}

/** The length of the name's quote, if it is of the kind that a sign of a pattern asks for; else 0. */
function quoteLength(search: SecretSearch, sign: i32): usize {
  const quote = search.nameAt + search.nameLength;
  const point = byteAt(afterBackslashes(quote)) == Byte.APOSTROPHE ? Byte.APOSTROPHE : readCharacter(quote);
  return point == Byte.QUOTE || point == sign ? afterQuote(quote) - quote : 0;
}

/** The place after one sign of a pattern; 0 if the text does not have it. */
function afterSign(search: SecretSearch, sign: i32, at: usize): usize {
  if (sign == Byte.UNDERSCORE) return afterBlanks(at);
  if (sign == Byte.SPACE) return hasSpace(at, afterBlanks(at)) ? afterBlanks(at) : 0;
  if (sign == TILDE) return afterWhiteSpace(search, at);
  if (sign == Byte.STAR) return afterAttributes(search, at);
  if (sign == Byte.LF) {
    isInString = byteAt(at) == Byte.BACKSLASH;
    return at < search.end && afterAnyLineEnd(at) > at ? min(afterAnyLineEnd(at), search.end) : 0;
  }
  if (sign == Byte.QUOTE || sign == Byte.APOSTROPHE) {
    const length = quoteLength(search, sign);
    return length && isSameQuote(at, search.nameAt + search.nameLength, length) ? at + length : 0;
  }
  const point = readCharacter(afterColour(at));
  return point < 0x80 && lowered(point) == sign ? characterEnd : 0;
}

/** Where the pattern ends, if it follows the name that was last read; else 0. */
export function afterPattern(search: SecretSearch, pattern: Span): usize {
  let at = search.nameAt + search.nameLength;
  for (let index: usize = 0; at && index < pattern.length; index++)
    at = see(search, afterSign(search, byteAt(pattern.at + index), at));
  return at;
}

export function startsLine(at: usize): bool {
  at = beforeBlanks(at);
  if (byteAt(at - 1) == Byte.DASH && isSpace(byteAt(at))) at = beforeBlanks(at - 1);
  isInString = byteAt(at - 1) == LETTER_N && byteAt(at - 2) == Byte.BACKSLASH;
  return isInString || isLineEnd(byteAt(at - 1));
}

function beforeSign(search: SecretSearch, sign: i32, at: usize): usize {
  if (sign == Byte.UNDERSCORE) return beforeBlanks(at);
  if (sign == Byte.SPACE) return hasSpace(beforeBlanks(at), at) ? beforeBlanks(at) : 0;
  if (sign == TILDE) return beforeWhiteSpace(max(search.first, search.nameAt - min(search.nameAt, REACH)), at);
  if (sign == CARET) return startsLine(at) ? at : 0;
  if (sign == Byte.QUOTE || sign == Byte.APOSTROPHE) {
    const length = quoteLength(search, sign);
    return length && at >= search.first + length && isSameQuote(at - length, search.nameAt + search.nameLength, length)
      ? at - length
      : 0;
  }
  // Only the sign next to the name can be spelled.
  const isNext = at == search.nameAt;
  return lowered(isNext ? characterBefore(at) : byteAt(at - 1)) == sign ? at - 1 : 0;
}

/** Whether the pattern stands before the name that was last read. */
export function followsPattern(search: SecretSearch, pattern: Span): bool {
  let at = search.nameAt;
  for (let index = pattern.length; at && index > 0; index--)
    at = beforeSign(search, byteAt(pattern.at + index - 1), at);
  return at != 0;
}
