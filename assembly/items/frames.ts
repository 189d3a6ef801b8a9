// For `count`, each row is put in a frame: its length and its hash in a word each, and its bytes without their LF. Any thread can
// do that at any time, while only one at a time can add rows to the table.

import { Byte } from '../contract';
import { reserve } from '../simd/room';
import { copyWords, findFar } from '../simd/scan';
import { hashOf } from '../tables/hash';

export const ROW_HEAD: usize = 8;

/** Fills in the head of a frame whose row has been written. Returns `end`. */
export function closeFrame(frame: usize, end: usize, key: usize): usize {
  store<usize>(frame, end - frame - ROW_HEAD);
  store<u32>(frame, inline.always(hashOf(key, frame + ROW_HEAD, end)), 4);
  return end;
}

/** For rows that were written as lines. Returns the frames' end. */
export function frameRows(at: usize, end: usize, target: usize, key: usize): usize {
  while (at < end) {
    const length = inline.always(findFar(at, end, Byte.LF, Byte.LF)) - at;
    inline.always(reserve(target, ROW_HEAD + length));
    inline.always(copyWords(target + ROW_HEAD, at, length));
    target = closeFrame(target, target + ROW_HEAD + length, key);
    at += length + 1;
  }
  return target;
}
