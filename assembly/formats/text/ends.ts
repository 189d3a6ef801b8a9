// Where a URL ends in a text. It goes on up to the first of these, and then loses the punctuation before that:
//
//   https://a/?t=S next           a character that no URL has: see spellings.ts
//   (see https://a/?t=S)          a closing bracket that it did not open
//   'see https://a/?t=S', 1       a `'` that ends a string
//   https://a/?t=S,https://b/     a `,`, `;` or `|` after which another URL starts
//   1,https://a/?f=x,y&t=S,200    the byte that stands just before it, once its last `?` or `&name=` is past
//   https://a/?t=${f("x")}        a placeholder that holds more than a name
//
// A password may hold brackets and separators, so it is passed over whole. Requests have their end in closers.ts.
//
// For speed, the search goes by a set of the bytes that need no second look, which nearly all URLs are made of. An `&` is
// one of those, since a reference is known by its `;`, which is rarer.

import { hasProperty } from '../../coding/characters';
import { ENCLOSES } from '../../coding/contract';
import { Byte, CellFlag } from '../../contract';
import {
  afterLast,
  byteAt,
  endsWith,
  fillSet,
  find,
  findOutside,
  isAmong,
  runBefore,
  startsWith,
} from '../../simd/scan';
import { mayBeProse } from '../../urls/last-value';
import { isInPassword } from '../../urls/userinfo';
import { RowGuard } from '../contract';
import { IN_APOSTROPHES, placeAmongTags } from './markup';
import { startsExpression } from './scripts';
import { TextSearch } from './search';
import { characterEnd, endsUrl, RAW_BYTE, readCharacter, referenceUpTo, wasSpelled } from './spellings';
import { afterScheme, isListSeparator, startsListedUrl, startsPair } from './starts';

const ALWAYS_PLAIN = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%*+-./:=@^_~';
const PLAIN_UP_TO_SIGNS = fillSet(memory.data(16, 16), ALWAYS_PLAIN);
export const PLAIN_IN_VALUES = fillSet(fillSet(memory.data(16, 16), ALWAYS_PLAIN), '?');
export const PLAIN_IN_URLS = fillSet(fillSet(memory.data(16, 16), ALWAYS_PLAIN), '?&');
const AFTER_STRINGS = fillSet(memory.data(16, 16), ',;.+)]}|');
const PUNCTUATION = fillSet(memory.data(16, 16), '.,;:!?');
const EMPHASIS = fillSet(memory.data(16, 16), '*_~');
/** A URL that ends in none of these loses nothing. */
const LAST_BYTES = fillSet(memory.data(16, 16), '.,;:!?*_~/-]');
const MOST_EMPHASIS: usize = 8;
const LONGEST_PASSWORD: usize = 256;

// What `findEnd` last found.
export let urlEnd: usize = 0;
/** Where the search stopped, which is after any punctuation. */
export let stop: usize = 0;
/** Those of the URL's cell. */
export let urlFlags = 0;
/** A later start within it might go on past its stop. */
export let endedAtOwnQuote = false;
let stopPoint = 0;
/** The end of the last spelling, since no spelling's `;` is punctuation. */
let untrimmed: usize = 0;

// The brackets that are open, counted in one word: round ones, square ones and braces have 21 bits each.
const ROUND: u64 = 1;
const SQUARE: u64 = 1 << 21;
const CURLY: u64 = 1 << 42;
const COUNT: u64 = SQUARE - 1;
const UNOPENED: u64 = u64.MAX_VALUE;

function countBracket(open: u64, point: i32): u64 {
  const one =
    point == Byte.OPEN_PARENTHESIS || point == Byte.CLOSE_PARENTHESIS
      ? ROUND
      : point == Byte.OPEN_BRACKET || point == Byte.CLOSE_BRACKET
        ? SQUARE
        : point == Byte.OPEN_BRACE || point == Byte.CLOSE_BRACE
          ? CURLY
          : 0;
  if (point == Byte.OPEN_PARENTHESIS || point == Byte.OPEN_BRACKET || point == Byte.OPEN_BRACE) return open + one;
  return one && !(open & (one * COUNT)) ? UNOPENED : open - one;
}

