// Values in quotes. The hard part is to tell the quote that opens a value from one that closes the string around its name.
//
//   msg="a," password="/S"       ["--password=", "-v"]       "password=" + word + "&n=1"
//                     ^ opens                 ^ closes                 ^ closes
//
// Counting the line's quotes would need the line's start, which may be far away, and fails at a word like `can't`. So the
// nearest quote on either side decides. In JSON that is always right, since only JSON's own tokens follow a closing quote.
import { Byte } from '../contract';
import { isBreak, knownStart, REACH } from '../formats/text/breaks';
import { FARTHEST_CLOSER } from '../formats/text/closers';
import { afterBackslashes, characterBefore, characterEnd, readCharacter, wasSpelled } from '../formats/text/spellings';
import {
  byteAt,
  endsWith,
  fillSet,
  findInSet,
  isAlphanumeric,
  isAmong,
  isDigit,
  isLetter,
  isLineEnd,
  isSame,
  isSpace,
  startsWith,
} from '../simd/scan';
import { isMask, maskerOf, SecretSearch, see, setSecret } from './secret';

/** What follows the quote that closes a string. */
const AFTER_STRINGS = fillSet(memory.data(16, 16), ',;:.+)]}>"\'` \t\r\n\\</');
const BEFORE_STRINGS = fillSet(memory.data(16, 16), ',;:.+([{<>=?|&!"\'` \t\r\n');
/** What joins a string to the code before it. */
const JOINTS = fillSet(memory.data(16, 16), ',.+({ \t');
const AFTER_JSON_STRINGS = fillSet(memory.data(16, 16), ',:]}');
const BEFORE_JSON_STRINGS = fillSet(memory.data(16, 16), ',:[{');
const JSON_SIGNS = fillSet(memory.data(16, 16), ',:[]{}0123456789+-.');
const JSON_STRING_STOPS = fillSet(memory.data(16, 16), '"\\&\r\n');

/** The end of the quote at `at`, with its backslashes or however else it is spelled; `at` if there is none. */
export function afterQuote(at: usize): usize {
  if (byteAt(afterBackslashes(at)) == Byte.APOSTROPHE) return afterBackslashes(at) + 1;
  const point = readCharacter(at);
  return point == Byte.QUOTE || point == Byte.APOSTROPHE || point == Byte.BACKTICK ? characterEnd : at;
}

/** Whether the quote of that length at `quote` stands at `at` too, spelled alike. */
export function isSameQuote(at: usize, quote: usize, length: usize): bool {
  if (byteAt(at) != byteAt(quote) || !isSame(at, quote, length)) return false;
  let first = at;
  while (at - first < REACH && byteAt(first - 1) == Byte.BACKSLASH) first--;
  return !((at - first) & (length == 1 ? 1 : 3));
}

/** Whether the text from `at` up to the next quote or the line's end can follow a string in JSON. */
function isJsonAfterString(search: SecretSearch, at: usize): bool {
  let last = 0;
  for (const limit = at + REACH; at < limit; at++) {
    const byte = byteAt(see(search, at));
    if (isLineEnd(byte)) break;
    if (isSpace(byte)) continue;
    if (afterQuote(at) > at) return isAmong(BEFORE_JSON_STRINGS, last);
    if (!last && !isAmong(AFTER_JSON_STRINGS, byte)) return false;
    if (startsWith(at, 'true') || startsWith(at, 'null')) at += 3;
    else if (startsWith(at, 'false')) at += 4;
    else if (!isAmong(JSON_SIGNS, byte) && !((byte | 0x20) == 0x65 && isDigit(last))) return false;
    last = byte;
  }
  return true;
}

/** One letter may stand before it, as in Python's `f'…'`. */
function mayOpenString(quote: usize): bool {
  const before = characterBefore(quote);
  return isAmong(BEFORE_STRINGS, before) || (isLetter(before) && isAmong(BEFORE_STRINGS, byteAt(quote - 2)));
}

/** Whether the next such quote after `start` is missing, or opens another string. */
function isUnpaired(search: SecretSearch, quote: usize, start: usize): bool {
  const length = start - quote;
  let hasSpace = false;
  for (let at = start; at < start + FARTHEST_CLOSER; at++) {
    const byte = byteAt(see(search, at));
    if (isLineEnd(byte) || startsWith(at, '</') || isBreak(at + 1)) break;
    hasSpace = hasSpace || byte == Byte.SPACE;
    if (!isSameQuote(at, quote, length)) continue;
    const before = byteAt(at - 1);
    see(search, at + length + 1);
    return isAmong(JOINTS, before) || (before == Byte.EQUALS && hasSpace) || isAlphanumeric(byteAt(at + length));
  }
  return true;
}

/** Whether the quote from `quote` to `end` closes a string that has opened before it. */
export function closesString(search: SecretSearch, quote: usize, end: usize): bool {
  if (!isAmong(AFTER_STRINGS, byteAt(end))) return false;
  const start = knownStart(search.first, quote);
  const floor = start ? start : quote - REACH;
  let earlier = quote;
  while (earlier > floor && !isSameQuote(earlier - 1, quote, end - quote)) earlier--;
  if (earlier == floor && start) return false;
  if (isJsonAfterString(search, end)) return true;
  // What stands before a break's quote may be out of sight.
  return (earlier <= floor + 1 || mayOpenString(earlier - 1)) && isUnpaired(search, quote, end);
}

