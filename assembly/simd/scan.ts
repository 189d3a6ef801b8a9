// Small steps through text, for code that works a record or a URL at a time.
//
// Such code spends its time on mispredicted branches, one for each search whose length varies. So a search that
// usually goes far takes wide steps, and mostly ends in its first.

import { Byte, Span } from '../contract';
import { CASE_BIT, each, firstLanes, LANES, nibbleBits, nibbleMask, notIn, notInWith, SMALL_A } from './lanes';
import { reserve } from './room';
import { copyWord, WORD, wordOf } from './words';

/** From here on, the call that `memory.copy` makes costs less than it saves. */
const LONG_COPY: usize = 512;

export function byteAt(at: usize): i32 {
  return load<u8>(at);
}

/** The address of the first of three bytes, or `end`. Fewer are looked for by naming one again. */
export function findAny(at: usize, end: usize, a: i32, b: i32, c: i32): usize {
  const first = each(a);
  const second = each(b);
  const third = each(c);
  do {
    const bytes = v128.load(at);
    const found = i8x16.bitmask(
      v128.or(v128.or(i8x16.eq(bytes, first), i8x16.eq(bytes, second)), i8x16.eq(bytes, third)),
    );
    if (found) return min(at + ctz(found), end);
    at += LANES;
  } while (at < end);
  return end;
}

export function find(at: usize, end: usize, byte: i32): usize {
  const wanted = each(byte);
  do {
    const found = i8x16.bitmask(i8x16.eq(v128.load(at), wanted));
    if (found) return min(at + ctz(found), end);
    at += LANES;
  } while (at < end);
  return end;
}

function eitherOf(at: usize, a: v128, b: v128): v128 {
  return v128.or(i8x16.eq(v128.load(at), a), i8x16.eq(v128.load(at), b));
}

/** The first of two bytes, or `end`, in steps of a word. */
export function findFar(at: usize, end: usize, a: i32, b: i32): usize {
  const first = each(a);
  const second = each(b);
  do {
    const found = inline.always(
      wordOf(
        eitherOf(at, first, second),
        eitherOf(at + LANES, first, second),
        eitherOf(at + 2 * LANES, first, second),
        eitherOf(at + 3 * LANES, first, second),
      ),
    );
    if (found) return min(at + <usize>ctz(found), end);
    at += WORD;
  } while (at < end);
  return end;
}

function atMost(at: usize, most: v128): v128 {
  return i8x16.eq(i8x16.min_u(v128.load(at), most), v128.load(at));
}

export function wordAtMost(at: usize, most: v128): u64 {
  return inline.always(
    wordOf(atMost(at, most), atMost(at + LANES, most), atMost(at + 2 * LANES, most), atMost(at + 3 * LANES, most)),
  );
}

/** The first tab, CR or LF, in steps of two words. The caller sees to it that there is one. */
export function findBreak(at: usize): usize {
  const most = each(Byte.CR);
  let byte: i32;
  do {
    const near = inline.always(wordAtMost(at, most));
    const far = inline.always(wordAtMost(at + WORD, most));
    const passed = <usize>(ctz(near) + select<u64>(0, ctz(far), near != 0));
    at += passed;
    byte = byteAt(at);
    // Another control.
    if (byte != Byte.LF && passed < 2 * WORD && byte != Byte.CR && byte != Byte.TAB) at++;
  } while (byte != Byte.LF && byte != Byte.CR && byte != Byte.TAB);
  return at;
}

/** Returns the copy's end, and writes rubbish after it. Source and target lie apart. It reserves its own room. */
export function copy(target: usize, from: usize, to: usize): usize {
  const length = to - from;
  inline.always(reserve(target, length));
  if (length >= LONG_COPY) memory.copy(target, from, length);
  else inline.always(copyWords(target, from, length));
  return target + length;
}

/** The same into room that is there. On shared memory, `memory.copy` is slow at any length. */
export function copyWords(target: usize, from: usize, length: usize): void {
  let done: usize = 0;
  do {
    inline.always(copyWord(target + done, from + done));
    done += WORD;
  } while (done < length);
}

