// Finds the secret that stands after a name and its signs, for each kind of `SecretValue`.
import { Byte } from '../contract';
import { holdsUrl } from '../formats/shape';
import { isBreak, REACH } from '../formats/text/breaks';
import { FARTHEST_CLOSER } from '../formats/text/closers';
import { hasOpenBracket } from '../formats/text/ends';
import { characterBefore, characterEnd, readCharacter } from '../formats/text/spellings';
import { startsPair } from '../formats/text/starts';
import { byteAt, fillSet, find, findOutside, isAmong, isLineEnd, isSame, startsWith } from '../simd/scan';
import { hasValue, NAME_BYTES } from '../urls/names';
import { SecretValue } from './contract';
import { afterListStart, findCookie, findCredentials, passMaskedCookies } from './headers';
import { findNumber, passVersion } from './json';
import { endsLine, findBlock, findUpToSemicolon, findWords, lineWordEnd } from './lines';
import { findNetrcWord, findSqlString } from './logins';
import { LONGEST_NAME } from './names';
import { findUnquoted } from './pairs';
import { afterBlanks, afterWhiteSpace, isInString } from './patterns';
import { afterQuote, closesString, findJsonString, findQuoted, isSameQuote, Quoting, valueStart } from './quotes';
import { holdsMask, isMask, leaveUpTo, maskerOf, secret, SecretSearch, see, setSecret, startsPem } from './secret';
import {
  hasDigit,
  hasLetter,
  isNoSecret,
  isPlaceholder,
  isRandomWord,
  NO_STOPS,
  rawWordEnd,
  smallLetters,
  trimmed,
  valueWordEnd,
  wordEnd,
} from './words';

const LETTER_B = 0x62;
/** YAML's anchors, aliases and tags start so. */
const YAML_SIGNS = fillSet(memory.data(16, 16), '&*!');
const JOINTS = fillSet(memory.data(16, 16), '&;');
const ANY_JOINTS = fillSet(memory.data(16, 16), '&;,|');
const ESCAPED_IN_PROPERTIES = fillSet(memory.data(16, 16), '!#:=\\');
const LIST_END = fillSet(memory.data(16, 16), ']');

/** With `isMember`, the string is that of a name in JSON, which is masked whatever it holds. With `opens`, a quote is known to open it. */
export function findString(search: SecretSearch, at: usize, isMember: bool, opens: bool = false): bool {
  const quote = at + <usize>(byteAt(at) == LETTER_B);
  const length = afterQuote(quote) - quote;
  if (!length || byteAt(quote) == Byte.BACKTICK) return false;
  const hasNamesQuote = isSameQuote(search.nameAt + search.nameLength, quote, length);
  const isJson = hasNamesQuote && readCharacter(quote) == Byte.QUOTE;
  const quoting = isJson ? findJsonString(search, quote) : findQuoted(search, quote, hasNamesQuote || opens);
  if (quoting == Quoting.NO_VALUE) return valueStart > quote + length && leaveUpTo(valueStart);
  if (quoting == Quoting.UNCLOSED) return findUnquoted(search, valueStart, 0, true);
  if (!(isJson && isMember) && isPlaceholder(secret.start, secret.end)) leaveUpTo(secret.next);
  return true;
}

function findStrings(search: SecretSearch, at: usize): bool {
  if (byteAt(at) != Byte.OPEN_BRACKET) return findString(search, at, true);
  if (!findString(search, afterWhiteSpace(search, at + 1), false)) return false;
  search.list = SecretValue.STRINGS;
  return true;
}

/** The next string of an array. */
export function findNextString(search: SecretSearch, at: usize): bool {
  const comma = afterWhiteSpace(search, at);
  if (byteAt(comma) != Byte.COMMA) return false;
  const quote = afterWhiteSpace(search, comma + 1);
  const length = afterQuote(quote) - quote;
  return findString(search, quote, false, isSameQuote(at - length, quote, length));
}

