// The passwords of a login as curl, a `.netrc` file and SQL have them.
import { Byte } from '../contract';
import { knownStart, REACH } from '../formats/text/breaks';
import { afterBackslashes, characterBefore } from '../formats/text/spellings';
import { byteAt, endsWith, find, isSame, startsInAnyCase } from '../simd/scan';
import { startsWithSlashes } from '../urls/split';
import { endsLine, lineWordEnd } from './lines';
import { LONGEST_NAME } from './names';
import { afterBlanks, beforeBlanks, startsLine } from './patterns';
import { findQuoted, Quoting } from './quotes';
import { secret, SecretSearch, setSecret } from './secret';
import { hasDigit, hasLetter, isNoSecret, isOneOf, isPlaceholder, NO_STOPS, wordEnd } from './words';

const NO_USERS = 'a and by or the using via with your ';
const NETRC_KEYWORDS = 'machine default account macdef login ';

/** Whether a word in lower case stands before a place, in any case and on its line. */
function followsOnLine(search: SecretSearch, place: usize, word: string): bool {
  const start = knownStart(search.first, place);
  for (let at = start ? start : place - REACH; at < place; at++) if (startsInAnyCase(at, word)) return true;
  return false;
}

/** Other programs take `-u` and `--user` too, for a user and a group. */
export function findUserAndPassword(search: SecretSearch, flag: usize, at: usize): bool {
  const isShort = byteAt(flag + 1) != Byte.DASH;
  if (characterBefore(flag) > Byte.SPACE || (isShort && !startsLine(flag) && !followsOnLine(search, flag, 'curl')))
    return false;
  if (findQuoted(search, at, true) != Quoting.CLOSED) {
    const stop = wordEnd(search, at, NO_STOPS);
    setSecret(at, stop, stop);
  }
  const user = secret.start;
  const end = secret.end;
  const password = find(user, end, Byte.COLON) + 1;
  if (password >= end || startsWithSlashes(password, end) || isPlaceholder(password, end)) return false;
  const isGroup =
    !hasLetter(user, end) || (password - 1 - user == end - password && isSame(user, password, end - password));
  secret.start = password;
  return !isGroup || followsOnLine(search, flag, 'curl');
}

export function findSqlString(search: SecretSearch, at: usize): bool {
  const isQuoted = byteAt(afterBackslashes(at)) == Byte.APOSTROPHE && findQuoted(search, at, false) == Quoting.CLOSED;
  return isQuoted && !isPlaceholder(secret.start, secret.end);
}

export function findAfterIdentified(search: SecretSearch, quote: usize): bool {
  return followsOnLine(search, quote, 'identified') && findSqlString(search, quote);
}

function followsLogin(name: usize): bool {
  const userEnd = beforeBlanks(name);
  let user = userEnd;
  while (userEnd - user < LONGEST_NAME && byteAt(user - 1) > Byte.SPACE) user--;
  return userEnd < name && endsWith(beforeBlanks(user), 'login') && !isOneOf(NO_USERS, user, userEnd);
}

/** `login ann password S`, or `password S` alone on a line. */
export function findNetrcWord(search: SecretSearch, start: usize): bool {
  const name = search.nameAt;
  const isAlone = startsLine(name);
  if (!isAlone && !followsLogin(name)) return false;
  if (findQuoted(search, start, true) == Quoting.CLOSED) return !isPlaceholder(secret.start, secret.end);
  const end = isAlone ? lineWordEnd(search, start) : wordEnd(search, start, NO_STOPS);
  const next = afterBlanks(end);
  const isLast = next == end || endsLine(search, end) || isOneOf(NETRC_KEYWORDS, next, wordEnd(search, next, NO_STOPS));
  const isSure = isAlone
    ? hasDigit(start, end) && endsLine(search, end)
    : isLast || hasDigit(start, end) || followsOnLine(search, name, 'machine');
  return isSure && !isNoSecret(start, end) && setSecret(start, end, end);
}