export function hasOpenBracket(at: usize, end: usize): bool {
  let open: u64 = 0;
  for (; at < end && open != UNOPENED; at++) open = countBracket(open, byteAt(at));
  return open != 0;
}

/** Whether a `'` before `at` is followed as the end of a string is, or stands at the URL's end. */
export function followsString(at: usize): bool {
  if (isAmong(AFTER_STRINGS, byteAt(at))) return true;
  while (isAmong(PUNCTUATION, byteAt(at)) || isAmong(EMPHASIS, byteAt(at))) at++;
  return endsUrl(readCharacter(at));
}

/** Notes in the search what comes next after a separator: a `?`, an `&name=`, or neither. */
function lookAhead(search: TextSearch, separator: usize): void {
  let open: u64 = 0;
  search.sign = 0;
  for (let at = separator + 1; ;) {
    search.signAt = findOutside(at, v128.load(PLAIN_UP_TO_SIGNS));
    const point = readCharacter(search.signAt);
    const isRaw = !wasSpelled(search.signAt);
    at = characterEnd;
    open = countBracket(open, point);
    if (endsUrl(point) || open == UNOPENED || (point == Byte.APOSTROPHE && followsString(at))) return;
    if (isRaw && isListSeparator(point) && startsListedUrl(at)) search.lastListed = at;
    if (point == Byte.QUESTION ? !endsUrl(readCharacter(at)) : point == Byte.AMPERSAND && startsPair(at)) {
      search.sign = point;
      return;
    }
  }
}

/** `isColumns` says that the same separator stands just before the URL. */
function endsAtSeparator(search: TextSearch, at: usize, isColumns: bool): bool {
  const isListed = startsListedUrl(at + 1);
  if (!isListed && !isColumns) return false;
  if (at >= search.signAt) lookAhead(search, at);
  return search.sign != Byte.AMPERSAND && (isListed || !search.sign || search.lastListed > at);
}

/** Whether a `'` closes the quotes in which the URL stands. A spelled one closes only what a spelled one has opened. */
function closesOwnQuote(search: TextSearch, start: usize, before: i32, isSpelled: bool): bool {
  if (isSpelled) return before == Byte.APOSTROPHE && byteAt(start - 1) != Byte.APOSTROPHE;
  return before == Byte.APOSTROPHE || placeAmongTags(search.first, start) == IN_APOSTROPHES;
}

/** The place after the `@` that ends a password in which `at` lies; 0 if it lies in none. */
function afterPassword(authority: usize, at: usize): usize {
  let end = at;
  while (end < at + LONGEST_PASSWORD && byteAt(end) != Byte.APOSTROPHE && !endsUrl(readCharacter(end)))
    end = characterEnd;
  const sign = find(at, end, Byte.AT_SIGN);
  return sign < end && isInPassword(authority, at, sign) ? sign + 1 : 0;
}

// Rules of `walk`.
/** The `'` is data. */
const KEEPS_APOSTROPHES = 1;
/** It is the value of a pair outside any URL. */
const IS_VALUE = 2;
/** The character before that pair's name. */
let beforeName = 0;

/** Whether such a value ends at the `&` or separator before `at`: where pairs are joined by it, or nothing of a value follows. */
function endsValue(separator: i32, at: usize): bool {
  for (const limit = at + 4; at < limit && (byteAt(at) == Byte.AMPERSAND || isListSeparator(byteAt(at)));) at++;
  const next = readCharacter(at);
  const isLast = endsUrl(next) || next == Byte.APOSTROPHE || countBracket(0, next) == UNOPENED;
  return separator == beforeName || isLast || startsPair(at) || afterScheme(at) != 0;
}