function takeWord(start: usize, end: usize): bool {
  return !isNoSecret(start, end) && !startsPem(start) && setSecret(start, end, end);
}

/** One word that ends its line, or stands before a comment. */
function findLastWord(search: SecretSearch, start: usize): bool {
  const stop = lineWordEnd(search, start);
  if (!endsLine(search, stop) || afterQuote(start) > start || byteAt(start) == Byte.HASH) return false;
  // A statement or a member of code ends so.
  const end = stop - <usize>(stop > start && (byteAt(stop - 1) == Byte.COMMA || byteAt(stop - 1) == Byte.SEMICOLON));
  const isMixed = hasDigit(start, end) && hasLetter(start, end);
  const isStructure = isAmong(YAML_SIGNS, byteAt(start))
    ? findOutside(min(start + 2, end), v128.load(NAME_BYTES)) >= end
    : hasOpenBracket(start, start + 1);
  return (isMixed || (end == stop && !isStructure)) && !holdsMask(search, start, end) && takeWord(start, end);
}

/** A usage text has `PASSWORD` or `[password]` in the place of a value. */
function isArgument(start: usize, end: usize): bool {
  const isCapitals = hasLetter(start, end) && !smallLetters(start, end) && !hasDigit(start, end);
  return byteAt(start) != Byte.DASH && !isCapitals && !(byteAt(start) == Byte.OPEN_BRACKET && !hasDigit(start, end));
}

function findQuotedArgument(search: SecretSearch, at: usize): bool {
  return findString(search, at, false) && isArgument(secret.start, secret.end);
}

function findArgument(search: SecretSearch, start: usize): bool {
  const end = trimmed(start, wordEnd(search, start, NO_STOPS));
  return afterQuote(start) == start && isArgument(start, end) && takeWord(start, end);
}

function nextPair(at: usize, end: usize, joints: usize): usize {
  while (at < end && !(isAmong(joints, byteAt(at)) && startsPair(at + 1))) at++;
  return at;
}

function isInCapitals(search: SecretSearch): bool {
  return !smallLetters(search.nameAt, search.nameAt + search.nameLength);
}

/** The value of a variable in capitals runs to the line's end or, in a command, to white space or another pair. */
function findSetting(search: SecretSearch, start: usize): bool {
  if (!isInCapitals(search) || afterQuote(start) > start) return false;
  const stop = lineWordEnd(search, start);
  let end = nextPair(start, stop, JOINTS);
  if (end == stop && findWords(search, start, true)) return true;
  // A shell's command may go on in the next line.
  end -= <usize>(end > start && byteAt(end - 1) == Byte.BACKSLASH && isLineEnd(byteAt(end)));
  // What is plainly no secret is masked too, as it is after any `=`.
  if (!hasValue(start, end) || startsPem(start)) return false;
  setSecret(start, end, end);
  // It may go on after a place at which the text can be cut.
  if (isBreak(end + 2) && !isInString) {
    search.list = SecretValue.SETTING;
    search.blockQuoting = 0;
  }
  return true;
}

/** The same where it is all of a string, as a shell's trace and Docker's `Env` have it, and no other pair follows. */
function findQuotedSetting(search: SecretSearch, start: usize): bool {
  if (!isInCapitals(search) || afterQuote(search.nameAt - 1) != search.nameAt) return false;
  const end = valueWordEnd(search, start, NO_STOPS);
  if (nextPair(start, end, ANY_JOINTS) < end || afterQuote(end) == end || byteAt(end) == Byte.BACKTICK) return false;
  const isClosed = characterBefore(afterQuote(end)) == byteAt(search.nameAt - 1);
  return isClosed && end > start && !startsPem(start) && setSecret(start, end, end);
}

/**
 * Java's properties have a backslash before some signs, at which the value of any other pair ends. Under a password's name, or one
 * with a dot, which tells a property from a pair of logfmt, the value may also have several words.
 */
