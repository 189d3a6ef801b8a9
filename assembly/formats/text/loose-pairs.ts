// Finds a `name=value` that is to be masked and stands outside any URL: in logfmt, a form body, a cookie, a connection
// string or a link without a scheme. The `=` may be spelled or percent-encoded.

import { Byte, CellFault, ChosenPairs, DEEPEST_NESTING, Search } from '../../contract';
import { byteAt, endsWith, fillSet, find, isAmong, lowered, put, runBefore } from '../../simd/scan';
import { WORD } from '../../simd/words';
import { beforeBrackets, isMasked, mayEndInBracket } from '../../urls/brackets';
import { mayEndMaskedName } from '../../urls/name-sieve';
import { hasValue, NAME_BYTES, PAIR_ENDS, setName } from '../../urls/names';
import { after, findNested, readNested } from '../../urls/nesting';
import { CLOSED, findQuotedValue, NO_VALUE, UNCLOSED, valueEnd, valueStart } from './closers';
import { findValueEnd, hasOpenBracket, holdsProse, urlEnd } from './ends';
import { afterColour, colourBefore, wordStart } from './spellings';

export const LONGEST_NAME: usize = 256;
const MOST_COLOURS = 4;
const LOWERED_NAME = memory.data(<i32>(LONGEST_NAME + WORD), 16);
/** A value that starts with one of these is a part of a regular expression, and no secret. */
const PATTERN_STARTS = fillSet(memory.data(16, 16), '([\\./');

// What `findLooseValue` last found.
export let looseStart: usize = 0;
export let looseEnd: usize = 0;
export let looseFaults = 0;
/** Where the text goes on, after any closing quote. */
export let afterLoose: usize = 0;

/** The word is no longer than LONGEST_NAME. The search keeps its place. */
export function isChosenWord(search: Search, start: usize, end: usize): bool {
  const chosen = changetype<ChosenPairs>(search.masked);
  if (start >= end) return false;
  let target = LOWERED_NAME;
  for (let at = start; at < end;) {
    const isEscape = byteAt(at) == Byte.PERCENT;
    target = put(target, lowered(isEscape ? readNested(at, end, DEEPEST_NESTING + 1) : byteAt(at)));
    at = isEscape ? after : at + 1;
  }
  setName(LOWERED_NAME, target);
  search.nameAt = start;
  search.nameLength = end - start;
  return isMasked(chosen, false);
}

/** In `\token` and `%2Ftoken`, the first letters may or may not belong to an escape. So both readings count. */
function followsChosenName(search: Search, sign: usize): bool {
  let end = sign;
  for (let count = 0; count < MOST_COLOURS; count++) end = inline.always(colourBefore(end));
  const sieve = changetype<ChosenPairs>(search.masked).sieve;
  if (!inline.always(mayEndMaskedName(sieve, end))) return false;
  const floor = end - LONGEST_NAME;
  const brackets = inline.always(mayEndInBracket(end)) ? beforeBrackets(floor, end) : end;
  let start = runBefore(floor, brackets, v128.load(NAME_BYTES));
  if (isChosenWord(search, start, end)) return true;
  if (byteAt(start - 1) != Byte.PERCENT)
    return wordStart(start, end) > start && isChosenWord(search, wordStart(start, end), end);
  readNested(start - 1, end, DEEPEST_NESTING);
  start = after;
  return isChosenWord(search, start, end);
}

export function setLooseValue(search: Search, start: usize, end: usize, next: usize): void {
  looseStart = start;
  looseEnd = end;
  looseFaults = 0;
  search.pairsFrom = afterLoose = next;
}

/** With `isUnclosed`, a quote stands before the value, and its end is in doubt for that alone. */
export function findUnquoted(search: Search, start: usize, level: i32, isUnclosed: bool): void {
  findValueEnd(search, start);
  let end = level ? findNested(start, urlEnd, level, v128.load(PAIR_ENDS)) : urlEnd;
  if (start < search.patternEnd) end = isAmong(PATTERN_STARTS, byteAt(start)) ? start : find(start, end, Byte.SLASH);
  setLooseValue(search, start, end, end);
  // The rest of a call or a list may follow an opening bracket.
  if (isUnclosed || holdsProse(start, end) || hasOpenBracket(start, end)) looseFaults = CellFault.DOUBTFUL_END;
}

/** HTML's `accesskey="n"` has a secret's name, and is far more common than that secret. */
function isKeyOfHtml(search: Search, sign: usize): bool {
  const isBuiltIn = changetype<ChosenPairs>(search.masked).masksMembers != 0;
  return isBuiltIn && valueEnd - valueStart == 1 && endsWith(sign, ' accesskey');
}

/** The `=` lies from `sign` to `start`, and is percent-encoded `level` times. */
export function findLooseValue(search: Search, sign: usize, start: usize, level: i32): bool {
  if (sign < search.pairsFrom || !followsChosenName(search, sign)) return false;
  for (let count = 0; count < MOST_COLOURS; count++) start = afterColour(start);
  const quoting = findQuotedValue(search, start);
  if (quoting == NO_VALUE || (quoting == CLOSED && isKeyOfHtml(search, sign))) return false;
  if (quoting == CLOSED) setLooseValue(search, valueStart, valueEnd, valueEnd + (valueStart - start));
  else findUnquoted(search, quoting == UNCLOSED ? valueStart : start, level, quoting == UNCLOSED);
  return hasValue(looseStart, looseEnd);
}
