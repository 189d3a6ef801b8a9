// Whether a value without a scheme starts with a host, as `example.com/a` does and `index.html` does not.
import { Byte, Cell } from '../contract';
import { hasResult } from '../simd/callbacks';
import { afterLast, byteAt, fillSet, find, findAny, findOutside, isDigit } from '../simd/scan';
import { isLocalhost } from './split';

/** The callback that tells whether a last label is listed. */
let suffixTest = 0;
/** The short labels that it has been asked of, each as a word with the answer in its highest bit. */
const KNOWN_LABELS = memory.data(8 * 256, 8);
const IS_LISTED: u64 = 1 << 63;

export function prepareBareHosts(callback: i32): void {
  suffixTest = callback;
}

function isListed(at: usize, end: usize, cell: Cell): bool {
  const isShort = end - at < 8;
  const label = isShort ? load<u64>(at) & (((<u64>1) << (8 * (end - at))) - 1) : 0;
  const slot = KNOWN_LABELS + 8 * <usize>((label * 0x9e3779b97f4a7c15) >> 56);
  if (!isShort || (load<u64>(slot) & ~IS_LISTED) != label)
    store<u64>(slot, label | (hasResult(suffixTest, at, end, cell) ? IS_LISTED : 0));
  return (load<u64>(slot) & IS_LISTED) != 0;
}

/** Whether a host is four numbers between dots. With `isUsual`, they must be as browsers write them. */
export function isAddress(at: usize, end: usize, isUsual: bool): bool {
  let count = 0;
  for (; at < end; at++, count++) {
    const start = at;
    let number = 0;
    for (; at < end && isDigit(byteAt(at)); at++) number = min(10 * number + byteAt(at) - 0x30, 256);
    if (at == start || (at < end && byteAt(at) != Byte.DOT)) return false;
    if (isUsual && (number > 255 || (byteAt(start) == 0x30 && at > start + 1))) return false;
  }
  return count == 4;
}

const IN_BRACKETS = fillSet(memory.data(16, 16), '0123456789abcdefABCDEF:.');

/** For a value that `startsWithHost`. */
export function isSurelyHost(start: usize, front: usize, cell: Cell): bool {
  if (byteAt(start) == Byte.OPEN_BRACKET) {
    const close = findOutside(start + 1, v128.load(IN_BRACKETS));
    return byteAt(close) == Byte.CLOSE_BRACKET && find(find(start, close, Byte.COLON) + 1, close, Byte.COLON) < close;
  }
  let end = findAny(start, front, Byte.SLASH, Byte.COLON, Byte.COLON);
  end -= <usize>(byteAt(end - 1) == Byte.DOT);
  const label = afterLast(start, end, Byte.DOT, Byte.DOT);
  if (label == start) return isLocalhost(start, end);
  return isDigit(byteAt(label)) ? isAddress(start, end, false) : label < end && isListed(label, end, cell);
}
