// The characters of a text. JSON, scripts, logs and markup spell some in ways of their own, and each spelling counts as
// the character that it stands for. This is the one place that knows them.
//
//   \/  \"  \\  \u002F  \x2F     with any number of backslashes, as JSON within a string of JSON has them
//   \:  \?  \=  \&  \$           as Java's properties, shells and Markdown have them
//   &amp;  &#47;  &#x2F;         character references
//   &amp;amp;  \u0026quot;       a reference whose own `&` is spelled
//   ESC[32m                      a colour code, which counts as white space

import { hasProperty } from '../../coding/characters';
import { ENDS_URL } from '../../coding/contract';
import { codePointOf, INVALID, putUtf8, sizeOf } from '../../coding/utf8';
import { Byte } from '../../contract';
import {
  byteAt,
  copy,
  endsWith,
  fillSet,
  find,
  findAny,
  hexPair,
  hexValue,
  isAmong,
  isDigit,
  lowered,
  put,
  startsWith,
} from '../../simd/scan';
import { escapeLength, readEscape, REPLACEMENT, unitAt } from '../json-string';

const URL_BYTES = fillSet(
  memory.data(16, 16),
  "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&'()*+,-./:;=?@[]^_{|}~",
);

const ESCAPED_SIGNS = fillSet(memory.data(16, 16), '?=&#;!$*()[]');

/** Added to a byte that is no character: one of invalid UTF-8, or a log's `\xHH` beyond ASCII. */
export const RAW_BYTE = 0x200000;
const LAST_POINT = 0x10ffff;
const NO_BREAK_SPACE = 0xa0;
const ESCAPE = 0x1b;

/** A longer run that spells nothing else counts as one backslash. Reading it in pairs would take quadratic time. */
const LONGEST_PAIRED_RUN: usize = 64;
/** `&#x10FFFF;` */
const LONGEST_REFERENCE: usize = 10;
const MOST_INNER_REFERENCES = 3;
const LONGEST_SPELLING: usize = LONGEST_REFERENCE * (1 + MOST_INNER_REFERENCES);
const LONGEST_COLOUR: usize = 32;
// As they load.
const BACKSLASH_U: u16 = 0x755c;
const BACKSLASH_X: u16 = 0x785c;

/** The end of the character that was last read. */
export let characterEnd: usize = 0;

/** White space, controls, `"`, `<`, `>`, a backtick, a backslash, and punctuation beyond ASCII. */
export function endsUrl(point: i32): bool {
  return point < 0x80 ? !isAmong(URL_BYTES, point) : point < RAW_BYTE && hasProperty(ENDS_URL, point);
}

function readNumber(start: usize): i32 {
  const isHex = lowered(byteAt(start)) == 0x78;
  const base = isHex ? 16 : 10;
  const first = start + <usize>isHex;
  let point = 0;
  let at = first;
  for (; at < start + LONGEST_REFERENCE - 3 && <u32>hexValue(byteAt(at)) < <u32>base; at++)
    point = point * base + hexValue(byteAt(at));
  characterEnd = at + 1;
  return at > first && byteAt(at) == Byte.SEMICOLON && point <= LAST_POINT && point >> 11 != 0xd800 >> 11 ? point : -1;
}

function isNamed(at: usize, name: string): bool {
  characterEnd = at + name.length;
  return startsWith(at, name);
}

/** `at` is the place after the reference's `&`. */
function readReference(at: usize): i32 {
  if (byteAt(at) == Byte.HASH) return readNumber(at + 1);
  if (isNamed(at, 'amp;')) return Byte.AMPERSAND;
  if (isNamed(at, 'quot;')) return Byte.QUOTE;
  if (isNamed(at, 'apos;')) return Byte.APOSTROPHE;
  if (isNamed(at, 'lt;')) return Byte.LESS;
  if (isNamed(at, 'gt;')) return Byte.GREATER;
  return isNamed(at, 'nbsp;') ? NO_BREAK_SPACE : -1;
}

