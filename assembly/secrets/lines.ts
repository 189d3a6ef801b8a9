// Secrets of several words or lines that have no quotes around them.
import { Byte } from '../contract';
import { isBreak, REACH } from '../formats/text/breaks';
import { startsClosingTag } from '../formats/text/markup';
import { afterBackslashes } from '../formats/text/spellings';
import { startsPair } from '../formats/text/starts';
import {
  byteAt,
  endsWith,
  fillSet,
  find,
  isAlphanumeric,
  isAmong,
  isLineEnd,
  isSpace,
  startsInAnyCase,
  startsWith,
} from '../simd/scan';
import { hasValue } from '../urls/names';
import { SecretValue } from './contract';
import { afterAnyLineEnd, afterBlanks, isInString } from './patterns';
import { afterQuote, closesString } from './quotes';
import { holdsMask, leaveUpTo, SecretSearch, see, setSecret, startsPem } from './secret';
import {
  isNoSecret,
  isOneOf,
  isRandomWord,
  isReference,
  NO_STOPS,
  rawWordEnd,
  trimmed,
  valueWordEnd,
  wordEnd,
} from './words';

const SEMICOLONS = fillSet(memory.data(16, 16), ';');
/** What a value of YAML starts with if it is no plain text, and what a line of code or a sentence ends with. */
const STRUCTURE_STARTS = fillSet(memory.data(16, 16), '[{&*!|>#');
const OTHER_ENDS = fillSet(memory.data(16, 16), '.:,;{([\\');
const OPERATORS = '= == === != !== => -> | || && ? ?? + as await new typeof ';
const BLOCK_SIGNS = fillSet(memory.data(16, 16), '+-123456789');

/** The end of a word on a line, which may lie within a string. */
export function lineWordEnd(search: SecretSearch, at: usize): usize {
  return isInString ? wordEnd(search, at, NO_STOPS) : rawWordEnd(search, at);
}

/** Whether nothing but a comment or a closing tag follows a word on its line. */
export function endsLine(search: SecretSearch, stop: usize): bool {
  const next = see(search, afterBlanks(stop));
  const isComment = byteAt(next) == Byte.HASH || byteAt(next) == Byte.SEMICOLON || startsWith(next, '//');
  return (
    (isComment && next > stop) ||
    startsClosingTag(next) ||
    afterAnyLineEnd(next) > next ||
    (isInString && afterQuote(next) > next)
  );
}

/** A call or an operator. After the first word, a pair, a flag or a path shows a command. */
function isWordOfCode(word: usize, end: usize, isFirst: bool): bool {
  const open = find(word, end, Byte.OPEN_PARENTHESIS);
  if ((open > word && open < end && isAlphanumeric(byteAt(open - 1))) || isOneOf(OPERATORS, word, end)) return true;
  const isFlag = byteAt(word) == Byte.DASH && end > word + 1;
  return !isFirst && (isFlag || startsPair(word) || byteAt(word) == Byte.SLASH || startsWith(word, './'));
}

/** Several words up to the line's end, unless they are a sentence or code. With `isSure`, the first is a secret whatever it looks like. */
export function findWords(search: SecretSearch, start: usize, isSure: bool): bool {
  const first = lineWordEnd(search, start);
  const isOther =
    isAmong(STRUCTURE_STARTS, byteAt(start)) || isReference(start, first) || isWordOfCode(start, first, true);
  if (first == start || afterQuote(start) > start || startsPem(start)) return false;
  // A header's first word would be masked anyway, and the rest must not stay behind.
  isSure = isSure || (startsInAnyCase(search.nameAt, 'x-') && !isNoSecret(start, trimmed(start, first)));
  if (isOther && !isSure && !isRandomWord(start, trimmed(start, first))) return false;
  let end = first;
  while (!endsLine(search, end)) {
    const word = afterBlanks(end);
    if (word == end || word > start + REACH) return false;
    end = lineWordEnd(search, word);
    if (isWordOfCode(word, end, false)) return false;
  }
  return (
    end > first && !isAmong(OTHER_ENDS, byteAt(end - 1)) && !holdsMask(search, start, end) && setSecret(start, end, end)
  );
}

/** In a connection string, a value goes on to the next `;`, or to the end of the string. */
export function findUpToSemicolon(search: SecretSearch, start: usize): bool {
  let end = valueWordEnd(search, start, SEMICOLONS);
  for (let word: usize; (word = afterBlanks(end)) > end && word < start + REACH && !startsPair(word);)
    end = valueWordEnd(search, word, SEMICOLONS);
  const isClosed =
    byteAt(end) == Byte.SEMICOLON || (afterQuote(end) > end && closesString(search, end, afterQuote(end)));
  return (
    isClosed &&
    !holdsMask(search, start, end) &&
    !isSpace(byteAt(start)) &&
    hasValue(start, end) &&
    !startsPem(start) &&
    setSecret(start, end, end)
  );
}

/** The column of the key on whose line a name stands. */
function indentOf(name: usize): usize {
  let start = name;
  while (name - start < REACH && !isLineEnd(byteAt(start - 1)) && !endsWith(start, '\\n')) start--;
  let key = start;
  while (byteAt(key) == Byte.SPACE || startsWith(key, '- ')) key++;
  return key - start;
}

/** YAML's `|` or `>`. A key in PEM is left to its own rule, which keeps the markers. */
export function findBlock(search: SecretSearch, sign: usize): bool {
  if (byteAt(sign) != Byte.BAR && byteAt(sign) != Byte.GREATER) return false;
  let at = sign + 1;
  while (at < sign + 3 && isAmong(BLOCK_SIGNS, byteAt(at))) at++;
  if (!endsLine(search, at)) return false;
  while (afterAnyLineEnd(at) == at && afterQuote(at) == at) at++;
  search.list = SecretValue.BLOCK_LINES;
  search.blockQuoting = afterBackslashes(at) - at;
  return leaveUpTo(see(search, at));
}

/** Within a string, a quote with fewer backslashes than a line end has closes that string. */
function blockLineEnd(search: SecretSearch, at: usize): usize {
  const quoting = search.blockQuoting;
  while (!isLineEnd(byteAt(at)) && !isBreak(at + 2)) {
    const letter = afterBackslashes(at);
    const count = letter - at;
    const isEnd = byteAt(letter) == Byte.QUOTE ? count < quoting : count == quoting && afterAnyLineEnd(at) > at;
    if (quoting && isEnd) break;
    at = isLineEnd(byteAt(letter)) ? letter : letter + 1;
  }
  return see(search, at);
}

/** The next line that is indented more than the key. A text may be cut at a break, so what follows one is a secret of its own. */
export function findBlockLine(search: SecretSearch, at: usize, limit: usize): bool {
  let start = at + 2;
  if (!isBreak(start) || search.blockQuoting) {
    let line = at;
    for (start = at; afterAnyLineEnd(start) > start && start < limit; start = afterBlanks(line))
      line = afterAnyLineEnd(start);
    if (see(search, start) >= limit || line == at || start - line <= indentOf(search.listFrom) || startsPem(start))
      return false;
  }
  const end = blockLineEnd(search, start);
  return start < search.end && (end > start || isBreak(end + 2)) && setSecret(start, end, end);
}
