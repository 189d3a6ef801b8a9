// Secrets that have no quotes around them, and what is plainly no secret.
import { Byte } from '../contract';
import { isBreak } from '../formats/text/breaks';
import { followsString } from '../formats/text/ends';
import { startsClosingTag } from '../formats/text/markup';
import { afterBackslashes, afterColour, characterEnd, readCharacter } from '../formats/text/spellings';
import {
  byteAt,
  fillSet,
  find,
  findOutside,
  isAlphanumeric,
  isAmong,
  isDigit,
  isLetter,
  lowered,
  startsWith,
} from '../simd/scan';
import { NAME_BYTES } from '../urls/names';
import { LONGEST_NAME } from './names';
import { SHORTEST_TOKEN_WORD } from './contract';
import { isMask, maskerOf, SecretSearch, see } from './secret';

const SHORTEST_RANDOM_WORD: usize = 8;
export const NO_STOPS = memory.data(16, 16);
const NOT_IN_WORDS = fillSet(memory.data(16, 16), '"`<\\');
/** Those at which a value would end. Other signs are spellings. */
const ESCAPED_IN_SHELLS = fillSet(memory.data(16, 16), ' %)+>@]^`{|}~');
const PUNCTUATION = fillSet(memory.data(16, 16), '.,;:');
const CALL_ENDS = fillSet(memory.data(16, 16), '(),;{');
/** Each has a space after it. `read` and `write` are the permissions of a workflow, as in `id-token: write`. */
const KEYWORDS =
  'null nil none undefined true false yes no on off string str number int integer bool boolean any object void required optional read write ';

export function smallLetters(at: usize, end: usize): i32 {
  let count = 0;
  for (; at < end; at++) count += <i32>(<u32>(byteAt(at) - 0x61) < 26);
  return count;
}

export function hasDigit(at: usize, end: usize): bool {
  while (at < end && !isDigit(byteAt(at))) at++;
  return at < end;
}

export function hasLetter(at: usize, end: usize): bool {
  while (at < end && !isLetter(byteAt(at)) && byteAt(at) < 0x80) at++;
  return at < end;
}

/** Whether a value is a number or a short word, as most cells of a table are. No rule finds anything in those. */
export function isPlainWord(at: usize, end: usize): bool {
  if (inline.always(findOutside(at, v128.load(NAME_BYTES))) < end) return false;
  return end - at < <usize>SHORTEST_TOKEN_WORD || !hasLetter(at, end);
}

/** Whether a text is one of some words in any case. Each of those has a space after it. */
export function isOneOf(words: string, at: usize, end: usize): bool {
  for (let index = 0; index < words.length; index++) {
    let next = at;
    while (next < end && words.charCodeAt(index) != Byte.SPACE && lowered(byteAt(next)) == words.charCodeAt(index)) {
      next++;
      index++;
    }
    if (next == end && words.charCodeAt(index) == Byte.SPACE) return true;
    while (words.charCodeAt(index) != Byte.SPACE) index++;
  }
  return false;
}

/**
 * The end of a sign or a space that has a backslash before it, as in a word of a shell; `at` if there is none. Within a string of
 * JSON it has more than one.
 */
export function afterShellEscape(at: usize): usize {
  const sign = afterBackslashes(at);
  if (sign == at || isBreak(sign + 2) || startsWith(sign, ']]>')) return at;
  return isAmong(ESCAPED_IN_SHELLS, readCharacter(sign)) ? characterEnd : at;
}

/** For a word on a line of its own, which no string can hold: it runs to white space or a closing tag. */
export function rawWordEnd(search: SecretSearch, at: usize): usize {
  // Another rule has then masked it up to the quote.
  const quote = find(at, min(search.end, at + LONGEST_NAME), Byte.QUOTE);
  if (quote > at && byteAt(quote) == Byte.QUOTE && isMask(maskerOf(search), at, quote, 0)) return quote;
  // Only the last backslash of a run is tried, so that the run is read once.
  while (byteAt(at) > Byte.SPACE && !isBreak(at + 2) && afterColour(at) == at && !startsClosingTag(at))
    at = max(at + 1, byteAt(at + 1) == Byte.BACKSLASH ? 0 : afterShellEscape(at));
  return see(search, at);
}

