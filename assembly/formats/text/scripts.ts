// What in a script or a template looks like a URL, or a part of one, and is code.

import { Byte } from '../../contract';
import {
  byteAt,
  endsWith,
  fillSet,
  findInSet,
  hexPair,
  isAmong,
  isLineEnd,
  isSpace,
  startsWith,
} from '../../simd/scan';
import { NAME_BYTES } from '../../urls/names';
import { isBreak } from './breaks';
import { TextSearch } from './search';
import { afterScheme, startsPair } from './starts';

const LONGEST_PATTERN: usize = 64 * 1024;
/** After a search that failed this far on, none starts before there. That would take quadratic time. */
const LONG_SEARCH: usize = 1024;
const LONGEST_PLACEHOLDER: usize = 256;
const LONGEST_INDENT: usize = 256;
const MOST_FLAGS: usize = 4;
const BEFORE_PATTERNS = fillSet(memory.data(16, 16), '(,=:[!&|?{};+\r\n');
const AFTER_PATTERNS = fillSet(memory.data(16, 16), '),;]}: \t\r\n');
const FLAGS = fillSet(memory.data(16, 16), 'dgimsuvy');
/** Paths seldom have these, and patterns mostly have one. */
const SYNTAX = fillSet(memory.data(16, 16), '\\^$([|*{');
const TELLING = fillSet(fillSet(memory.data(16, 16), '\\^$([|*{'), '/?)"%\r\n');
const TELLING_IN_CLASS = fillSet(memory.data(16, 16), '\\]"\r\n');
const IN_PLACEHOLDERS = fillSet(memory.data(16, 16), '$[]():/@');

// What `findClosingSlash` last passed.
let searched: usize = 0;
let hasSyntax = false;
/** A `?name=`, or the escape of a byte beyond ASCII, before any syntax. */
let hasPair = false;
let hasText = false;

/** As JavaScript reads a regular expression. 0 if it does not close, or closes a group that it has not opened. */
function findClosingSlash(search: TextSearch, start: usize): usize {
  const end = min(search.end, start + LONGEST_PATTERN);
  let inClass = false;
  let groups = 0;
  hasSyntax = hasPair = hasText = false;
  let at = start;
  while (true) {
    at = findInSet(min(at + 1, end), end, v128.load(inClass ? TELLING_IN_CLASS : TELLING));
    search.seen = max(search.seen, (searched = at));
    const byte = byteAt(at);
    if (at == end || isLineEnd(byte) || isBreak(at + 1)) return 0;
    if (byte == Byte.SLASH) return groups ? 0 : at;
    if (!hasSyntax && byte == Byte.QUESTION && startsPair(at + 1)) hasPair = true;
    if (byte == Byte.PERCENT && hexPair(at + 1) >= 0x80) hasText = true;
    if (isAmong(SYNTAX, byte)) hasSyntax = true;
    if (byte == Byte.OPEN_BRACKET || byte == Byte.CLOSE_BRACKET) inClass = !inClass;
    groups += <i32>(byte == Byte.OPEN_PARENTHESIS) - <i32>(byte == Byte.CLOSE_PARENTHESIS);
    if (groups < 0) return 0;
    if (byte == Byte.BACKSLASH && !isLineEnd(byteAt(at + 1))) at++;
  }
}

/** The last letter of `return` or `else`. */
export function endsKeyword(byte: i32): bool {
  return byte == 0x6e || byte == 0x65;
}

/** The place after the last token before `slash`, if an expression may start after that; else 0. */
function afterOperator(slash: usize): usize {
  let at = slash;
  while (slash - at < LONGEST_INDENT && isSpace(byteAt(at - 1))) at--;
  const byte = byteAt(at - 1);
  // Markdown and CSS put paths in parentheses.
  if (byte == Byte.OPEN_PARENTHESIS) return byteAt(at - 2) == Byte.CLOSE_BRACKET || endsWith(at, 'url(') ? 0 : at;
  if (isAmong(BEFORE_PATTERNS, byte) || (byte == Byte.GREATER && byteAt(at - 2) == Byte.EQUALS)) return at;
  return endsKeyword(byte) && (endsWith(at, 'return') || endsWith(at, 'else')) ? at : 0;
}

/** Whether the `(` before `token` calls one of the methods of strings that take a regular expression. */
function followsSearch(token: usize): bool {
  return (
    endsWith(token, '.match(') ||
    endsWith(token, '.matchAll(') ||
    endsWith(token, '.replace(') ||
    endsWith(token, '.replaceAll(') ||
    endsWith(token, '.search(') ||
    endsWith(token, '.split(')
  );
}

