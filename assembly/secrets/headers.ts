// The values of the headers `Authorization` and `Cookie`, of which only parts are masked.
import { Byte } from '../contract';
import { isBreak } from '../formats/text/breaks';
import { characterEnd, readCharacter } from '../formats/text/spellings';
import { byteAt, fillSet, find, findOutside, isCapital } from '../simd/scan';
import { NAME_BYTES } from '../urls/names';
import { findPair } from './pairs';
import { afterBlanks } from './patterns';
import { findQuoted, Quoting, valueStart } from './quotes';
import { isMask, leaveUpTo, maskerOf, secret, SecretSearch, see, setSecret } from './secret';
import { hasDigit, isNoSecret, isOneOf, isPlaceholder, isRandomWord, trimmed, wordEnd } from './words';

// The schemes of IANA's registry, and those that GitHub, Discord, Elastic, Splunk and Okta document.
const SCHEMES = 'basic bearer negotiate ntlm dpop token bot apikey api-key splunk ssws jwt ';
const SCHEMES_WITH_PARAMETERS = 'digest oauth aws4-hmac-sha256 aws4-ecdsa-p256-sha256 ';
const TOKEN_STOPS = fillSet(memory.data(16, 16), ',;)]');
const COOKIE_STOPS = fillSet(memory.data(16, 16), ';');
const PARAMETER_STOPS = fillSet(memory.data(16, 16), ',)]=');
const COOKIE_NAME_STOPS = fillSet(memory.data(16, 16), ';,=');

/** Java and Go write each header's values as a list. */
export function afterListStart(at: usize): usize {
  return at + <usize>(byteAt(at) == Byte.OPEN_BRACKET);
}

/** The end of `a=b, c="d e"`. What follows a last comma is no part of it unless it is a pair too. */
function parametersEnd(search: SecretSearch, at: usize): usize {
  let end = wordEnd(search, at, PARAMETER_STOPS);
  for (let sign = end; byteAt(sign) == Byte.EQUALS;) {
    const quoting = findQuoted(search, sign + 1, false);
    end = quoting == Quoting.CLOSED ? secret.next : wordEnd(search, sign + 1, PARAMETER_STOPS);
    const name = byteAt(end) == Byte.COMMA ? afterBlanks(end + 1) : end;
    sign = see(search, findOutside(name, v128.load(NAME_BYTES)));
    if (isBreak(end)) break;
  }
  return trimmed(at, end);
}

/** What follows the scheme. After a colon, any word that starts with a capital is a scheme if a random one follows it. */
export function findCredentials(search: SecretSearch, at: usize): bool {
  const followsColon = byteAt(at - 1) != Byte.EQUALS;
  const scheme = afterListStart(at);
  const schemeEnd = see(search, findOutside(scheme, v128.load(NAME_BYTES)));
  const start = see(search, afterBlanks(schemeEnd));
  if (schemeEnd == scheme || start == schemeEnd) return false;
  const hasParameters = isOneOf(SCHEMES_WITH_PARAMETERS, scheme, schemeEnd);
  const isKnown = hasParameters || isOneOf(SCHEMES, scheme, schemeEnd);
  if (isKnown && findQuoted(search, start, false) == Quoting.CLOSED && byteAt(start) != Byte.BACKTICK)
    return !isPlaceholder(secret.start, secret.end) || leaveUpTo(secret.next);
  const stop = wordEnd(search, start, TOKEN_STOPS);
  const end =
    hasParameters && find(start, stop, Byte.EQUALS) < stop ? parametersEnd(search, start) : trimmed(start, stop);
  if (isKnown) return isNoSecret(start, end) ? leaveUpTo(start) : setSecret(start, end, end);
  const mayBeScheme =
    followsColon &&
    !isMask(maskerOf(search), scheme, schemeEnd, 0) &&
    isCapital(byteAt(scheme)) &&
    !hasDigit(scheme, schemeEnd);
  return mayBeScheme && isRandomWord(start, end) && setSecret(start, end, end);
}

/** The value of the cookie whose name starts at `name`. */
export function findCookie(search: SecretSearch, name: usize): bool {
  const sign = wordEnd(search, name, COOKIE_NAME_STOPS);
  if (readCharacter(sign) != Byte.EQUALS) return false;
  const afterSign = characterEnd;
  let start = afterSign;
  const quoting = findQuoted(search, start, false);
  if (quoting == Quoting.UNCLOSED) start = valueStart;
  if (quoting != Quoting.CLOSED) {
    const stop = wordEnd(search, start, COOKIE_STOPS);
    const end = byteAt(stop) == Byte.SEMICOLON ? stop : trimmed(start, stop);
    setSecret(start, end, end);
  }
  const next = secret.next;
  // A cookie that has a secret's name loses any value, as every such pair does.
  return !isPlaceholder(secret.start, secret.end) || findPair(search, sign, afterSign, 0) || leaveUpTo(next);
}

export function findNextCookie(search: SecretSearch, at: usize): bool {
  return byteAt(at) == Byte.SEMICOLON && findCookie(search, afterBlanks(at + 1));
}

/** Other rules would take more of these than the rule for cookies has. */
export function passMaskedCookies(search: SecretSearch, at: usize): bool {
  while (findNextCookie(search, at) && isMask(maskerOf(search), secret.start, secret.end, 0)) at = secret.next;
  return leaveUpTo(at);
}