/** Sets `stop`, and returns whether it met a `'`. `authority` is the place after the URL's `//`, or 0. */
function walk(search: TextSearch, start: usize, authority: usize, before: i32, rules: i32): bool {
  const plain = v128.load(rules & IS_VALUE ? PLAIN_IN_VALUES : PLAIN_IN_URLS);
  let open: u64 = 0;
  let apostrophes = 0;
  let mayCloseQuote = true;
  let at = start;
  while (true) {
    stop = inline.always(findOutside(at, plain));
    stopPoint = byteAt(stop);
    if (stopPoint == Byte.QUOTE || stopPoint <= Byte.SPACE) return apostrophes > 0;
    if (stopPoint == Byte.SEMICOLON) stop = referenceUpTo(at, stop);
    const point = (stopPoint = readCharacter(stop));
    const isSpelled = wasSpelled(stop);
    at = characterEnd;
    if (endsUrl(point)) return apostrophes > 0;
    let ends: bool;
    if (point == Byte.APOSTROPHE) {
      if (!(rules & KEEPS_APOSTROPHES)) {
        endedAtOwnQuote = mayCloseQuote && closesOwnQuote(search, start, before, isSpelled);
        mayCloseQuote = mayCloseQuote && isSpelled;
        const isData = isSpelled && byteAt(start - 1) == Byte.APOSTROPHE;
        if (endedAtOwnQuote || (!(apostrophes & 1) && !isData && followsString(at))) return true;
      }
      apostrophes++;
      ends = false;
    } else if (rules & IS_VALUE && (point == Byte.AMPERSAND || isListSeparator(point))) {
      ends = endsValue(point, at);
    } else if (isListSeparator(point)) {
      ends = !isSpelled && endsAtSeparator(search, stop, !open && point == before && point == byteAt(start - 1));
    } else if (point == Byte.OPEN_BRACE && startsExpression(stop)) {
      urlFlags |= CellFlag.TEMPLATE;
      stop -= <usize>(byteAt(stop - 1) == Byte.DOLLAR && stop > untrimmed);
      ends = true;
    } else {
      if (point == Byte.OPEN_BRACE) urlFlags |= CellFlag.TEMPLATE;
      open = countBracket(open, point);
      ends = open == UNOPENED;
    }
    if (ends) {
      at = authority ? afterPassword(authority, stop) : 0;
      if (!at) return apostrophes > 0;
      authority = 0;
      open = 0;
    }
    if (!isSpelled && !ends) continue;
    urlFlags |= CellFlag.SPELLED;
    untrimmed = at;
  }
}

/** How many of the bytes before the stop belong to the `-->`, `]]>` or `*` and `/` that ends a comment or CDATA. */
function sharedWithComment(): usize {
  if (stopPoint == Byte.CLOSE_BRACKET) return <usize>startsWith(stop - 1, ']]>');
  if (byteAt(stop) == Byte.GREATER && (endsWith(stop, '--') || endsWith(stop, ']]'))) return 2;
  return endsWith(stop, '*/') ? 2 : 0;
}

/** Takes off the punctuation at the end, and Markdown's marks of emphasis. */
function trim(start: usize): void {
  urlEnd = max(untrimmed, stop - sharedWithComment());
  const marks = runBefore(start - MOST_EMPHASIS, start, v128.load(EMPHASIS));
  for (let unclosed = start - marks; urlEnd > untrimmed; urlEnd--) {
    const last = byteAt(urlEnd - 1);
    if (isAmong(PUNCTUATION, last)) continue;
    if (!isAmong(EMPHASIS, last)) return;
    const followsStar = urlEnd > untrimmed + 1 && byteAt(urlEnd - 2) == Byte.STAR;
    const isDoubled = followsStar || (urlEnd < stop && byteAt(urlEnd) == Byte.STAR);
    if (last == Byte.STAR && isDoubled) continue;
    if (!unclosed-- || find(marks, start, last) == start) return;
  }
}

