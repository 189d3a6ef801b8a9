// One spelling for a path or a query, as RFC 3986 has it in 6.2.2: `/café`, `/caf%c3%a9` and `/caf%C3%A9` are the last.
import { Byte } from '../contract';
import { byteAt, copy, fillSet, findOutside, hexPair, hexValue, isAmong, put, putEscape } from '../simd/scan';

const UNRESERVED = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz-._~';
const UNRESERVED_BYTES = fillSet(memory.data(16, 16), UNRESERVED);
// What the URL Standard leaves raw in each, but for the `%`.
export const PLAIN_IN_PATHS = fillSet(fillSet(memory.data(16, 16), UNRESERVED), "!$&'()*+,/:;=@[\\]^|");
export const PLAIN_IN_QUERIES = fillSet(fillSet(memory.data(16, 16), UNRESERVED), '!$&()*+,/:;=?@[\\]^|`{}');

export function putCanonical(target: usize, at: usize, end: usize, plain: usize): usize {
  const first = target;
  while (at < end) {
    const stop = min(inline.always(findOutside(at, v128.load(plain))), end);
    target = inline.always(copy(target, at, stop));
    if (stop == end) break;
    const escaped = byteAt(stop) == Byte.PERCENT && stop + 2 < end ? hexPair(stop + 1) : -1;
    // A digit must not make an escape of a `%` that was none.
    const followsPercent =
      target > first && (byteAt(target - 1) == Byte.PERCENT || byteAt(max(first, target - 2)) == Byte.PERCENT);
    const isRaw = escaped < 0 ? byteAt(stop) == Byte.PERCENT : isAmong(UNRESERVED_BYTES, escaped);
    const byte = escaped < 0 ? byteAt(stop) : escaped;
    target = isRaw && !(followsPercent && hexValue(byte) >= 0) ? put(target, byte) : putEscape(target, byte);
    at = stop + (escaped < 0 ? 1 : 3);
  }
  return target;
}
