// Finds a `name=value` that is to be masked and stands outside any URL: in logfmt, a form body, a cookie, a connection
// string or a link without a scheme. The `=` may be spelled or percent-encoded.
import { Byte, CellFault } from '../contract';
import { REACH } from '../formats/text/breaks';
import { findValueEnd, hasOpenBracket, holdsProse, stop, urlEnd } from '../formats/text/ends';
import { afterColour, characterBefore, characterEnd, colourBefore, readCharacter } from '../formats/text/spellings';
import { startsPair } from '../formats/text/starts';
import { byteAt, endsWith, fillSet, find, isAmong, spanAt } from '../simd/scan';
import { mayEndMaskedName } from '../urls/name-sieve';
import { hasValue, PAIR_ENDS } from '../urls/names';
import { findNested } from '../urls/nesting';
import { endsChosenName } from './names';
import { afterBlanks } from './patterns';
import { findQuoted, Quoting, valueStart } from './quotes';
import { isMaskBefore, leaveUpTo, maskerOf, secret, SecretSearch, setSecret, startsPem } from './secret';
import { afterShellEscape, NO_STOPS, valueWordEnd } from './words';

const MOST_COLOURS = 4;
/** A value that starts with one of these is a part of a regular expression, and no secret. */
const PATTERN_STARTS = fillSet(memory.data(16, 16), '([\\./');

const PAIR_OPENERS = fillSet(memory.data(16, 16), '?&#;/');
const ENDS_IN_URLS = fillSet(memory.data(16, 16), '&#');

/** The end of the words from `at` on, which is that of their line or of the string around them. */
function afterWords(search: SecretSearch, at: usize): usize {
  let end = valueWordEnd(search, at, NO_STOPS);
  for (let word: usize; (word = afterBlanks(end)) > end && word < at + REACH;) {
    const stop = valueWordEnd(search, word, NO_STOPS);
    if (stop == word) break;
    end = stop;
  }
  return end;
}

/** With `isUnclosed`, a quote stands before the value, which then goes on past spaces, and whose end is in doubt. */
export function findUnquoted(search: SecretSearch, start: usize, level: i32, isUnclosed: bool): bool {
  if (startsPem(start)) return leaveUpTo(start);
  // The rules for URLs end a value sooner, and what they have masked is done.
  const masker = maskerOf(search);
  const masked = start + spanAt(masker.masks, 0).length;
  if (isMaskBefore(masker, start, search.end, ENDS_IN_URLS) && isAmong(PAIR_OPENERS, characterBefore(search.nameAt)))
    return setSecret(start, masked, masked);
  const before = characterBefore(search.nameAt);
  findValueEnd(search, start, before);
  for (let next: usize; (next = afterShellEscape(stop)) > stop;) findValueEnd(search, next, before);
  let end = level ? findNested(start, urlEnd, level, v128.load(PAIR_ENDS)) : urlEnd;
  if (start < search.patternEnd) end = isAmong(PATTERN_STARTS, byteAt(start)) ? start : find(start, end, Byte.SLASH);
  if (isUnclosed && end > start) end = afterWords(search, end);
  setSecret(start, end, end);
  secret.level = level;
  // The rest of a call or a list may follow an opening bracket.
  if (end > start && (isUnclosed || holdsProse(start, end, false) || hasOpenBracket(start, end)))
    secret.faults = CellFault.DOUBTFUL_END;
  return true;
}

/** Whether the pair of the last name is joined by `&` to another. Its value starts at `start`. */
function isInRun(search: SecretSearch, start: usize): bool {
  if (characterBefore(search.nameAt) == Byte.AMPERSAND) {
    let at = search.nameAt - 1;
    while (
      search.nameAt - at < REACH / 2 &&
      byteAt(at) > Byte.SPACE &&
      byteAt(at) != Byte.QUOTE &&
      byteAt(at) != Byte.EQUALS
    )
      at--;
    if (byteAt(at) > Byte.SPACE && byteAt(at) != Byte.QUOTE) return true;
  }
  findValueEnd(search, start, Byte.AMPERSAND);
  // Another such name within the value would be no pair of a run either.
  search.seen = max(search.seen, (search.runsFrom = stop));
  return readCharacter(stop) == Byte.AMPERSAND && startsPair(characterEnd);
}

/** HTML's `accesskey="n"` has a secret's name, and is far more common than that secret. */
function isKeyOfHtml(sign: usize): bool {
  return secret.end - secret.start == 1 && endsWith(sign, ' accesskey');
}

function followsChosenName(search: SecretSearch, sign: usize, start: usize, level: i32): bool {
  let end = sign;
  for (let count = 0; count < MOST_COLOURS; count++) end = inline.always(colourBefore(end));
  const sieve = maskerOf(search).sieve;
  if (!inline.always(mayEndMaskedName(sieve, end))) return false;
  if (endsChosenName(search, end, false)) return true;
  return !level && sign >= search.runsFrom && endsChosenName(search, end, true) && isInRun(search, start);
}

/** The `=` lies from `sign` to `start`, and is percent-encoded `level` times. */
export function findPair(search: SecretSearch, sign: usize, start: usize, level: i32): bool {
  if (sign < search.pairsFrom || !inline.always(followsChosenName(search, sign, start, level))) return false;
  for (let count = 0; count < MOST_COLOURS; count++) start = afterColour(start);
  const quoting = findQuoted(search, start, false);
  if (quoting == Quoting.NO_VALUE || (quoting == Quoting.CLOSED && isKeyOfHtml(sign))) return false;
  if (quoting != Quoting.CLOSED) findUnquoted(search, valueStart, level, quoting == Quoting.UNCLOSED);
  secret.level = level;
  if (!hasValue(secret.start, secret.end)) {
    secret.end = secret.start;
    secret.faults = 0;
  }
  return true;
}
