// Where a URL starts in a text:
//
//   https://a.example/     at a scheme that `://` follows
//   uri:/a?b  [/a#b=1]     at a slash after an opener, if the path then shows that it is a URL's

import { Byte } from '../../contract';
import { byteAt, fillSet, find, findInSet, hexPair, isAmong, isLetter, runBefore } from '../../simd/scan';
import { DEEPEST_NESTING } from '../../urls/contract';
import { NAME_BYTES } from '../../urls/names';
import { after, readNested } from '../../urls/nesting';
import { HTTPS, TWO_SLASHES } from '../../urls/split';
import { characterEnd, endsUrl, readCharacter, wordStart } from './spellings';

/** A longer one is taken from here on. */
const LONGEST_SCHEME: usize = 32;
const OPENERS = fillSet(memory.data(16, 16), ' \t\n\v\f\r"\'`=(>:[,;|<');
const SCHEME_BYTES = fillSet(memory.data(16, 16), '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz+-.');
/** What may show that a path is a URL's, and what may spell that. */
const SIGNS = fillSet(memory.data(16, 16), '?%#@;&\\');

/** The start of the scheme that ends at `colon`; `colon` if there is none. It does not go back over `..` or `--`. */
export function schemeBefore(floor: usize, colon: usize): usize {
  // Nearly all are `http` or `https`, after white space or a quote.
  const usual = colon - 4 - <usize>(byteAt(colon - 1) == 0x73);
  if (load<u32>(usual) == <u32>HTTPS && byteAt(usual - 1) <= Byte.QUOTE && usual >= floor) return usual;
  const run = runBefore(colon - LONGEST_SCHEME - 8, colon, v128.load(SCHEME_BYTES));
  let word = wordStart(run, colon);
  // The digits of an escape, as in `%0Ahttps://`, are no part of it.
  if (byteAt(run - 1) == Byte.PERCENT) {
    readNested(run - 1, colon, DEEPEST_NESTING);
    word = after;
  }
  const earliest = max(max(floor, colon - LONGEST_SCHEME), word);
  let at = colon;
  while (at > earliest && (byteAt(at - 1) != byteAt(at) || byteAt(at) > Byte.DOT)) at--;
  while (at < colon && !isLetter(byteAt(at))) at++;
  return at;
}

/** The place after the two slashes at `at`; 0 if there are none. */
export function afterSlashes(at: usize): usize {
  if (load<u16>(at) == TWO_SLASHES) return at + 2;
  if (byteAt(at) == Byte.SLASH && byteAt(at + 1) != Byte.BACKSLASH && byteAt(at + 1) != Byte.AMPERSAND) return 0;
  return readCharacter(at) == Byte.SLASH && readCharacter(characterEnd) == Byte.SLASH ? characterEnd : 0;
}

/** The place after a `scheme://` that starts at `start`; 0 if none does. */
export function afterScheme(start: usize): usize {
  if (!isLetter(byteAt(start))) return 0;
  let at = start;
  while (at < start + LONGEST_SCHEME && isAmong(SCHEME_BYTES, byteAt(at))) at++;
  return readCharacter(at) == Byte.COLON ? afterSlashes(characterEnd) : 0;
}

/** Whether a path may start after this character. */
export function opensPath(before: i32): bool {
  return isAmong(OPENERS, before);
}

/** Whether a name and an `=` stand at `start`. */
export function startsPair(start: usize): bool {
  let at = start;
  while (true) {
    if (isAmong(NAME_BYTES, byteAt(at)) || isAmong(IN_ANY_NAME, byteAt(at))) at++;
    else if (byteAt(at) >= 0x80 && !endsUrl(readCharacter(at))) at = characterEnd;
    else break;
  }
  return at > start && readCharacter(at) == Byte.EQUALS;
}

/** Queries also have names such as `a[0]`, `%24top` and `$top`. */
const IN_ANY_NAME = fillSet(memory.data(16, 16), '%[]$+:');

/**
 * Whether a path shows that it is a URL's: it holds a `?`, an escape, `#name=` or a password. In a request, `;name=` and
 * `&name=` show it too.
 */
export function showsUrl(start: usize, end: usize, isRequest: bool): bool {
  for (let at = start; (at = inline.always(findInSet(at, end, v128.load(SIGNS)))) < end;) {
    if (byteAt(at) == Byte.QUESTION) return true;
    const point = readCharacter(at);
    at = characterEnd;
    if (point == Byte.QUESTION || (point == Byte.PERCENT && hexPair(at) >= 0)) return true;
    const isBeforePair = point == Byte.HASH || (isRequest && (point == Byte.SEMICOLON || point == Byte.AMPERSAND));
    if (isBeforePair && startsPair(at) && characterEnd <= end) return true;
    if (point != Byte.AT_SIGN) continue;
    const authority = afterSlashes(start);
    if (authority && find(authority, at, Byte.COLON) < at) return true;
    // Only the first `@` can end a password that has not been seen.
    start = at;
  }
  return false;
}

/** The separators of a list of URLs, which are also those of a row's columns. */
export function isListSeparator(point: i32): bool {
  return point == Byte.COMMA || point == Byte.SEMICOLON || point == Byte.BAR;
}

/** Whether a URL starts right after a list's separator. A path must show it before the next separator. */
export function startsListedUrl(start: usize): bool {
  const host = afterScheme(start);
  if (host) return !endsUrl(readCharacter(host));
  if (readCharacter(start) != Byte.SLASH) return false;
  let end = start;
  while (!isListSeparator(byteAt(end)) && !endsUrl(readCharacter(end))) end = characterEnd;
  // A `?` at the end is punctuation.
  return showsUrl(start, end - <usize>(byteAt(end - 1) == Byte.QUESTION), false);
}
