// Finds the secrets that their look gives away: a prefix, and parts of known bytes and lengths.
import { Byte } from '../contract';
import { characterBefore } from '../formats/text/spellings';
import {
  byteAt,
  endsWith,
  find,
  isAlphanumeric,
  isAmong,
  isCapital,
  isDigit,
  isLetter,
  isSame,
  spanAt,
  structAt,
} from '../simd/scan';
import { DEEPEST_NESTING } from '../urls/contract';
import { after, readNested } from '../urls/nesting';
import { Look, LookCheck, LookPart, Masker } from './contract';
import { leaveUpTo, secret, setSecret } from './secret';
import { hasDigit, hasLetter, smallLetters } from './words';

// What `findLook` last found: which look it is, and where its prefix starts. And how far it has looked, in any case.
export let lookIndex: usize = 0;
export let lookStart: usize = 0;
export let lookSeen: usize = 0;

function sextetOf(byte: i32): i32 {
  if (isLetter(byte)) return isCapital(byte) ? byte - 0x41 : byte - 0x61 + 26;
  return isDigit(byte) ? byte - 0x30 + 52 : byte == Byte.PLUS ? 62 : 63;
}

/** Whether it is Base64 of ASCII text with a colon in it, as RFC 7617 has `user:password`. Bytes of UTF-8 may follow the colon. */
function isUserAndPassword(at: usize, end: usize): bool {
  let hasColon = false;
  let length = 0;
  for (let bits = 0, count = 0; at < end; at = after, length++) {
    const sign = readNested(at, end, DEEPEST_NESTING);
    if (sign == Byte.EQUALS) continue;
    bits = (bits << 6) | sextetOf(sign);
    if ((count += 6) < 8) continue;
    const byte = (bits >> (count -= 8)) & 0xff;
    if (byte < Byte.SPACE || (byte >= Byte.DELETE && !hasColon)) return false;
    hasColon = hasColon || byte == Byte.COLON;
  }
  return hasColon && !(length & 3);
}

/** A letter or digit before it may be the end of an escape. */
function startsWord(at: usize): bool {
  const before = characterBefore(at);
  let percent = at - 3;
  while (at - percent < 3 + 2 * DEEPEST_NESTING && endsWith(percent + 1, '25')) percent -= 2;
  const followsEscape = byteAt(percent) == Byte.PERCENT;
  return !isAlphanumeric(byteAt(at)) || before >= 0x80 || !isAlphanumeric(before) || followsEscape;
}

function hasParts(look: Look, start: usize, at: usize, end: usize): bool {
  let part = at;
  for (let index: usize = 0; index < look.partCount; index++) {
    const shape = structAt<LookPart>(look.parts, index);
    if (shape.joint && (at >= end || readNested(at, end, DEEPEST_NESTING) != shape.joint)) return false;
    part = at = shape.joint ? after : at;
    let count: usize = 0;
    for (; at < end && count <= shape.most && isAmong(shape.bytes, readNested(at, end, look.level)); count++)
      at = after;
    lookSeen = max(lookSeen, at);
    if (count < shape.least || count > shape.most) return false;
  }
  // A full stop is the sentence's.
  while (at > part && byteAt(at - 1) == Byte.DOT) at--;
  const padding = find(part, at, Byte.EQUALS);
  const isMixed =
    hasDigit(part, padding) &&
    hasLetter(part, padding) &&
    padding + 2 - part >= structAt<LookPart>(look.parts, 0).least;
  if (look.check == LookCheck.DIGIT_AND_LETTER && !isMixed) return false;
  if (look.check == LookCheck.CAPITALS && smallLetters(part, at)) return false;
  if (look.check == LookCheck.USER_AND_PASSWORD && !isUserAndPassword(part, at)) return false;
  setSecret(look.keepsPrefix ? part : start, at, at);
  secret.level = look.level;
  return true;
}

/** Sets the secret whose prefix the scan has found at `at`. A look that has no parts gives an empty one, at its prefix's end. */
export function findLook(rules: Masker, at: usize, end: usize): bool {
  lookSeen = at;
  const bytes = rules.lookBytes;
  const bytesEnd = bytes + rules.lookCount;
  for (let next = bytes; (next = find(next, bytesEnd, byteAt(at - 1))) < bytesEnd; next++) {
    lookIndex = next - bytes;
    const look = structAt<Look>(rules.looks, lookIndex);
    const prefix = spanAt(look.texts, 0);
    lookStart = at + 1 - look.reach;
    if (
      byteAt(lookStart) != byteAt(prefix.at) ||
      !isSame(lookStart, prefix.at, prefix.length) ||
      !startsWord(lookStart)
    )
      continue;
    const prefixEnd = lookStart + prefix.length;
    if (look.value ? leaveUpTo(prefixEnd) : hasParts(look, lookStart, prefixEnd, end)) return true;
  }
  return false;
}
