// Finds the places in a URL at which masking may have something to do, so that it can pass over the rest.
//
// Each pattern gives a clue: up to four letters or digits in a row that every matching name has. A place is suspect if
// the low four bits of its bytes are those of a clue, which holds in either letter case. So is an `@`, and an escape that
// could hide a letter, a digit or an `@`: `%25`, `%30` to `%39`, and `%40` to `%7F`.
//
// `clues` is a table for each of the four bytes. Its entries have a bit for each clue that may have those four bits there.
//
// Eight bits cannot tell dozens of clues apart. With so many patterns, each `=` is suspect instead, raw or escaped, if
// urls/name-sieve.ts says that a chosen name may end before it.

import { Byte } from '../contract';
import { each, equals, LANES, lookUp, nibbleMask, zeros } from '../simd/lanes';
import { mayEndMaskedName } from '../urls/name-sieve';

function fitsAt(clues: usize, at: usize, place: usize, nibble: v128): v128 {
  return lookUp(v128.load(clues + place * LANES), v128.and(v128.load(at + place), nibble));
}

function isBetween(bytes: v128, least: i32, most: i32): v128 {
  return i8x16.eq(i8x16.sub_sat_u(i8x16.sub(bytes, each(least)), each(most - least)), zeros());
}

function fitsClues(clues: usize, at: usize): v128 {
  const nibble = nibbleMask();
  return v128.and(
    v128.and(inline.always(fitsAt(clues, at, 0, nibble)), inline.always(fitsAt(clues, at, 1, nibble))),
    v128.and(inline.always(fitsAt(clues, at, 2, nibble)), inline.always(fitsAt(clues, at, 3, nibble))),
  );
}

/** The lanes that are suspect whatever the patterns are. */
function alwaysSuspect(at: usize): v128 {
  const bytes = v128.load(at);
  const high = v128.load(at, 1);
  const low = v128.load(at, 2);
  const isDigit = v128.and(equals(high, 0x33), inline.always(isBetween(low, 0x30, 0x39)));
  const isPercent = v128.and(equals(high, 0x32), equals(low, 0x35));
  const hides = v128.and(
    equals(bytes, Byte.PERCENT),
    v128.or(inline.always(isBetween(high, 0x34, 0x37)), v128.or(isDigit, isPercent)),
  );
  return v128.or(hides, equals(bytes, Byte.AT_SIGN));
}

function suspectsIn(clues: usize, at: usize): u32 {
  const lanes = v128.or(inline.always(fitsClues(clues, at)), inline.always(alwaysSuspect(at)));
  return i8x16.bitmask(i8x16.eq(lanes, zeros())) ^ 0xffff;
}

function findByClues(clues: usize, at: usize, end: usize): usize {
  do {
    const found = inline.always(suspectsIn(clues, at)) | (inline.always(suspectsIn(clues, at + LANES)) << 16);
    if (found) return min(at + ctz(found), end);
    at += 2 * LANES;
  } while (at < end);
  return end;
}

/** An escape that starts `%3` may be that of an `=`. */
function signsIn(at: usize): u32 {
  const bytes = v128.load(at);
  return i8x16.bitmask(
    v128.or(equals(bytes, Byte.EQUALS), v128.and(equals(bytes, Byte.PERCENT), equals(v128.load(at, 1), 0x33))),
  );
}

function findByNameEnds(sieve: usize, at: usize, end: usize): usize {
  do {
    const sure =
      i8x16.bitmask(inline.always(alwaysSuspect(at))) | (i8x16.bitmask(inline.always(alwaysSuspect(at + LANES))) << 16);
    for (
      let found = sure | inline.always(signsIn(at)) | (inline.always(signsIn(at + LANES)) << 16);
      found;
      found &= found - 1
    ) {
      const place = at + ctz(found);
      if (place >= end) return end;
      if (sure & found & -found || inline.always(mayEndMaskedName(sieve, place))) return place;
    }
    at += 2 * LANES;
  } while (at < end);
  return end;
}

/** The first suspect place, or `end`. */
export function findSuspect(clues: usize, sieve: usize, at: usize, end: usize): usize {
  return clues ? inline.always(findByClues(clues, at, end)) : findByNameEnds(sieve, at, end);
}