function findProperty(search: SecretSearch, start: usize, isPassword: bool): bool {
  if (isInString || afterQuote(start) > start) return false;
  const nameEnd = search.nameAt + search.nameLength;
  const end = rawWordEnd(search, start);
  const mayHaveWords = isPassword
    ? nextPair(start, end, ANY_JOINTS) == end
    : find(search.nameAt, nameEnd, Byte.DOT) < nameEnd;
  if (mayHaveWords && findWords(search, start, true)) return true;
  const escape = find(start, end, Byte.BACKSLASH);
  return (
    escape + 1 < end &&
    isAmong(ESCAPED_IN_PROPERTIES, byteAt(escape + 1)) &&
    isLineEnd(byteAt(end)) &&
    setSecret(start, end, end)
  );
}

/** The place of a character, if that comes before the line or the string around `at` ends; else 0. */
function findOnLine(search: SecretSearch, at: usize, closer: i32, reach: usize): usize {
  for (const limit = at + reach; at < limit && !isLineEnd(byteAt(see(search, at))); at = characterEnd) {
    if (byteAt(at) == Byte.QUOTE && (isBreak(at + 1) || closesString(search, at, at + 1))) break;
    if (readCharacter(at) == closer) return at;
  }
  return 0;
}

/** With `hasName`, the element has the name, and not one of its attributes. */
function findElementText(search: SecretSearch, start: usize, hasName: bool): bool {
  if (startsWith(start, '<![CDATA[')) {
    const close = findOnLine(search, start + 9, Byte.CLOSE_BRACKET, REACH);
    return (
      close != 0 && startsWith(close, ']]>') && !isPlaceholder(start + 9, close) && setSecret(start + 9, close, close)
    );
  }
  const end = findOnLine(search, start, Byte.LESS, FARTHEST_CLOSER);
  if (!end || readCharacter(characterEnd) != Byte.SLASH) return false;
  // The closing tag has the name too, perhaps after the prefix of a namespace.
  const prefixEnd = see(search, findOutside(characterEnd, v128.load(NAME_BYTES)));
  const name = byteAt(prefixEnd) == Byte.COLON ? prefixEnd + 1 : characterEnd;
  see(search, name + search.nameLength);
  const isOwn = name + search.nameLength <= search.end && isSame(name, search.nameAt, search.nameLength);
  return (
    (isOwn || !hasName) && !holdsMask(search, start, end) && !isPlaceholder(start, end) && setSecret(start, end, end)
  );
}

/** ODBC doubles a closing brace that is a part of the value. */
function findBraced(search: SecretSearch, start: usize): bool {
  let end = findOnLine(search, start, Byte.CLOSE_BRACE, REACH);
  while (end && byteAt(end + 1) == Byte.CLOSE_BRACE && end < start + REACH)
    end = findOnLine(search, end + 2, Byte.CLOSE_BRACE, REACH);
  return end != 0 && byteAt(start) != Byte.OPEN_BRACE && setSecret(start, end, end);
}

/** In `cookie=a=S; b=S`, the first cookie is masked with its name. */
function findCookiesAsPair(search: SecretSearch, start: usize): bool {
  if (!findCookie(search, start) || byteAt(secret.next) != Byte.SEMICOLON) return false;
  // The rule for pairs has then masked the value, and left a rest that only looks like a cookie.
  if (holdsMask(search, start - 1, find(start, secret.next, Byte.EQUALS))) return false;
  // What holds a whole pair is a form's or a query's, and ends at the next.
  return nextPair(start, secret.next, JOINTS) == secret.next && setSecret(start, secret.next, secret.next);
}

/** The `=` at the end of Base64 is none. */
function holdsPair(at: usize, end: usize): bool {
  return hasValue(find(at, end, Byte.EQUALS), end);
}

/** In brackets, the string after a name is often another name, so it must look like none. */
function findSecondOfTwo(search: SecretSearch, at: usize): bool {
  if (!findString(search, at, false, true) || secret.faults) return false;
  return (
    isRandomWord(secret.start, secret.end) &&
    !holdsUrl(secret.start, secret.end) &&
    !holdsPair(secret.start, secret.end)
  );
}

