// Plainly: on each line take the field, split it as split.ts does, and mark the parts.
//
// For speed, 64 bytes are done at once with no branch on them. Every rule has the form "from this
// byte until that one", and one addition answers it for a whole word: see `latch`.
//
//   text       / p ? a = 1 & b = 2 # f
//   query      . . . x x x x x x x . .     from `?` until `#`
//   value      . . . . . x . . . x . .     from `=` until `&`, within the query
//
// The path is found so only where it starts the URL or follows `scheme://host`. Any other URL is left to split.ts.

import { FRAGMENT, INSIDE, OUTSIDE, PATH, QUERY, VALUE } from '../coding/contract';
import { Byte, NO_SEPARATOR, NUL_ENDS, TEXT_ENDS } from '../contract';
import { byteAt, isLineEnd } from '../simd/scan';
import { addMarks, bitsOf, carriesOf, carryOut, firstBits, WORD } from '../simd/words';
import { splitFront, url } from './split';

// The bit that each rule carries from one word to the next.
const CARRIES = memory.data(16, 16);
const IN_URL = CARRIES;
const IN_FRAGMENT = CARRIES + 1;
const IN_QUERY = CARRIES + 2;
const IN_VALUE = CARRIES + 3;
const IN_LEAD = CARRIES + 4;
const IN_AUTHORITY = CARRIES + 5;
const AFTER_LEAD = CARRIES + 6;
const AFTER_SCHEME = CARRIES + 7;
const AFTER_FIRST_SLASH = CARRIES + 8;
const AFTER_SECOND_SLASH = CARRIES + 9;
const AFTER_SCHEME_SLASH = CARRIES + 10;
/** For the time being, the mark of a byte that shows its URL to be such another. */
const ODD = 0x40;

/** Up to this field, a fixed number of steps a word is faster than asking which are needed. */
const NEAR_FIELDS = 16;
const NO_FIELD = 0;
/** The field in which the last word ended, if it lies before the wanted one. */
let passingField = NO_FIELD;

function latch(rule: usize, on: u64, off: u64): u64 {
  const carries = inline.always(carriesOf(on, off, load<u8>(rule)));
  store<u8>(rule, inline.always(carryOut(on, off, carries)));
  return carries;
}

/** The bit after each of `bits`. */
function after(rule: usize, bits: u64): u64 {
  const shifted = (bits << 1) | load<u8>(rule);
  store<u8>(rule, bits >> 63);
  return shifted;
}

/** The byte before the wanted field on each line: all lines step a separator at a time, together. */
function fieldOpeners(lineEnds: u64, separators: u64, wanted: i32): u64 {
  const ends = lineEnds | separators;
  const resumed = passingField;
  let passing = NO_FIELD;
  let openers = lineEnds;
  for (let field = 1; field < wanted; field++) {
    const carries = inline.always(carriesOf(openers, ends, <u64>(field == resumed)));
    passing = select(field, passing, inline.always(carryOut(openers, ends, carries)) != 0);
    openers = carries & separators;
    if (field >= NEAR_FIELDS && !openers) field = resumed > field ? resumed - 1 : wanted;
  }
  passingField = passing;
  return openers;
}

/** Marks the path, its slashes aside, and returns whether a URL is odd. `front` is the URL up to its query or fragment. */
function markPath(word: usize, marks: usize, front: u64): bool {
  const slashes = inline.always(bitsOf(word, Byte.SLASH)) & front;
  const colons = inline.always(bitsOf(word, Byte.COLON)) & front;
  const leading = inline.always(latch(IN_LEAD, ~front, slashes | colons));
  // The lead is the text before any `:` or `/`. It is a scheme if a `:` ends it.
  const lead = leading & front & ~slashes & ~colons;
  const leadEnds = inline.always(after(AFTER_LEAD, lead)) & ~lead;
  const schemeEnds = leadEnds & colons;
  const afterScheme = inline.always(after(AFTER_SCHEME, schemeEnds));
  const firstSlashes = slashes & (afterScheme | (leading & ~leadEnds));
  const afterFirst = inline.always(after(AFTER_FIRST_SLASH, firstSlashes));
  const authority = inline.always(latch(IN_AUTHORITY, slashes & afterFirst, slashes | ~front));
  inline.always(addMarks(marks, front & ~(lead | schemeEnds | authority | slashes), PATH, false));
  const lacksSlash = ~slashes & (afterScheme | inline.always(after(AFTER_SCHEME_SLASH, slashes & afterScheme)));
  const thirdSlashes = slashes & inline.always(after(AFTER_SECOND_SLASH, slashes & afterFirst));
  const odd =
    (leadEnds & ~colons) | lacksSlash | thirdSlashes | (authority & inline.always(bitsOf(word, Byte.BACKSLASH)));
  if (odd) addMarks(marks, odd, ODD, false);
  return odd != 0;
}

