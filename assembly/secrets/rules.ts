// The rules for secrets outside URLs. They are tried where scan.ts finds the end of a name or of a prefix.
//
//   names.ts      which name it is             values.ts, headers.ts, key-lines.ts   the secret after it
//   patterns.ts   what stands around it        quotes.ts, words.ts                   where that ends
//   looks.ts      secrets without a name       pairs.ts                              `name=value`
//   json.ts       numbers, versions and HAR    lines.ts, logins.ts                   several words; curl and SQL
//
// The tables of spellings and looks are the caller's: see src/commands/mask/.
//
// Some rules go on over a line end or a break, where a text may be cut. If one reaches the text's end, the next piece is given
// the text from its name on, and finds it again. So none goes on for more than LONGEST_LIST bytes.
import { Byte } from '../contract';
import { isBreak, REACH } from '../formats/text/breaks';
import { byteAt, endsWith, fillSet, isAmong, spanAt, startsInAnyCase, structAt } from '../simd/scan';
import { mayEndMaskedName } from '../urls/name-sieve';
import { NAME_BYTES } from '../urls/names';
import { mayEndInBracket } from './brackets';
import { LONGEST_LIST, Look, SecretValue, Spelling } from './contract';
import { findNextCookie } from './headers';
import { afterHarArray } from './json';
import { afterKeyMarker, findKeyLine } from './key-lines';
import { findBlockLine } from './lines';
import { findAfterIdentified, findUserAndPassword } from './logins';
import { findLook, lookIndex, lookSeen, lookStart } from './looks';
import { endsChosenName, endsChosenString, isAlsoAmong, isChosenWord, LONGEST_NAME } from './names';
import { afterPattern, afterWhiteSpace, beforeWhiteSpace, followsPattern } from './patterns';
import { afterQuote } from './quotes';
import { OF_LOOKS, OF_NAMES } from './scan';
import { leaveUpTo, maskerOf, secret, SecretSearch, see } from './secret';
import { findNextString, findString, findValue } from './values';

const BRACKET_BYTES = fillSet(memory.data(16, 16), '[]%');

function noteIfOpen(search: SecretSearch, from: usize): void {
  if (search.seen >= search.end && !search.openFrom) search.openFrom = from;
}

/** For a key whose closing quote is at `at`. In a HAR file's `queryString` and `params`, the names for URLs count. */
function enterHarArray(search: SecretSearch, at: usize): void {
  const areCookies = endsWith(at, '"cookies');
  const key = at - (areCookies ? 8 : endsWith(at, '"params') ? 7 : endsWith(at, '"queryString') ? 12 : 0);
  if (key == at || (areCookies && !isChosenWord(search, key + 1, at - 1, false))) return;
  search.queryEnd = afterHarArray(search, key, at + 1);
  search.areCookies = areCookies;
  noteIfOpen(search, key);
}

/** Among a HAR file's cookies, every value is a secret. */
function findCookieValue(search: SecretSearch, at: usize): bool {
  const colon = afterWhiteSpace(search, at + 1);
  search.nameAt = at - (search.nameLength = 5);
  return byteAt(colon) == Byte.COLON && findString(search, afterWhiteSpace(search, colon + 1), true);
}

/** The end of a name in quotes whose telling part ends at `at`, as in `"user[password][]"`; else `at`. */
function afterBrackets(at: usize): usize {
  if (!isAmong(BRACKET_BYTES, byteAt(at))) return at;
  let end = at;
  while (end < at + LONGEST_NAME && (isAmong(BRACKET_BYTES, byteAt(end)) || isAmong(NAME_BYTES, byteAt(end)))) end++;
  return mayEndInBracket(end) && afterQuote(end) > end ? end : at;
}

