// The names of a query's pairs, which count as they are once form-decoded.

import { Byte, NOT_FOUND } from '../contract';
import { reserve } from '../simd/room';
import { byteAt, fillSet, findAny, hexPair, isSame, lowered, put, putLowered, spanAt, structAt } from '../simd/scan';
import { ChosenPairs, IN_URLS_ONLY, KEEP, Rule } from './contract';
import { candidateRules, nextRule } from './name-sieve';

/** Those of the name in a `name=value` that is no pair of a query. */
export const NAME_BYTES = fillSet(
  memory.data(16, 16),
  '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_.-',
);

/** What `nameByte` last read: one byte, or an escape's three. */
export let step: usize = 1;

/** The decoded byte at `at`. */
export function nameByte(at: usize, end: usize): i32 {
  const byte = byteAt(at);
  const decoded = byte == Byte.PERCENT && at + 2 < end ? hexPair(at + 1) : -1;
  step = decoded < 0 ? 1 : 3;
  if (decoded >= 0) return decoded;
  return byte == Byte.PLUS ? Byte.SPACE : byte;
}

// What `readName` last read.
export let name: usize = 0;
export let nameLength: usize = 0;

export function setName(start: usize, end: usize): void {
  name = start;
  nameLength = end - start;
}

/**
 * Decodes the name of the pair from `at` to `end`, and returns its end as it is written. If need be it is
 * written to `scratch`, which may be where output goes next. With `lowers` it is lowercased.
 */
export function readName(at: usize, end: usize, scratch: usize, lowers: bool): usize {
  const plainEnd = inline.always(findAny(at, end, Byte.EQUALS, Byte.PERCENT, Byte.PLUS));
  setName(at, plainEnd);
  const isPlain = plainEnd == end || byteAt(plainEnd) == Byte.EQUALS;
  if (isPlain && !lowers) return plainEnd;
  reserve(scratch, end - at);
  if (isPlain) {
    setName(scratch, inline.always(putLowered(scratch, at, plainEnd)));
    return plainEnd;
  }
  let target = scratch;
  for (; at < end && byteAt(at) != Byte.EQUALS; at += step) {
    const byte = nameByte(at, end);
    target = put(target, lowers ? lowered(byte) : byte);
  }
  setName(scratch, target);
  return at;
}

/**
 * Whether the name is the `count` texts in order, with anything between them. Each is taken at its first place, which
 * leaves the most for the rest, so nothing is ever tried twice.
 */
function fitsPattern(texts: usize, count: usize): bool {
  const first = spanAt(texts, 0);
  const last = spanAt(texts, count - 1);
  if (first.length + last.length > nameLength) return false;
  const end = name + nameLength - last.length;
  if (!isSame(first.at, name, first.length) || !isSame(last.at, end, last.length)) return false;
  let at = name + first.length;
  for (let index: usize = 1; index + 1 < count; index++) {
    const text = spanAt(texts, index);
    while (at + text.length <= end && !isSame(text.at, at, text.length)) at++;
    at += text.length;
    if (at > end) return false;
  }
  return true;
}

/** One text is an exact name. */
export function nameMatches(texts: usize, count: usize): bool {
  const first = spanAt(texts, 0).at;
  const length = spanAt(texts, 0).length;
  // Most patterns are a start and a star.
  if (count > 2 || (count == 2 && spanAt(texts, 1).length)) return fitsPattern(texts, count);
  return (count == 2 ? length <= nameLength : length == nameLength) && inline.always(isSame(first, name, length));
}

/** The kind of the first rule for the name that was last read, or NOT_FOUND. `isInUrl` says that it is that of a URL's pair. */
export function ruleFor(chosen: ChosenPairs, isInUrl: bool): i32 {
  const sieve = chosen.sieve;
  const candidates = inline.always(candidateRules(sieve, name, name + nameLength));
  for (let index: usize = 0; candidates && (index = nextRule(candidates, index)) < chosen.ruleCount; index++) {
    const rule = structAt<Rule>(chosen.rules, index);
    if ((isInUrl || rule.kind != IN_URLS_ONLY) && nameMatches(rule.texts, rule.textCount)) return rule.kind;
  }
  return NOT_FOUND;
}

export function isChosen(chosen: ChosenPairs, isInUrl: bool): bool {
  const kind = ruleFor(chosen, isInUrl);
  return kind != NOT_FOUND && kind != KEEP;
}

/** What ends the value of a `name=value` that is no pair of a query. */
export const PAIR_ENDS = fillSet(memory.data(16, 16), '#&;,|');

/** What is only `=` is the padding of Base64, or a comparison. */
export function hasValue(at: usize, end: usize): bool {
  while (at < end && byteAt(at) == Byte.EQUALS) at++;
  return at < end;
}
