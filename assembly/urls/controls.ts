// No item has a control in it, so that none can break a row or act on a terminal. U+0080 to U+009F are controls too.

import { DELETE, SPACE } from '../contract';
import { reserveEach } from '../simd/room';
import { byteAt, put, putEscape } from '../simd/scan';

/** The first byte of those characters. */
export const C1_LEAD = 0xc2;

function controlLength(at: usize, end: usize): usize {
  const byte = byteAt(at);
  if (byte == C1_LEAD) return at + 1 < end && (byteAt(at + 1) & 0xe0) == 0x80 ? 2 : 0;
  return <usize>(byte < SPACE || byte == DELETE);
}

/** Copies a text with its controls escaped, from the one that is `least` on. */
export function putWithoutControls(target: usize, at: usize, end: usize, least: i32): usize {
  reserveEach(target, end - at, 3);
  while (at < end) {
    const stop = at + (byteAt(at) < least ? 0 : controlLength(at, end));
    if (stop == at) target = put(target, byteAt(at++));
    while (at < stop) target = putEscape(target, byteAt(at++));
  }
  return target;
}