/** Where the value of the last quote starts. */
export let valueStart: usize = 0;

/** What `findQuoted` makes of the text after a name's signs. */
export const enum Quoting {
  NO_QUOTE,
  /** The string is empty, or the quote ends the one in which the name stands. */
  NO_VALUE,
  /** The value is set as the secret. */
  CLOSED,
  UNCLOSED,
}

/** A shell writes a `'` within such quotes as `'\''` or `'"'"'`. Gives the end of that, or `at`. */
function afterShellApostrophe(at: usize): usize {
  if (byteAt(at) != Byte.APOSTROPHE) return at;
  const sign = afterBackslashes(at + 1);
  if (sign > at + 1 && startsWith(sign, "''")) return sign + 2;
  const length = sign + 1 - at;
  const isQuoted = byteAt(sign) == Byte.QUOTE && isSame(at, at + length, length + 1);
  return isQuoted ? at + 2 * length + 1 : at;
}

/** Nothing but its own quote closes a value. But it is not followed out of its line, its element, or the string around it. */
function findCloser(search: SecretSearch, quote: usize): bool {
  const length = valueStart - quote;
  const isOwnDouble = byteAt(quote) == Byte.QUOTE;
  for (let at = valueStart; at < valueStart + FARTHEST_CLOSER; at = characterEnd) {
    const byte = byteAt(see(search, at));
    if (length == 1 && (characterEnd = afterShellApostrophe(at)) > at) continue;
    // Of two or three quotes, only the first would lie before a break.
    if (isSame(at, quote, length) && (length == 1 || !isBreak(at + 1))) {
      // In SQL and CSV, a quote within quotes is doubled.
      const isDoubled = length == 1 && byteAt(at + 1) == byte && !isBreak(at + 1);
      if (!isDoubled || (at > valueStart && isMask(maskerOf(search), valueStart, at, 0)))
        return setSecret(valueStart, at, at + length);
      characterEnd = at + 2;
      continue;
    }
    if (isLineEnd(byte) || startsWith(at, '</') || isBreak(at + 1)) break;
    if (byte == Byte.QUOTE && !isOwnDouble && closesString(search, at, at + 1)) break;
    if (readCharacter(at) == Byte.BACKSLASH && byteAt(characterEnd) == Byte.APOSTROPHE)
      characterEnd += <usize>!wasSpelled(at);
  }
  return false;
}

/** With `opens`, a quote is known to open a string. */
export function findQuoted(search: SecretSearch, quote: usize, opens: bool): Quoting {
  const first = (valueStart = afterQuote(quote));
  if (first == quote) return Quoting.NO_QUOTE;
  // The quotes of a value within quotes may be doubled, and Python's may be three.
  const mayRepeat = byteAt(quote) != Byte.BACKSLASH && afterShellApostrophe(first) == first;
  while (mayRepeat && valueStart < quote + 3 && byteAt(valueStart) == byteAt(quote)) valueStart++;
  if (valueStart == first + 1 && isAmong(AFTER_STRINGS, byteAt(valueStart))) return Quoting.NO_VALUE;
  if (!opens && valueStart == first && closesString(search, quote, first)) return Quoting.NO_VALUE;
  return findCloser(search, quote) ? Quoting.CLOSED : Quoting.UNCLOSED;
}

/**
 * Each level of JSON doubles the backslashes within it, and puts one more before a quote. So of those before a quote, as
 * many are its own as their count has ones at its low end.
 */
function ownBackslashes(count: usize): usize {
  return ((count + 1) & ~count) - 1;
}

/** The same for a string of JSON, which ends at its own quote or with the string that holds it. It may be of any length. */
export function findJsonString(search: SecretSearch, opener: usize): Quoting {
  const start = (valueStart = afterQuote(opener));
  const letters = afterBackslashes(opener);
  const depth = letters - opener;
  let at = start;
  while (true) {
    at = findInSet(at, search.end, v128.load(JSON_STRING_STOPS));
    const letter = see(search, afterBackslashes(at));
    const own = ownBackslashes(letter - at);
    if (isLineEnd(byteAt(letter))) return Quoting.UNCLOSED;
    // nginx spells a backslash as it does a quote.
    const isEscaped = endsWith(at, '\\x5C') && !endsWith(at, '\\x5C\\x5C') && byteAt(letters) != Byte.QUOTE;
    const closes = own == depth && !isEscaped && isSame(letter, letters, start - letters);
    if (closes || (byteAt(letter) == Byte.QUOTE && own < max(depth, 1))) {
      setSecret(start, letter - own, closes ? letter + (start - letters) : letter - own);
      return Quoting.CLOSED;
    }
    at = letter + <usize>(letter == at || byteAt(letter) == Byte.QUOTE);
  }
}