/** The first byte that is no backslash. */
export function afterBackslashes(start: usize): usize {
  let at = start;
  while (byteAt(at) == Byte.BACKSLASH) at++;
  return at;
}

/** It is none if it starts a reference such as `&quot;`, or the end of a comment or of CDATA. */
function isEscapedSign(at: usize): bool {
  const named = byteAt(at) == Byte.AMPERSAND ? readReference(at + 1) : -1;
  if (named >= 0) return named == Byte.AMPERSAND;
  return isAmong(ESCAPED_SIGNS, byteAt(at)) && !startsWith(at, '*/') && !startsWith(at, ']]>');
}

/** Where the backslashes before the first such sign start, or `end`. */
export function findEscapedSign(at: usize, end: usize): usize {
  while ((at = find(at, end, Byte.BACKSLASH)) < end && !isEscapedSign(afterBackslashes(at)))
    at = min(afterBackslashes(at), end);
  return at;
}

function readBackslashed(start: usize): i32 {
  const letter = afterBackslashes(start);
  const isSign = byteAt(letter) == Byte.SLASH || byteAt(letter) == Byte.COLON || isEscapedSign(letter);
  characterEnd = letter + 1;
  // After an even number of backslashes, a quote stands for itself.
  if (isSign || (byteAt(letter) == Byte.QUOTE && (letter - start) & 1)) return byteAt(letter);
  const byte = load<u16>(letter - 1) == BACKSLASH_X ? hexPair(letter + 1) : -1;
  characterEnd = letter + 3;
  if (byte >= 0) return byte < 0x80 ? byte : RAW_BYTE + byte;
  const point = unitAt(letter - 1) < 0 ? REPLACEMENT : readEscape(letter - 1);
  characterEnd = letter - 1 + escapeLength;
  if (point != REPLACEMENT) return point;
  characterEnd = letter - start > LONGEST_PAIRED_RUN ? letter - ((letter - start) & 1) : start + 2;
  return letter > start + 1 ? Byte.BACKSLASH : -1;
}

/** The character that a spelling at an `&` or a backslash stands for; negative if none starts there. */
export function readSpelling(at: usize): i32 {
  let point = byteAt(at) == Byte.AMPERSAND ? readReference(at + 1) : readBackslashed(at);
  for (let depth = 0; point == Byte.AMPERSAND && depth < MOST_INNER_REFERENCES; depth++) {
    const end = characterEnd;
    point = readReference(end);
    if (point >= 0) continue;
    characterEnd = end;
    return Byte.AMPERSAND;
  }
  return point;
}

/** The character at `at`, however it is spelled. */
export function readCharacter(at: usize): i32 {
  const byte = byteAt(at);
  const spelled = byte == Byte.AMPERSAND || byte == Byte.BACKSLASH ? readSpelling(at) : -1;
  if (spelled >= 0) return spelled;
  characterEnd = at + 1;
  if (byte < 0x80) return byte;
  const point = codePointOf(load<u32>(at));
  if (point == INVALID) return RAW_BYTE + byte;
  characterEnd = at + sizeOf(point);
  return point;
}

/** Whether the character that was last read, at `at`, was spelled. */
export function wasSpelled(at: usize): bool {
  return byteAt(at) < 0x80 && characterEnd > at + 1;
}

/** The start of the reference whose first `;` is at `at`, or `at` itself if there is none. It starts at `first` or later. */
export function referenceUpTo(first: usize, at: usize): usize {
  let start = at - 1;
  while (at - start < LONGEST_REFERENCE && byteAt(start) != Byte.AMPERSAND) start--;
  return start >= first && byteAt(start) == Byte.AMPERSAND && readSpelling(start) >= 0 && characterEnd > at
    ? start
    : at;
}