function endsField(byte: i32, separator: i32, lines: i32): bool {
  return byte == separator || (lines == TEXT_ENDS && isLineEnd(byte)) || (lines == NUL_ENDS && byte == 0);
}

/** Marks the paths of the odd URLs anew. A backslash that ends a host counts as a slash. */
function markOddPaths(source: usize, end: usize, toMarks: usize, separator: i32, lines: i32): void {
  for (let at = source; at <= end; at++) {
    if (!(byteAt(at + toMarks) & ODD)) continue;
    let start = at;
    while (start > source && !endsField(byteAt(start - 1), separator, lines)) start--;
    while (
      at < end &&
      !endsField(byteAt(at), separator, lines) &&
      byteAt(at) != Byte.QUESTION &&
      byteAt(at) != Byte.HASH
    )
      at++;
    splitFront(start, at, false, false);
    for (const path = url.path + <usize>(url.authority != 0); start <= at; start++)
      store<u8>(start + toMarks, start >= path && start < at && byteAt(start) != Byte.SLASH ? PATH : OUTSIDE);
  }
}

/**
 * Marks the wanted `parts` (PATH, QUERY or VALUE, FRAGMENT; or INSIDE for all of it) of field `field`,
 * from 1. The text is whole lines, with the ends that `lines` names, or with NO_ENDS one value.
 */
export function markParts(
  source: usize,
  length: i32,
  marks: usize,
  parts: i32,
  field: i32,
  separator: i32,
  lines: i32,
): void {
  v128.store(CARRIES, i8x16.splat(0));
  store<u8>(IN_URL, field == 1);
  store<u8>(IN_LEAD, 1);
  passingField = 1;
  let hasOdd = false;
  // The end of the text ends a line, so it is visited too.
  for (let base = 0; base <= length; base += <i32>WORD) {
    const word = source + base;
    const wordMarks = marks + base;
    let lineEnds = ~inline.always(firstBits(length - base));
    if (lines == TEXT_ENDS) lineEnds |= inline.always(bitsOf(word, Byte.LF)) | inline.always(bitsOf(word, Byte.CR));
    if (lines == NUL_ENDS) lineEnds |= bitsOf(word, 0);
    const separators = separator == NO_SEPARATOR ? 0 : inline.always(bitsOf(word, separator)) & ~lineEnds;
    const ends = lineEnds | separators;
    const url = inline.always(latch(IN_URL, inline.always(fieldOpeners(lineEnds, separators, field)), ends)) & ~ends;
    if (parts == INSIDE) {
      inline.always(addMarks(wordMarks, url, INSIDE, true));
      continue;
    }

    const hashes = inline.always(bitsOf(word, Byte.HASH)) & url;
    const fragment = inline.always(latch(IN_FRAGMENT, hashes, ~url)) & url;
    const beforeFragment = url & ~hashes & ~fragment;
    const questions = inline.always(bitsOf(word, Byte.QUESTION)) & beforeFragment;
    const query = inline.always(latch(IN_QUERY, questions, ~beforeFragment)) & beforeFragment;
    let queryPart = query;
    if (parts & VALUE) {
      const pairs = query & ~inline.always(bitsOf(word, Byte.AMPERSAND));
      queryPart = inline.always(latch(IN_VALUE, inline.always(bitsOf(word, Byte.EQUALS)) & pairs, ~pairs)) & pairs;
    }
    inline.always(addMarks(wordMarks, queryPart, parts & (QUERY | VALUE), true));
    if (parts & FRAGMENT) inline.always(addMarks(wordMarks, fragment, FRAGMENT, false));
    if (parts & PATH && inline.always(markPath(word, wordMarks, beforeFragment & ~questions & ~query))) hasOdd = true;
  }
  if (hasOdd) markOddPaths(source, source + length, marks - source, separator, lines);
}
