// Plainly: on each line take the field, split it as RFC 3986 appendix B does, and mark the parts.
//
// For speed, 64 bytes are done at once with no branch on them. Every rule has the form "from this
// byte until that one", and one addition answers it for a whole word: see `latch`.
//
//   text       / p ? a = 1 & b = 2 # f
//   query      . . . x x x x x x x . .     from `?` until `#`
//   value      . . . . . x . . . x . .     from `=` until `&`, within the query

import {
  AMPERSAND,
  COLON,
  CR,
  EQUALS,
  FRAGMENT,
  HASH,
  INSIDE,
  LF,
  NO_SEPARATOR,
  NUL_ENDS,
  PATH,
  QUERY,
  QUESTION,
  SLASH,
  TEXT_ENDS,
  VALUE,
} from '../contract';
import { addMarks, bitsOf, carriesOf, carryOut, firstBits, WORD } from '../simd/words';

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

/** The bits of the path, its slashes aside. `front` is the URL up to its query or fragment. */
function pathBits(word: usize, front: u64): u64 {
  const slashes = inline.always(bitsOf(word, SLASH)) & front;
  const colons = inline.always(bitsOf(word, COLON)) & front;
  const leading = inline.always(latch(IN_LEAD, ~front, slashes | colons));
  // The lead is the text before any `:` or `/`. It is a scheme if a `:` ends it.
  const lead = leading & front & ~slashes & ~colons;
  const leadEnds = inline.always(after(AFTER_LEAD, lead)) & ~lead;
  const schemeEnds = leadEnds & colons;
  schemelessEnds = leadEnds & ~colons;
  const firstSlashes = slashes & (inline.always(after(AFTER_SCHEME, schemeEnds)) | (leading & ~leadEnds));
  const secondSlashes = slashes & inline.always(after(AFTER_FIRST_SLASH, firstSlashes));
  const authority = inline.always(latch(IN_AUTHORITY, secondSlashes, slashes | ~front));
  return front & ~(lead | schemeEnds | authority | slashes);
}

/** Where `pathBits` last saw a lead end that is no scheme, and so is path after all. */
let schemelessEnds: u64 = 0;

function markLeadAsPath(source: usize, marks: usize, end: i32, separator: i32, lines: i32): void {
  for (let index = end - 1; index >= 0; index--) {
    const byte = <i32>load<u8>(source + index);
    if (byte == separator || (lines == TEXT_ENDS && (byte == LF || byte == CR)) || (lines == NUL_ENDS && byte == 0))
      return;
    store<u8>(marks + index, PATH);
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
  // The end of the text ends a line, so it is visited too.
  for (let base = 0; base <= length; base += <i32>WORD) {
    const word = source + base;
    const wordMarks = marks + base;
    let lineEnds = ~inline.always(firstBits(length - base));
    if (lines == TEXT_ENDS) lineEnds |= inline.always(bitsOf(word, LF)) | inline.always(bitsOf(word, CR));
    if (lines == NUL_ENDS) lineEnds |= bitsOf(word, 0);
    const separators = separator == NO_SEPARATOR ? 0 : inline.always(bitsOf(word, separator)) & ~lineEnds;
    const ends = lineEnds | separators;
    const url = inline.always(latch(IN_URL, inline.always(fieldOpeners(lineEnds, separators, field)), ends)) & ~ends;
    if (parts == INSIDE) {
      inline.always(addMarks(wordMarks, url, INSIDE, true));
      continue;
    }

    const hashes = inline.always(bitsOf(word, HASH)) & url;
    const fragment = inline.always(latch(IN_FRAGMENT, hashes, ~url)) & url;
    const beforeFragment = url & ~hashes & ~fragment;
    const questions = inline.always(bitsOf(word, QUESTION)) & beforeFragment;
    const query = inline.always(latch(IN_QUERY, questions, ~beforeFragment)) & beforeFragment;
    let queryPart = query;
    if (parts & VALUE) {
      const pairs = query & ~inline.always(bitsOf(word, AMPERSAND));
      queryPart = inline.always(latch(IN_VALUE, inline.always(bitsOf(word, EQUALS)) & pairs, ~pairs)) & pairs;
    }
    inline.always(addMarks(wordMarks, queryPart, parts & (QUERY | VALUE), true));
    if (parts & FRAGMENT) inline.always(addMarks(wordMarks, fragment, FRAGMENT, false));
    if (parts & PATH) {
      const path = inline.always(pathBits(word, beforeFragment & ~questions & ~query));
      inline.always(addMarks(wordMarks, path, PATH, false));
      for (let rest = schemelessEnds; rest; rest &= rest - 1) {
        markLeadAsPath(source, marks, base + <i32>ctz(rest), separator, lines);
      }
    }
  }
}