export function isSame(a: usize, b: usize, length: usize): bool {
  let same: usize = 0;
  let run: usize;
  do {
    run = ctz(~i8x16.bitmask(i8x16.eq(v128.load(a + same), v128.load(b + same))));
    same += run;
  } while (same < length && run == LANES);
  return same >= length;
}

export function put(target: usize, byte: i32): usize {
  store<u8>(target, byte);
  return target + 1;
}

/** Writes an ASCII literal, and rubbish after it. Its characters take two bytes each. */
export function putText(target: usize, text: string): usize {
  const units = changetype<usize>(text);
  // `text.length` cannot be inlined. Its size in bytes stands before it.
  const length = load<usize>(units - 4) >> 1;
  let done: usize = 0;
  do v128.store(target + done, i8x16.narrow_i16x8_u(v128.load(units + 2 * done), v128.load(units + 2 * done, LANES)));
  while ((done += LANES) < length);
  return target + length;
}

export function isLineEnd(byte: i32): bool {
  return byte == Byte.LF || byte == Byte.CR;
}

export function afterLineEnd(at: usize): usize {
  return at + 1 + <usize>(load<u16>(at) == ((Byte.LF << 8) | Byte.CR));
}

export function isSpace(byte: i32): bool {
  return byte == Byte.SPACE || byte == Byte.TAB;
}

export function isBlank(at: usize, end: usize): bool {
  while (at < end && isSpace(byteAt(at))) at++;
  return at == end;
}

export function isDigit(byte: i32): bool {
  return <u32>(byte - 0x30) < 10;
}

/** -1 for a byte that is no hex digit. */
export function hexValue(byte: i32): i32 {
  const fromA = (byte | CASE_BIT) - SMALL_A;
  // Without a branch, since digits and letters come in no order.
  return (((byte - 0x2f) * <i32>isDigit(byte)) | ((fromA + 11) * <i32>(<u32>fromA < 6))) - 1;
}

/** The byte that the two digits at `at` stand for; negative if they are none. */
export function hexPair(at: usize): i32 {
  return (hexValue(byteAt(at)) << 4) | hexValue(byteAt(at + 1));
}

/** `letter` is the digit for ten: `A` or `a`. */
export function putHexPair(target: usize, byte: i32, letter: i32): usize {
  const high = byte >> 4;
  const low = byte & 15;
  return put(put(target, high < 10 ? 0x30 + high : letter + high - 10), low < 10 ? 0x30 + low : letter + low - 10);
}

export function putEscape(target: usize, byte: i32): usize {
  return putHexPair(put(target, Byte.PERCENT), byte, 0x41);
}

/** In decimal digits. */
export function putNumber(target: usize, number: u64): usize {
  return put(number < 10 ? target : putNumber(target, number / 10), 0x30 + <i32>(number % 10));
}

export function isLetter(byte: i32): bool {
  return <u32>((byte | CASE_BIT) - SMALL_A) < 26;
}

export function isAlphanumeric(byte: i32): bool {
  return isLetter(byte) || isDigit(byte);
}

export function isCapital(byte: i32): bool {
  return <u32>(byte - (SMALL_A - CASE_BIT)) < 26;
}

export function lowered(byte: i32): i32 {
  return isCapital(byte) ? byte | CASE_BIT : byte;
}

function loweredLanes(bytes: v128): v128 {
  const isCapital = i8x16.lt_u(i8x16.sub(bytes, each(SMALL_A - CASE_BIT)), each(26));
  return v128.or(bytes, v128.and(isCapital, each(CASE_BIT)));
}

/** Copies in lower case, into room that is there, and writes rubbish after that. */
export function putLowered(target: usize, from: usize, to: usize): usize {
  let done: usize = 0;
  do {
    v128.store(target + done, inline.always(loweredLanes(v128.load(from + done))));
  } while ((done += LANES) < to - from);
  return target + (to - from);
}