function findAfterName(search: SecretSearch, at: usize): bool {
  const sieve = maskerOf(search).sieve;
  if (isAmong(NAME_BYTES, byteAt(at))) return false;
  if (byteAt(at) == Byte.QUOTE) {
    if (at >= search.queryEnd) enterHarArray(search, at);
    else if (search.areCookies && endsWith(at, '"value')) return findCookieValue(search, at);
  }
  const end = afterBrackets(at);
  if (end == at && !inline.always(mayEndMaskedName(sieve, at))) return false;
  const quoteEnd = afterQuote(end);
  // The end of a URL or of a secret is no name.
  if (
    quoteEnd > end
      ? !endsChosenString(search, end, quoteEnd)
      : !endsChosenName(search, end, false) || search.nameAt < search.foundUpTo
  )
    return false;
  const rules = maskerOf(search);
  let isFound = false;
  for (let index: usize = 0; !isFound && index < rules.spellingCount; index++) {
    const spelling = structAt<Spelling>(rules.spellings, index);
    if ((spelling.names && !isAlsoAmong(spelling.names)) || !followsPattern(search, spanAt(spelling.patterns, 0)))
      continue;
    const start = afterPattern(search, spanAt(spelling.patterns, 1));
    isFound = start != 0 && start - search.nameAt <= REACH && findValue(search, spelling.value, start);
  }
  noteIfOpen(search, (search.listFrom = search.nameAt));
  return isFound;
}

function findAfterPrefix(search: SecretSearch, kind: i32, at: usize): bool {
  if (kind == SecretValue.USER_AND_PASSWORD) return findUserAndPassword(search, lookStart, at);
  if (kind == SecretValue.SQL_STRING) return findAfterIdentified(search, at - 1);
  if (!afterKeyMarker(at)) return false;
  search.list = SecretValue.KEY_LINES;
  return leaveUpTo(afterKeyMarker(at));
}

function findByLook(search: SecretSearch, at: usize): bool {
  const isFound = findLook(maskerOf(search), at, search.end);
  see(search, lookSeen);
  if (!isFound || secret.start < search.foundUpTo) return false;
  const look = structAt<Look>(maskerOf(search).looks, lookIndex);
  if (look.value && !findAfterPrefix(search, look.value, secret.end)) return false;
  const name = spanAt(look.texts, 1);
  search.nameAt = name.at;
  search.nameLength = name.length;
  search.listFrom = lookStart;
  return true;
}

/** Whether a rule applies at a place. It has then set the secret, and `listFrom` to where its name or prefix starts. */
export function findSecret(search: SecretSearch, at: usize, buckets: i32): bool {
  return (
    ((buckets & OF_NAMES) != 0 && findAfterName(search, at)) || ((buckets & OF_LOOKS) != 0 && findByLook(search, at))
  );
}

/** The scan misses a key of JSON that has an escape among its last bytes. `at` is the end of that escape. */
export function findAfterEscapedName(search: SecretSearch, at: usize): bool {
  for (const limit = at + 2; at < limit && isAmong(NAME_BYTES, byteAt(at));) at++;
  return byteAt(at) == Byte.QUOTE && findAfterName(search, at);
}

/** The next secret of the list in hand. The list ends where there is none. */
export function findNextOfList(search: SecretSearch): bool {
  const at = search.at;
  const limit = min(search.end, search.listFrom + LONGEST_LIST);
  let isFound: bool;
  if (search.list == SecretValue.COOKIES) isFound = findNextCookie(search, at);
  else if (search.list == SecretValue.KEY_LINES) isFound = findKeyLine(search, at, limit);
  else if (search.list == SecretValue.BLOCK_LINES) isFound = findBlockLine(search, at, limit);
  else if (search.list == SecretValue.SETTING) isFound = isBreak(at + 2) && findBlockLine(search, at, limit);
  else isFound = see(search, at) < limit && findNextString(search, at);
  noteIfOpen(search, search.listFrom);
  if (!isFound) search.list = SecretValue.NONE;
  return isFound;
}

/** From where on the next piece must see the text again, for a secret that lies in that piece; else the text's end. */
export function openSecretStart(search: SecretSearch): usize {
  // The key of `"name": "token", "value": "S"` may be all that has come of it, or stand on a line before the name.
  let at = search.openFrom ? search.openFrom : search.end;
  const earliest = at - min(at - search.first, REACH);
  for (let count = 0; count < 3; count++) {
    at = beforeWhiteSpace(earliest, at);
    if (at > earliest && (byteAt(at - 1) == Byte.COLON || byteAt(at - 1) == Byte.QUOTE)) at--;
  }
  if (at >= earliest + 5 && startsInAnyCase(at - 5, '"name')) return at - 5;
  return search.openFrom ? search.openFrom : search.end;
}
