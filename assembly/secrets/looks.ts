// Finds the secrets that their look gives away: a prefix, and parts of known bytes and lengths.
import { Byte } from '../contract';
import { characterBefore } from '../formats/text/spellings';
import {
  byteAt,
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
import { Look, LookCheck, LookPart, Masker } from './contract';
import { afterKeyMarker } from './key-lines';
import { leaveUpTo, setSecret } from './secret';
import { hasDigit, hasLetter, smallLetters } from './words';

/** The scan finds a prefix at its last byte, or at the fourth if it is shorter. */
const LITERAL_BYTES: usize = 4;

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
  if ((end - at) & 3) return false;
  for (let bits = 0, count = 0; at < end && byteAt(at) != Byte.EQUALS; at++) {
    bits = (bits << 6) | sextetOf(byteAt(at));
    if ((count += 6) < 8) continue;
    const byte = (bits >> (count -= 8)) & 0xff;
    if (byte < Byte.SPACE || (byte >= Byte.DELETE && !hasColon)) return false;
    hasColon = hasColon || byte == Byte.COLON;
  }
  return hasColon;
}

/** A letter or digit before it may be the end of an escape. */
function startsWord(at: usize): bool {
  const before = characterBefore(at);
  const followsEscape = byteAt(at - 3) == Byte.PERCENT || byteAt(at - 5) == Byte.PERCENT;
  return !isAlphanumeric(byteAt(at)) || before >= 0x80 || !isAlphanumeric(before) || followsEscape;
}

function hasParts(look: Look, start: usize, at: usize, end: usize): bool {
  let part = at;
  for (let index: usize = 0; index < look.partCount; index++) {
    const shape = structAt<LookPart>(look.parts, index);
    if (shape.joint && (at >= end || byteAt(at++) != shape.joint)) return false;
    part = at;
    const limit = min(end, part + shape.most + 1);
    while (at < limit && isAmong(shape.bytes, byteAt(at))) at++;
    lookSeen = max(lookSeen, at);
    if (at - part < shape.least || at - part > shape.most) return false;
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
  return setSecret(look.keepsPrefix ? part : start, at, at);
}

/** Sets the secret whose prefix the scan has found at `at`. The marker of a private key gives an empty one, at its end. */
export function findLook(rules: Masker, at: usize, end: usize): bool {
  lookSeen = at;
  for (lookIndex = 0; lookIndex < rules.lookCount; lookIndex++) {
    const look = structAt<Look>(rules.looks, lookIndex);
    const prefix = spanAt(look.texts, 0);
    lookStart = at + 1 - max(prefix.length, LITERAL_BYTES);
    if (
      byteAt(lookStart) != byteAt(prefix.at) ||
      !isSame(lookStart, prefix.at, prefix.length) ||
      !startsWord(lookStart)
    )
      continue;
    const after = lookStart + prefix.length;
    if (
      look.check != LookCheck.PRIVATE_KEY
        ? hasParts(look, lookStart, after, end)
        : afterKeyMarker(after) != 0 && leaveUpTo(afterKeyMarker(after))
    )
      return true;
  }
  return false;
}