/** The start of an escape character that ends at `end`, as terminals, scripts and syslog write it; `end` if there is none. */
function escapeBefore(end: usize): usize {
  if (byteAt(end - 1) == ESCAPE) return end - 1;
  if (endsWith(end, '\\e')) return end - 2;
  if (endsWith(end, '\\033') || endsWith(end, '#033')) return end - 4;
  if (load<u16>(end - 4) == BACKSLASH_X && hexPair(end - 2) == ESCAPE) return end - 4;
  return unitAt(end - 6) == ESCAPE ? end - 6 : end;
}

function isInColour(byte: i32): bool {
  return isDigit(byte) || byte == Byte.SEMICOLON;
}

/** `m` sets a colour, and `K` follows that in the output of grep. */
function endsColour(byte: i32): bool {
  return byte == 0x6d || byte == 0x4b;
}

/** The start of the colour code that ends at `end`; `end` if none does. */
export function colourBefore(end: usize): usize {
  if (!endsColour(byteAt(end - 1))) return end;
  let at = end - 1;
  while (end - at < LONGEST_COLOUR && isInColour(byteAt(at - 1))) at--;
  const start = byteAt(at - 1) == Byte.OPEN_BRACKET ? escapeBefore(at - 1) : end;
  return start < at - 1 ? start : end;
}

/** The end of the colour code that starts at `start`; `start` if none does. */
export function afterColour(start: usize): usize {
  if (byteAt(start) != ESCAPE && byteAt(start) != Byte.BACKSLASH && byteAt(start) != Byte.HASH) return start;
  let at = find(start, start + 6, Byte.OPEN_BRACKET) + 1;
  while (at - start < LONGEST_COLOUR && isInColour(byteAt(at))) at++;
  return colourBefore(at + 1) == start ? at + 1 : start;
}

/** The character that ends at `end`. One beyond ASCII is given only as some number above that. */
export function characterBefore(end: usize): i32 {
  const byte = byteAt(end - 1);
  if (byte == Byte.SEMICOLON || load<u16>(end - 4) == BACKSLASH_X || load<u16>(end - 6) == BACKSLASH_U) {
    for (
      let at = end - LONGEST_SPELLING;
      (at = findAny(at, end, Byte.AMPERSAND, Byte.BACKSLASH, Byte.BACKSLASH)) < end;
      at++
    ) {
      const point = readSpelling(at);
      if (point >= 0 && characterEnd == end) return point;
    }
  }
  if (byteAt(end - 2) == Byte.BACKSLASH && (byte == 0x6e || byte == 0x72 || byte == 0x74)) return Byte.SPACE;
  return inline.always(endsColour(byte)) && colourBefore(end) < end ? Byte.SPACE : byte;
}

/** Where a run of letters and digits really starts. Its first bytes may belong to an escape such as `\n`, or to a colour code. */
export function wordStart(at: usize, end: usize): usize {
  const before = byteAt(at - 1);
  const letter = byteAt(at);
  if (before == Byte.BACKSLASH) {
    if (unitAt(at - 1) >= 0) return at + 5;
    if (letter == 0x78 && hexPair(at + 1) >= 0) return at + 3;
    return at + <usize>(letter == 0x62 || letter == 0x66 || letter == 0x6e || letter == 0x72 || letter == 0x74);
  }
  if (before != Byte.OPEN_BRACKET && before != Byte.SEMICOLON) return at;
  let last = at;
  while (last < end && isDigit(byteAt(last))) last++;
  return colourBefore(last + 1) <= last ? last + 1 : at;
}

/** Writes the value of a URL's text, which is never longer. */
export function undoSpellings(target: usize, at: usize, end: usize): usize {
  for (
    let sign: usize;
    (sign = findAny(at, end, Byte.AMPERSAND, Byte.BACKSLASH, Byte.BACKSLASH)) < end;
    at = characterEnd
  ) {
    target = copy(target, at, sign);
    const point = readCharacter(sign);
    target = point < RAW_BYTE ? putUtf8(target, point) : put(target, point - RAW_BYTE);
  }
  return copy(target, min(at, end), end);
}