/** Whether the URL is all that stands between two quotes. It then loses nothing at its end. */
function isInQuotes(before: i32): bool {
  return before == stopPoint && (before == Byte.QUOTE || before == Byte.APOSTROPHE || before == Byte.BACKTICK);
}

/** Whether the URL is all that stands between two quotes, brackets or tags. */
function isEnclosed(start: usize, before: i32): bool {
  if (before == stopPoint) return isInQuotes(before);
  // HAProxy writes several headers between braces, with bars between them.
  if (before == Byte.OPEN_BRACE && find(afterLast(start, stop, Byte.AMPERSAND, Byte.QUESTION), stop, Byte.BAR) < stop)
    return false;
  if (before < 0x80) {
    const closer =
      before == Byte.OPEN_PARENTHESIS ? Byte.CLOSE_PARENTHESIS : before == Byte.GREATER ? Byte.LESS : before + 2;
    return (
      stopPoint == closer && (before == Byte.GREATER || before == Byte.LESS || countBracket(0, before) - 1 < CURLY)
    );
  }
  let first = start - 1;
  while (start - first < 4 && (byteAt(first) & 0xc0) == 0x80) first--;
  const opener = byteAt(start - 1) < 0x80 ? before : readCharacter(first);
  return max(opener, stopPoint) < RAW_BYTE && hasProperty(ENCLOSES, opener) && hasProperty(ENCLOSES, stopPoint);
}

function measure(search: TextSearch, start: usize, authority: usize, before: i32, rules: i32): bool {
  untrimmed = start;
  urlFlags = CellFlag.IN_TEXT;
  endedAtOwnQuote = false;
  return inline.always(walk(search, start, authority, before, rules));
}

function guardOf(separator: i32): i32 {
  return separator == Byte.COMMA ? RowGuard.COMMA : separator == Byte.SEMICOLON ? RowGuard.SEMICOLON : RowGuard.BAR;
}

/** `before` is the character before the URL, and `authority` the place after its `//`, or 0. */
export function findEnd(search: TextSearch, start: usize, authority: usize, before: i32): void {
  const plain = v128.load(PLAIN_IN_URLS);
  urlEnd = stop = inline.always(findOutside(start, plain));
  urlFlags = CellFlag.IN_TEXT;
  endedAtOwnQuote = false;
  // Most are all of a string, and have only plain bytes.
  if (before != Byte.QUOTE || byteAt(stop) != Byte.QUOTE) findAnyEnd(search, start, authority, before);
}

function findAnyEnd(search: TextSearch, start: usize, authority: usize, before: i32): void {
  const hadApostrophe = measure(search, start, authority, before, before == Byte.QUOTE ? KEEPS_APOSTROPHES : 0);
  const isString = before == Byte.QUOTE && stopPoint == Byte.QUOTE;
  if (before == Byte.QUOTE && hadApostrophe && !isString) measure(search, start, authority, before, 0);
  urlEnd = stop;
  if (isString) return;
  if (!isInQuotes(before) && isAmong(LAST_BYTES, byteAt(stop - 1))) trim(start);
  if (isListSeparator(before)) urlFlags |= guardOf(before);
  if (!isEnclosed(start, before) && (!(urlFlags & CellFlag.SPELLED) || holdsProse(start, urlEnd, true)))
    urlFlags |= CellFlag.OPEN_ENDED;
}

/** The same for the value of a pair outside any URL. */
export function findValueEnd(search: TextSearch, start: usize, before: i32): void {
  beforeName = before;
  measure(search, start, 0, Byte.EQUALS, IS_VALUE);
  trim(start);
}

/** Whether the text has a raw byte that would put a last value's end in doubt. */
export function holdsProse(at: usize, end: usize, mindsSeparators: bool): bool {
  for (; at < end; at = characterEnd) {
    const point = readCharacter(at);
    if (!wasSpelled(at) && mayBeProse(point) && (mindsSeparators || !isListSeparator(point))) return true;
  }
  return false;
}
