// Reads UTF-8: a character at a time, and runs of ASCII a block at a time.

import { NOT_FOUND } from '../contract';
import { each, LANES, zeros } from '../simd/lanes';
import { WORD } from '../simd/words';

export const INVALID: u32 = 0xffffffff;

/** The code point of the non-ASCII character that starts with these four bytes, or INVALID. */
export function codePointOf(bytes: u32): u32 {
  const second = (bytes >> 8) & 0x3f;
  const third = (bytes >> 16) & 0x3f;
  // 1110xxxx 10xxxxxx 10xxxxxx, neither overlong nor a surrogate
  if ((bytes & 0xc0c0f0) == 0x8080e0) {
    const point = ((bytes & 0x0f) << 12) | (second << 6) | third;
    return point < 0x800 || (point & 0xf800) == 0xd800 ? INVALID : point;
  }
  // 110xxxxx 10xxxxxx
  if ((bytes & 0xc0e0) == 0x80c0) {
    const point = ((bytes & 0x1f) << 6) | second;
    return point < 0x80 ? INVALID : point;
  }
  // 11110xxx 10xxxxxx 10xxxxxx 10xxxxxx
  if ((bytes & 0xc0c0c0f8) == 0x808080f0) {
    const point = ((bytes & 0x07) << 18) | (second << 12) | (third << 6) | ((bytes >> 24) & 0x3f);
    return point < 0x10000 || point > 0x10ffff ? INVALID : point;
  }
  return INVALID;
}

export function isContinuation(byte: i32): bool {
  return (byte & 0xc0) == 0x80;
}

export function sizeOf(point: u32): usize {
  if (point < 0x800) return 2;
  return point < 0x10000 ? 3 : 4;
}

/** How many bytes at the start of the block are ASCII. */
function asciiLanes(bytes: v128): usize {
  return ctz(i8x16.bitmask(bytes) | (1 << LANES));
}

export function asciiLength(source: usize, length: usize): usize {
  for (let read: usize = 0; read < length; read += LANES) {
    const bytes = v128.load(source + read);
    if (i8x16.bitmask(bytes)) return min(length, read + asciiLanes(bytes));
  }
  return length;
}

/** The lanes that are out of place, given the three bytes before each. As signed bytes, 80 to BF are the lowest. */
function misfitsAt(at: usize): v128 {
  const bytes = v128.load(at);
  const before = v128.load(at - 1);
  const isThirdOrFourth = v128.or(
    i8x16.sub_sat_u(v128.load(at - 2), each(0xdf)),
    i8x16.sub_sat_u(v128.load(at - 3), each(0xef)),
  );
  const startsCharacter = i8x16.eq(v128.or(i8x16.sub_sat_u(before, each(0xbf)), isThirdOrFourth), zeros());
  const misplaced = v128.xor(startsCharacter, i8x16.gt_s(bytes, each(0xbf)));
  const neverUsed = v128.or(i8x16.eq(v128.and(bytes, each(0xfe)), each(0xc0)), i8x16.sub_sat_u(bytes, each(0xf4)));
  // After E0 and F0 a low byte is overlong. After ED a high one is a surrogate, and after F4 it is beyond Unicode.
  const ofThree = i8x16.eq(before, v128.bitselect(each(0xed), each(0xe0), i8x16.gt_s(bytes, each(0x9f))));
  const ofFour = i8x16.eq(before, v128.bitselect(each(0xf4), each(0xf0), i8x16.gt_s(bytes, each(0x8f))));
  return v128.or(v128.or(misplaced, neverUsed), v128.or(ofThree, ofFour));
}

/** Skips valid text a word at a time, up to one that is all ASCII. It starts and ends at the start of a character. */
function skipValidWords(start: usize, end: usize): usize {
  let at = start;
  for (let any = each(0x80); at + WORD <= end && i8x16.bitmask(any); at += WORD) {
    let misfits = (any = zeros());
    for (let block = at; block < at + WORD; block += LANES) {
      misfits = v128.or(misfits, inline.always(misfitsAt(block)));
      any = v128.or(any, v128.load(block));
    }
    if (v128.any_true(misfits)) break;
  }
  while (at > start && (load<u8>(--at) & 0xc0) == 0x80);
  return at;
}

/** The index of the first byte that starts no whole, valid character; `length` if there is none. */
export function validUtf8Length(source: usize, length: usize): usize {
  let read: usize = 0;
  while (read < length) {
    if (load<i8>(source + read) >= 0) {
      read += asciiLength(source + read, length - read);
      continue;
    }
    const point = inline.always(codePointOf(load<u32>(source + read)));
    if (point == INVALID || read + sizeOf(point) > length) return read;
    read += sizeOf(point);
    // Where scripts are mixed, a branch for each character is mispredicted.
    if (read >= 3 && read + WORD <= length) read = skipValidWords(source + read, source + length) - source;
  }
  return length;
}

/** Converts to UTF-16LE. Returns the bytes written, or NOT_FOUND if the text is not UTF-8. */
export function toUtf16(source: usize, length: usize, target: usize): i32 {
  const end = source + length;
  let out = target;
  while (source < end) {
    if (load<i8>(source) >= 0) {
      const bytes = v128.load(source);
      v128.store(out, i16x8.extend_low_i8x16_u(bytes));
      v128.store(out, i16x8.extend_high_i8x16_u(bytes), LANES);
      const count = min(asciiLanes(bytes), end - source);
      source += count;
      out += 2 * count;
      continue;
    }
    const point = inline.always(codePointOf(load<u32>(source)));
    if (point == INVALID) return NOT_FOUND;
    if (point < 0x10000) {
      store<u16>(out, point);
      out += 2;
    } else {
      store<u16>(out, 0xd800 + ((point - 0x10000) >> 10));
      store<u16>(out, 0xdc00 + (point & 0x3ff), 2);
      out += 4;
    }
    source += sizeOf(point);
  }
  return source == end ? <i32>(out - target) : NOT_FOUND;
}

/** Writes a code point, and returns its end. */
export function putUtf8(target: usize, point: i32): usize {
  if (point < 0x80) {
    store<u8>(target, point);
    return target + 1;
  }
  const size = sizeOf(point);
  for (let index = size - 1; index > 0; index--, point >>= 6) store<u8>(target + index, 0x80 | (point & 0x3f));
  // The first byte has as many leading ones as the character has bytes.
  store<u8>(target, (0xf00 >> (<i32>size)) | point);
  return target + size;
}