/** Any other word also ends at what may end the string or the element around it, and at the set `stops`. */
export function wordEnd(search: SecretSearch, at: usize, stops: usize): usize {
  while (afterColour(at) == at && !isBreak(at + 2)) {
    const escapeEnd = afterShellEscape(at);
    if (escapeEnd > at) {
      at = escapeEnd;
      continue;
    }
    const point = readCharacter(at);
    if (point <= Byte.SPACE || isAmong(NOT_IN_WORDS, point) || isAmong(stops, point)) break;
    if (point == Byte.APOSTROPHE && !isAlphanumeric(byteAt(characterEnd))) break;
    at = characterEnd;
  }
  return see(search, at);
}

/** A word of a value that is known to go on has any `'` that does not end a string. */
export function valueWordEnd(search: SecretSearch, at: usize, stops: usize): usize {
  at = wordEnd(search, at, stops);
  while (byteAt(at) == Byte.APOSTROPHE && !followsString(at + 1)) at = wordEnd(search, at + 1, stops);
  return at;
}

/** Takes off the punctuation at a word's end, and the brackets that it has not opened. */
export function trimmed(start: usize, end: usize): usize {
  const hasRound = find(start, end, Byte.OPEN_PARENTHESIS) < end;
  const hasSquare = find(start, end, Byte.OPEN_BRACKET) < end;
  const hasCurly = find(start, end, Byte.OPEN_BRACE) < end;
  for (; end > start; end--) {
    const last = byteAt(end - 1);
    const isUnopened =
      last == Byte.CLOSE_PARENTHESIS
        ? !hasRound
        : last == Byte.CLOSE_BRACKET
          ? !hasSquare
          : last == Byte.CLOSE_BRACE && !hasCurly;
    if (!isUnopened && !isAmong(PUNCTUATION, last)) break;
  }
  return end;
}

function isIdentifier(at: usize, end: usize): bool {
  return at < end && findOutside(at, v128.load(NAME_BYTES)) >= end && !(hasDigit(at, end) && smallLetters(at, end));
}

/** `${A}`, `$(a)`, `$A`, `{{ a }}`, `{a}`, `%A%`, `%s` or `<a>`. */
export function isReference(at: usize, end: usize): bool {
  const first = byteAt(at);
  const last = byteAt(end - 1);
  if (startsWith(at, '${') || startsWith(at, '$(') || startsWith(at, '{{')) return true;
  if (first == Byte.DOLLAR) return isIdentifier(at + 1, end) && !isDigit(byteAt(at + 1));
  if (first == Byte.OPEN_BRACE) return last == Byte.CLOSE_BRACE && isIdentifier(at + 1, end - 1);
  if (first == Byte.PERCENT) return end - at == 2 || (last == Byte.PERCENT && isIdentifier(at + 1, end - 1));
  return first == Byte.LESS && last == Byte.GREATER;
}

/** What is no secret even in quotes. */
export function isPlaceholder(at: usize, end: usize): bool {
  return at == end || isReference(at, end) || isOneOf(KEYWORDS, at, end);
}

/** A call, as far as its first word goes, or a type such as `List<String>` or `string[]`. */
function isCode(at: usize, end: usize): bool {
  const sign = findOutside(at, v128.load(NAME_BYTES));
  if (startsWith(at, 'Uint8Array')) return true;
  if (sign == at || sign >= end || isDigit(byteAt(at))) return false;
  if (byteAt(sign) == Byte.OPEN_PARENTHESIS) return isAmong(CALL_ENDS, byteAt(end - 1));
  return byteAt(sign) == Byte.LESS
    ? byteAt(end - 1) == Byte.GREATER || isAmong(CALL_ENDS, byteAt(end - 1))
    : startsWith(sign, '[]');
}

/** The same for a word. A few signs alone are structure, such as YAML's `>-`, and a row of one sign is a mask. */
export function isNoSecret(at: usize, end: usize): bool {
  if (isPlaceholder(at, end) || isCode(at, end)) return true;
  if (hasLetter(at, end) || hasDigit(at, end)) return false;
  for (let next = at; end - at > 3 && next < end; next++) if (byteAt(next) != byteAt(at)) return false;
  return true;
}

/** Whether a word is long and mixed enough to be no word of a sentence. */
export function isRandomWord(at: usize, end: usize): bool {
  return end - at >= SHORTEST_RANDOM_WORD && hasDigit(at, end) && hasLetter(at, end) && !isNoSecret(at, end);
}
