// Finds a `name=value` that is to be masked and stands outside any URL: in logfmt, a form body, a cookie, a connection
// string or a link without a scheme. The `=` may be spelled or percent-encoded.

import {
  ChosenPairs,
  DEEPEST_NESTING,
  DOUBTFUL_END,
  IN_TEXT,
  LOOSE_VALUE,
  PERCENT,
  Search,
  SLASH,
} from '../../contract';
import { byteAt, fillSet, find, isAmong, lowered, put, runBefore } from '../../simd/scan';
import { WORD } from '../../simd/words';
import { beforeBrackets, isMasked, mayEndInBracket } from '../../urls/brackets';
import { hasValue, NAME_BYTES, PAIR_ENDS, setName } from '../../urls/names';
import { after, findNested, readNested } from '../../urls/nesting';
import { CLOSED, findQuotedValue, NO_VALUE, UNCLOSED, valueEnd, valueStart } from './closers';
import { findValueEnd, hasOpenBracket, holdsProse, urlEnd } from './ends';
import { afterColour, colourBefore, wordStart } from './spellings';

const LONGEST_NAME: usize = 256;
const MOST_COLOURS = 4;
const LOWERED_NAME = memory.data(<i32>(LONGEST_NAME + WORD), 16);
/** A value that starts with one of these is a part of a regular expression, and no secret. */
const PATTERN_STARTS = fillSet(memory.data(16, 16), '([\\./');

// What `findLooseValue` last found.
export let looseStart: usize = 0;
export let looseEnd: usize = 0;
export let looseFlags = 0;
/** Where the text goes on, after any closing quote. */
export let afterLoose: usize = 0;

/** The only escapes in the word are those of brackets. */
function isChosenWord(chosen: ChosenPairs, start: usize, end: usize): bool {
  if (start >= end || !(isAmong(chosen.firstBytes, byteAt(start)) || inline.always(mayEndInBracket(end)))) return false;
  let target = LOWERED_NAME;
  for (let at = start; at < end;) {
    const isEscape = byteAt(at) == PERCENT;
    target = put(target, isEscape ? readNested(at, end, DEEPEST_NESTING + 1) : lowered(byteAt(at)));
    at = isEscape ? after : at + 1;
  }
  setName(LOWERED_NAME, target);
  return isMasked(chosen);
}

/** In `\token` and `%2Ftoken`, the first letters may or may not belong to an escape. So both readings count. */
function followsChosenName(chosen: ChosenPairs, sign: usize): bool {
  let end = sign;
  for (let count = 0; count < MOST_COLOURS; count++) end = inline.always(colourBefore(end));
  const floor = end - LONGEST_NAME;
  const brackets = inline.always(mayEndInBracket(end)) ? beforeBrackets(floor, end) : end;
  let start = runBefore(floor, brackets, v128.load(NAME_BYTES));
  if (isChosenWord(chosen, start, end)) return true;
  if (byteAt(start - 1) != PERCENT)
    return wordStart(start, end) > start && isChosenWord(chosen, wordStart(start, end), end);
  readNested(start - 1, end, DEEPEST_NESTING);
  start = after;
  return isChosenWord(chosen, start, end);
}

function findUnquoted(search: Search, start: usize, level: i32): void {
  findValueEnd(search, start);
  looseStart = start;
  looseEnd = level ? findNested(start, urlEnd, level, v128.load(PAIR_ENDS)) : urlEnd;
  if (start < search.patternEnd)
    looseEnd = isAmong(PATTERN_STARTS, byteAt(start)) ? start : find(start, looseEnd, SLASH);
  afterLoose = looseEnd;
  // The rest of a call or a list may follow an opening bracket.
  if (holdsProse(start, looseEnd) || hasOpenBracket(start, looseEnd)) looseFlags |= DOUBTFUL_END;
}

/** The `=` lies from `sign` to `start`, and is percent-encoded `level` times. */
export function findLooseValue(search: Search, sign: usize, start: usize, level: i32): bool {
  if (sign < search.pairsFrom || !followsChosenName(changetype<ChosenPairs>(search.masked), sign)) return false;
  for (let count = 0; count < MOST_COLOURS; count++) start = afterColour(start);
  looseFlags = IN_TEXT | LOOSE_VALUE;
  const quoting = findQuotedValue(search, start);
  if (quoting == NO_VALUE) return false;
  if (quoting == CLOSED) {
    looseStart = valueStart;
    looseEnd = valueEnd;
    afterLoose = valueEnd + (valueStart - start);
  } else {
    findUnquoted(search, quoting == UNCLOSED ? valueStart : start, level);
    if (quoting == UNCLOSED) looseFlags |= DOUBTFUL_END;
  }
  search.pairsFrom = afterLoose;
  return hasValue(looseStart, looseEnd);
}