/** In YAML, an anchor such as `&db` or the tag `!!str` may stand before a value. Any other tag makes a reference of it. */
function afterAnchor(search: SecretSearch, at: usize): usize {
  if (byteAt(at) == Byte.AMPERSAND ? !isAmong(NAME_BYTES, byteAt(at + 1)) : !startsWith(at, '!!str ')) return at;
  const end = see(search, findOutside(at + 2, v128.load(NAME_BYTES)));
  return byteAt(end) == Byte.SPACE && !endsLine(search, end) ? see(search, afterBlanks(end)) : at;
}

export function findValue(search: SecretSearch, kind: i32, at: usize): bool {
  if (kind == SecretValue.STRINGS || kind == SecretValue.WORDS || kind == SecretValue.LAST_WORD)
    at = afterAnchor(search, at);
  switch (kind) {
    case SecretValue.STRING:
      return findString(search, at, false);
    case SecretValue.STRINGS:
      return findStrings(search, at);
    case SecretValue.WORD: {
      const start = afterListStart(at);
      const end = trimmed(start, wordEnd(search, start, start > at ? LIST_END : NO_STOPS));
      return afterQuote(start) == start && !startsPem(start) && (takeWord(start, end) || leaveUpTo(end));
    }
    case SecretValue.LAST_WORD:
      return findLastWord(search, at);
    case SecretValue.RANDOM_WORD: {
      const stop = wordEnd(search, at, NO_STOPS);
      return (
        afterQuote(at) == at &&
        !isNoSecret(at, stop) &&
        isRandomWord(at, trimmed(at, stop)) &&
        !holdsMask(search, at, stop) &&
        takeWord(at, trimmed(at, stop))
      );
    }
    case SecretValue.ARGUMENT:
      return findQuotedArgument(search, at) || findArgument(search, at);
    case SecretValue.QUOTED_ARGUMENT:
      return findQuotedArgument(search, at);
    case SecretValue.SETTING:
      return findSetting(search, at);
    case SecretValue.QUOTED_SETTING:
      return findQuotedSetting(search, at);
    case SecretValue.PROPERTY:
    case SecretValue.PASSPHRASE:
      return findProperty(search, at, kind == SecretValue.PASSPHRASE);
    case SecretValue.ELEMENT:
    case SecretValue.TEXT_UP_TO_TAG:
      return findElementText(search, at, kind == SecretValue.ELEMENT);
    case SecretValue.BRACED:
      return findBraced(search, at);
    case SecretValue.WORDS:
      return findWords(search, at, false);
    case SecretValue.UP_TO_SEMICOLON:
      return findUpToSemicolon(search, at);
    case SecretValue.BLOCK_LINES:
      return findBlock(search, at);
    case SecretValue.NUMBER:
      return findNumber(search, at);
    case SecretValue.VERSION:
      return passVersion(search, at);
    case SecretValue.SECOND_OF_TWO:
      return findSecondOfTwo(search, at);
    case SecretValue.SQL_STRING:
      return findSqlString(search, at);
    case SecretValue.NETRC_WORD:
      return findNetrcWord(search, at);
    case SecretValue.CREDENTIALS:
      return findCredentials(search, at);
    default: {
      // As a pair, a first cookie that is masked already would go on through its `;`.
      const first = find(at, min(search.end, at + LONGEST_NAME), Byte.SEMICOLON);
      if (kind == SecretValue.COOKIES_AS_PAIR && isMask(maskerOf(search), at, first, 0))
        return passMaskedCookies(search, first);
      const isFound =
        kind == SecretValue.COOKIES_AS_PAIR ? findCookiesAsPair(search, at) : findCookie(search, afterListStart(at));
      if (isFound && kind != SecretValue.FIRST_COOKIE) search.list = SecretValue.COOKIES;
      return isFound;
    }
  }
}