export function lowerInPlace(at: usize, end: usize): void {
  for (; at < end; at += LANES) {
    const bytes = v128.load(at);
    v128.store(at, v128.bitselect(inline.always(loweredLanes(bytes)), bytes, firstLanes(end - at)));
  }
}

/** Whether the bytes from `at` on are those of an ASCII literal. */
export function startsWith(at: usize, text: string): bool {
  for (let index = 0; index < text.length; index++) if (byteAt(at + index) != text.charCodeAt(index)) return false;
  return true;
}

/** The same in any case, for a literal in lower case. */
export function startsInAnyCase(at: usize, text: string): bool {
  for (let index = 0; index < text.length; index++)
    if (lowered(byteAt(at + index)) != text.charCodeAt(index)) return false;
  return true;
}

/** One of the structs that lie in a row from `first` on. */
export function structAt<Struct>(first: usize, index: usize): Struct {
  return changetype<Struct>(first + index * offsetof<Struct>());
}

export function spanAt(spans: usize, index: usize): Span {
  return structAt<Span>(spans, index);
}

export function putSpan(target: usize, span: Span): usize {
  return copy(target, span.at, span.at + span.length);
}

/** Makes the set at an address, as lanes.ts has them, that of the characters of an ASCII literal. */
export function fillSet(set: usize, members: string): usize {
  for (let index = 0; index < members.length; index++) addToSet(set, members.charCodeAt(index));
  return set;
}

/** For one character, which may be beyond ASCII. `set` is the address of a set. */
export function isAmong(set: usize, point: i32): bool {
  return <u32>point < 0x80 && ((byteAt(set + (point & 15)) >> (point >> 4)) & 1) != 0;
}

/** Whether the bytes before `at` are those of an ASCII literal. */
export function endsWith(at: usize, text: string): bool {
  return startsWith(at - text.length, text);
}

/** The start of the run of bytes in the set that ends at `end`, or `start`. */
export function runBefore(start: usize, end: usize, set: v128): usize {
  for (; end > start; end -= LANES) {
    const others = i8x16.bitmask(inline.always(notIn(set, v128.load(end - LANES))));
    if (others) return max(start, end + LANES - clz(others));
  }
  return start;
}

/** The first byte that is in the set, or `end`. */
export function findInSet(at: usize, end: usize, set: v128): usize {
  do {
    const low = i8x16.bitmask(inline.always(notIn(set, v128.load(at))));
    const found = ~(low | (i8x16.bitmask(inline.always(notIn(set, v128.load(at, LANES)))) << 16));
    if (found) return min(at + ctz(found), end);
    at += 2 * LANES;
  } while (at < end);
  return end;
}

/** The first byte that is not in the set, in steps of a word. The caller sees to it that there is one. */
export function findOutside(at: usize, set: v128): usize {
  const mask = nibbleMask();
  const bits = nibbleBits();
  let found: u64;
  do {
    found = inline.always(
      wordOf(
        notInWith(set, v128.load(at), mask, bits),
        notInWith(set, v128.load(at, LANES), mask, bits),
        notInWith(set, v128.load(at, 2 * LANES), mask, bits),
        notInWith(set, v128.load(at, 3 * LANES), mask, bits),
      ),
    );
    at += WORD;
  } while (!found);
  return at - WORD + <usize>ctz(found);
}

/** The address after the last of two bytes, or `start`. */
export function afterLast(start: usize, end: usize, a: i32, b: i32): usize {
  for (; end >= start + LANES; end -= LANES) {
    const found = i8x16.bitmask(inline.always(eitherOf(end - LANES, each(a), each(b))));
    if (found) return end + LANES - clz(found);
  }
  while (end > start && byteAt(end - 1) != a && byteAt(end - 1) != b) end--;
  return end;
}

export function addToSet(set: usize, byte: i32): void {
  const lane = set + (byte & 15);
  store<u8>(lane, byteAt(lane) | (1 << (byte >> 4)));
}
