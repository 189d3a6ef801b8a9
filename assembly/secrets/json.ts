// What a member of JSON holds, beside a string: a number, a version, or an array of a HAR file.
import { Byte } from '../contract';
import { afterBackslashes } from '../formats/text/spellings';
import {
  byteAt,
  fillSet,
  find,
  findInSet,
  findOutside,
  isAmong,
  isDigit,
  isLetter,
  isSame,
  startsWith,
} from '../simd/scan';
import { NAME_BYTES } from '../urls/names';
import { LONGEST_LIST } from './contract';
import { afterAnyLineEnd, afterWhiteSpace } from './patterns';
import { afterQuote } from './quotes';
import { leaveUpTo, secret, SecretSearch, see, setSecret } from './secret';
import { hasDigit, isOneOf } from './words';

const NUMBER_BYTES = fillSet(memory.data(16, 16), '0123456789+-.eE');
const RANGE_SIGNS = fillSet(memory.data(16, 16), '^~<>=v|- ');
const WILD_PARTS = fillSet(memory.data(16, 16), 'xX*');
const VERSION_STOPS = fillSet(memory.data(16, 16), '"\'\\&(\r\n');
const LONGEST_VERSION: usize = 96;
const LONGEST_PRERELEASE: usize = 24;

/** It gets the quotes of its name. */
export function findNumber(search: SecretSearch, start: usize): bool {
  const end = see(search, findOutside(start, v128.load(NUMBER_BYTES)));
  const hasPlainQuote = byteAt(afterBackslashes(search.nameAt + search.nameLength)) == Byte.QUOTE;
  if (!hasPlainQuote || !isDigit(byteAt(start + <usize>(byteAt(start) == Byte.DASH))) || isLetter(byteAt(end)))
    return false;
  setSecret(start, end, end);
  secret.needsQuotes = true;
  return true;
}

/** The end of `1`, `1.x` or `1.2.3-beta.1`; 0 if there is none. */
function afterVersion(at: usize): usize {
  let parts = 0;
  do {
    const start = at + <usize>(parts > 0);
    for (at = start; isDigit(byteAt(at));) at++;
    if (at == start && isAmong(WILD_PARTS, byteAt(at))) at++;
    if (at == start || at - start > 3) return 0;
  } while (++parts < 3 && byteAt(at) == Byte.DOT);
  const end = parts == 3 && byteAt(at) == Byte.DASH ? findOutside(at, v128.load(NAME_BYTES)) : at;
  return end - at <= LONGEST_PRERELEASE ? end : 0;
}

/** One of a package manager's words, or a range. A number alone could as well be a PIN. */
function isVersion(start: usize, end: usize): bool {
  const colon = find(start, end, Byte.COLON);
  if (colon < end) return isOneOf('npm workspace catalog file link ', start, colon);
  if (isOneOf('latest next * ', start, end)) return true;
  let at = start;
  while (at && at < end) at = isAmong(RANGE_SIGNS, byteAt(at)) ? at + 1 : afterVersion(at);
  return at == end && hasDigit(start, end) && (find(start, end, Byte.DOT) < end || byteAt(start) > 0x39);
}

/** Passes over a version, as a package manager has it after a package's name. pnpm adds further ones in brackets. */
export function passVersion(search: SecretSearch, quote: usize): bool {
  const start = afterQuote(quote);
  const end = see(search, findInSet(start, min(search.end, start + LONGEST_VERSION), v128.load(VERSION_STOPS)));
  const isWhole =
    start > quote
      ? afterQuote(end) - end == start - quote && isSame(quote, end, start - quote)
      : afterAnyLineEnd(end) > end || byteAt(end) == Byte.OPEN_PARENTHESIS;
  return isWhole && isVersion(start, end) && leaveUpTo(end);
}

/** The end of the array of objects after the key that ends at `at`; 0 if there is none. Only `params` has other uses. */
export function afterHarArray(search: SecretSearch, key: usize, at: usize): usize {
  at = afterWhiteSpace(search, at);
  if (byteAt(at) != Byte.COLON || byteAt((at = afterWhiteSpace(search, at + 1))) != Byte.OPEN_BRACKET) return 0;
  if (startsWith(key, '"params')) {
    const brace = afterWhiteSpace(search, at + 1);
    const first = see(search, byteAt(brace) == Byte.OPEN_BRACE ? afterWhiteSpace(search, brace + 1) + 1 : 0);
    if (!first || !startsWith(first, 'name"')) return 0;
  }
  const limit = min(search.end, key + LONGEST_LIST);
  for (let isInString = false; at < limit && (isInString || byteAt(at) != Byte.CLOSE_BRACKET); at++) {
    if (byteAt(at) == Byte.QUOTE) isInString = !isInString;
    at += <usize>(byteAt(at) == Byte.BACKSLASH);
  }
  return see(search, at);
}