/** What has a `?name=` is a path, such as `/in?next=/`, unless it stands in code as an argument or a value does. */
function isPatternDespitePair(token: usize, slash: usize, next: i32, hasFlags: bool): bool {
  if (followsSearch(token) || (hasFlags && hasSyntax)) return true;
  if (!(hasFlags || hasSyntax) || (next != Byte.CLOSE_PARENTHESIS && next != Byte.COMMA && next != Byte.SEMICOLON))
    return false;
  const before = byteAt(token - 1);
  if (before == Byte.OPEN_PARENTHESIS) return isAmong(NAME_BYTES, byteAt(token - 2));
  return token < slash && (before == Byte.EQUALS || endsKeyword(before));
}

/**
 * The end of the regular expression that starts at a slash; 0 if there is none. `/%41/` could as well be a path, so
 * one without a pattern's syntax needs flags, or the punctuation of code around it.
 */
export function patternEnd(search: TextSearch, slash: usize): usize {
  const token = inline.always(afterOperator(slash));
  const second = byteAt(slash + 1);
  if (!token || second == Byte.SLASH || second == Byte.STAR || slash < search.patternsFrom) return 0;
  const closer = findClosingSlash(search, slash);
  if (searched > slash + LONG_SEARCH) search.patternsFrom = searched;
  if (!closer) return 0;
  let end = closer + 1;
  while (end <= closer + MOST_FLAGS && isAmong(FLAGS, byteAt(end))) end++;
  search.seen = max(search.seen, end + 1);
  if (startsWith(end, '.test(') || startsWith(end, '.exec(') || startsWith(end, '.source')) return end;
  const next = byteAt(end);
  if (!(isAmong(AFTER_PATTERNS, next) || startsWith(end, '&&') || startsWith(end, '||'))) return 0;
  const flag = byteAt(closer + 1);
  const hasFlags = end > closer + 1 && end <= closer + 3 && (flag == 0x67 || flag == 0x69) && !endsWith(end, 'd');
  if (hasPair) return isPatternDespitePair(token, slash, next, hasFlags) ? end : 0;
  if (hasSyntax || hasFlags) return end;
  if (hasText || end > closer + 1) return 0;
  const before = byteAt(token - 1);
  const isSpaced = token < slash;
  if (before == Byte.OPEN_PARENTHESIS || (isSpaced && (before == Byte.EQUALS || next == Byte.COMMA))) return end;
  return next != before && next != Byte.COMMA && next != Byte.COLON && next > Byte.SPACE ? end : 0;
}

/** Whether a slash and any flags stand before a place. A text that ended there could seem to end with a pattern. */
export function followsClosingSlash(place: usize): bool {
  let at = place;
  while (place - at < MOST_FLAGS && isAmong(FLAGS, byteAt(at - 1))) at--;
  return byteAt(at - 1) == Byte.SLASH;
}

/** Whether a comment starts at a slash. Two slashes start a URL only before a host or a pair. */
export function startsComment(slash: usize): bool {
  if (byteAt(slash) != Byte.SLASH) return false;
  if (byteAt(slash + 1) != Byte.SLASH) return byteAt(slash + 1) == Byte.STAR;
  if (afterScheme(slash + 2)) return true;
  let at = slash + 2;
  let isHost = false;
  for (; isAmong(NAME_BYTES, byteAt(at)); at++) if (byteAt(at) == Byte.DOT) isHost = true;
  const next = byteAt(at);
  return next == Byte.QUESTION
    ? !startsPair(at + 1)
    : !isHost && next != Byte.SLASH && next != Byte.COLON && next != Byte.AT_SIGN;
}

/** Whether a placeholder opens at a brace, and holds more than a name or a simple call: `${a ? b : c}`, `{{ id }}`. */
export function startsExpression(brace: usize): bool {
  const isDouble = byteAt(brace + 1) == Byte.OPEN_BRACE;
  if (!isDouble && byteAt(brace - 1) != Byte.DOLLAR) return startsWith(brace, '{% ');
  let at = brace + 1 + <usize>isDouble;
  while (at < brace + LONGEST_PLACEHOLDER && (isAmong(NAME_BYTES, byteAt(at)) || isAmong(IN_PLACEHOLDERS, byteAt(at))))
    at++;
  return byteAt(at) != Byte.CLOSE_BRACE;
}
