// Small steps through text, for code that works a record or a URL at a time.

import { PERCENT } from './contract';
import { equals, LANES } from './lanes';

/** From here on, the call that `memory.copy` makes costs less than it saves. */
const LONG_COPY: usize = 512;

export function byteAt(at: usize): i32 {
  return load<u8>(at);
}

/** The address of the first of three bytes, or `end`. Fewer are looked for by naming one again. */
export function findAny(at: usize, end: usize, a: i32, b: i32, c: i32): usize {
  do {
    const bytes = v128.load(at);
    const found = i8x16.bitmask(v128.or(v128.or(equals(bytes, a), equals(bytes, b)), equals(bytes, c)));
    if (found) return min(at + ctz(found), end);
    at += LANES;
  } while (at < end);
  return end;
}

export function find(at: usize, end: usize, byte: i32): usize {
  do {
    const found = i8x16.bitmask(equals(v128.load(at), byte));
    if (found) return min(at + ctz(found), end);
    at += LANES;
  } while (at < end);
  return end;
}

/** Returns the copy's end, and writes rubbish after it. Source and target lie apart. */
export function copy(target: usize, from: usize, to: usize): usize {
  const length = to - from;
  if (length >= LONG_COPY) {
    memory.copy(target, from, length);
    return target + length;
  }
  let done: usize = 0;
  do {
    v128.store(target + done, v128.load(from + done));
    v128.store(target + done, v128.load(from + done, LANES), LANES);
    v128.store(target + done, v128.load(from + done, 2 * LANES), 2 * LANES);
    v128.store(target + done, v128.load(from + done, 3 * LANES), 3 * LANES);
    done += 4 * LANES;
  } while (done < length);
  return target + length;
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

export function isDigit(byte: i32): bool {
  return <u32>(byte - 0x30) < 10;
}

/** -1 for a byte that is no hex digit. */
export function hexValue(byte: i32): i32 {
  if (isDigit(byte)) return byte - 0x30;
  const fromA = (byte | 0x20) - 0x61;
  return <u32>fromA < 6 ? fromA + 10 : -1;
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
  return putHexPair(put(target, PERCENT), byte, 0x41);
}
