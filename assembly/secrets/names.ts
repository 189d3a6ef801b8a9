// Reads the name that stands before a sign, and says whether it is chosen.
import { Byte } from '../contract';
import { wordStart } from '../formats/text/spellings';
import { byteAt, fillSet, isAmong, lowered, put, runBefore } from '../simd/scan';
import { WORD } from '../simd/words';
import { ChosenPairs, DEEPEST_NESTING } from '../urls/contract';
import { isChosen, NAME_BYTES, setName } from '../urls/names';
import { after, readNested } from '../urls/nesting';
import { beforeBrackets, isMasked, mayEndInBracket } from './brackets';
import { isSameQuote } from './quotes';
import { maskerOf, SecretSearch } from './secret';

export const LONGEST_NAME: usize = 256;
const LOWERED_NAME = memory.data(<i32>(LONGEST_NAME + WORD), 16);
/** What starts with one of these lies between two strings, and is not the inside of one. */
const BETWEEN_STRINGS = fillSet(memory.data(16, 16), ',:]}');

let loweredEnd: usize = 0;

/** The word is no longer than LONGEST_NAME. The search keeps its place. With `isInQuery`, the names for URLs count. */
export function isChosenWord(search: SecretSearch, start: usize, end: usize, isInQuery: bool): bool {
  if (start >= end) return false;
  loweredEnd = LOWERED_NAME;
  for (let at = start; at < end;) {
    const isEscape = byteAt(at) == Byte.PERCENT;
    loweredEnd = put(loweredEnd, lowered(isEscape ? readNested(at, end, DEEPEST_NESTING + 1) : byteAt(at)));
    at = isEscape ? after : at + 1;
  }
  search.nameAt = start;
  search.nameLength = end - start;
  setName(LOWERED_NAME, loweredEnd);
  if (isMasked(maskerOf(search), isInQuery)) return true;
  // A flag counts without its dashes.
  let first = LOWERED_NAME;
  while (first < loweredEnd && byteAt(first) == Byte.DASH) first++;
  setName(first, loweredEnd);
  return first > LOWERED_NAME && isMasked(maskerOf(search), false);
}

/** Whether the name that was last read is among some others too. */
export function isAlsoAmong(names: usize): bool {
  setName(LOWERED_NAME, loweredEnd);
  return isChosen(changetype<ChosenPairs>(names), false);
}

/** In `\token` and `%2Ftoken`, the first letters may or may not belong to an escape. So both readings count. */
export function endsChosenName(search: SecretSearch, end: usize, isInQuery: bool): bool {
  const floor = end - LONGEST_NAME;
  const brackets = inline.always(mayEndInBracket(end)) ? beforeBrackets(floor, end) : end;
  const start = runBefore(floor, brackets, v128.load(NAME_BYTES));
  let second = wordStart(start, end);
  if (byteAt(start - 1) == Byte.PERCENT) {
    readNested(start - 1, end, DEEPEST_NESTING);
    second = after;
  }
  return (
    (second > start && isChosenWord(search, second, end, isInQuery)) || isChosenWord(search, start, end, isInQuery)
  );
}

/** The same for a name that is all of a string, whose closing quote lies from `end` to `quoteEnd`. */
export function endsChosenString(search: SecretSearch, end: usize, quoteEnd: usize): bool {
  const length = quoteEnd - end;
  let quote = end - length;
  for (; !isSameQuote(quote, end, length); quote--) {
    const byte = byteAt(quote);
    const isOtherQuote = byte == Byte.QUOTE && !isSameQuote(quote + 1 - length, end, length);
    if (byte < Byte.SPACE || isOtherQuote || quote <= search.first || end - quote > LONGEST_NAME) return false;
  }
  let first = quote + length;
  while (byteAt(first) == Byte.SPACE) first++;
  // `a ? "password" : "text"` is a script's.
  const isChoice = byteAt(quote - 1 - <usize>(byteAt(quote - 1) == Byte.SPACE)) == Byte.QUESTION;
  return (
    !isChoice &&
    !isAmong(BETWEEN_STRINGS, byteAt(first)) &&
    isChosenWord(search, quote + length, end, end < search.queryEnd)
  );
}
