// Recognises URLs whose scheme, host and path the URL Standard's parser would keep, so that all it does to them is to escape
// some bytes. Nearly all real ones are so. It is cautious: whatever it is not sure of, or parsers disagree on, is deferred to
// the platform's own.
//
//   https://  www.example.com  /a/b?q=1#top
//   exactly   lower case, no   only bytes that every part escapes or none does, and no segment
//             port, no number  that starts with a dot

import { encodeShort, prepareEncode } from '../../coding/encode';
import { Byte, Cell, CellFlag } from '../../contract';
import { cellAt, isUrl, setResult } from '../../formats/cell';
import { LONGEST_HOST } from '../../items/contract';
import { each, equals, isIn, LANES, nibbleBits, nibbleMask, notIn, notInWith } from '../../simd/lanes';
import { byteAt, copy, fillSet, find, hexPair, isLetter, put } from '../../simd/scan';
import { endsHost, HOST_BYTES, hostOf, startsWithHost, startsWithSlashes } from '../../urls/split';

/** What no part escapes, in any version of the standard. */
export const NEVER_ESCAPED = fillSet(
  memory.data(16, 16),
  '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz-._~!#$%&()*+,/:;=?@[]',
);
/** What every part escapes, beside all that is not ASCII. */
const ALWAYS_ESCAPED = fillSet(memory.data(16, 16), ' "<>');

/** As it loads. */
const DASHES_AFTER_XN: u16 = 0x2d2d;
const LETTER_X = 0x78;
const LETTER_N = 0x6e;
const DIGIT_2 = 0x32;
const LETTER_E = 0x65;

/** The host's end if it is a plain name, and else 0. */
function afterPlainHost(host: usize, urlEnd: usize): usize {
  const hostBytes = v128.load(HOST_BYTES);
  let at = host;
  let lastDot = host - 1;
  let others: u32;
  do {
    const bytes = v128.load(at);
    others = i8x16.bitmask(inline.always(notIn(hostBytes, bytes)));
    const within = (others - 1) & ~others;
    const dots = i8x16.bitmask(equals(bytes, Byte.DOT)) & within;
    // Punycode has to be validated.
    let punycode = i8x16.bitmask(v128.and(equals(bytes, LETTER_X), equals(v128.load(at, 1), LETTER_N))) & within;
    for (; punycode; punycode &= punycode - 1) if (load<u16>(at + ctz(punycode), 2) == DASHES_AFTER_XN) return 0;
    lastDot = select(at + 31 - clz(dots), lastDot, dots != 0);
    at += LANES;
  } while (!others);
  const end = at - LANES + ctz(others);
  // A host whose last label is a number is an IPv4 address.
  return endsHost(end, urlEnd) && end - host <= <usize>LONGEST_HOST && isLetter(byteAt(lastDot + 1)) ? end : 0;
}

/** Whether the URL that `plainPath` last took has bytes to escape. */
export let needsEscapes = false;

function isPlainRest(at: usize, end: usize): bool {
  const never = v128.load(NEVER_ESCAPED);
  const either = v128.or(never, v128.load(ALWAYS_ESCAPED));
  const nibble = nibbleMask();
  const bits = nibbleBits();
  let doubts: u32 = 0;
  let others: u32 = 0;
  for (; at < end; at += LANES) {
    const bytes = v128.load(at);
    const next = v128.load(at, 1);
    const escapedDot = v128.and(
      v128.and(equals(next, Byte.PERCENT), equals(v128.load(at, 2), DIGIT_2)),
      equals(v128.or(v128.load(at, 3), each(0x20)), LETTER_E),
    );
    const dotted = v128.and(equals(bytes, Byte.SLASH), v128.or(equals(next, Byte.DOT), escapedDot));
    const unsure = v128.andnot(inline.always(notInWith(either, bytes, nibble, bits)), bytes);
    const within = (1 << min(end - at, LANES)) - 1;
    doubts |= i8x16.bitmask(v128.or(unsure, dotted)) & within;
    others |= i8x16.bitmask(inline.always(notInWith(never, bytes, nibble, bits))) & within;
  }
  needsEscapes = others != 0;
  // The parser trims a URL.
  return !doubts && byteAt(end - 1) != Byte.SPACE;
}

/** Where the path of such a URL starts, or would; 0 for any other. */
export function plainPath(cell: Cell): usize {
  const start = cell.value;
  const end = start + cell.length;
  const host = inline.always(hostOf(start));
  const path =
    host && !(cell.flags & (CellFlag.BACKSLASHED | CellFlag.BARE_QUERY)) ? inline.always(afterPlainHost(host, end)) : 0;
  return path && inline.always(isPlainRest(path, end)) ? path : 0;
}

/** Whether every escape has upper-case digits, and stands for a byte that is not unreserved. */
function isCanonical(at: usize, end: usize, unreserved: v128): bool {
  for (; (at = inline.always(find(at, end, Byte.PERCENT))) < end; at++) {
    const byte = hexPair(at + 1);
    if (byte < 0 || at + 2 >= end || byteAt(at + 1) > 0x46 || byteAt(at + 2) > 0x46 || isIn(unreserved, byte))
      return false;
  }
  return true;
}

/** `unreserved` is a set, or 0 unless escapes are to be canonical. Returns the results' end. */
export function normalizeCells(cells: usize, count: usize, target: usize, unreserved: usize): usize {
  prepareEncode(v128.load(NEVER_ESCAPED), 0, 1);
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    if (!isUrl(cell) || cell.flags & CellFlag.TEMPLATE) continue;
    const start = cell.value;
    const end = start + cell.length;
    const path = inline.always(plainPath(cell));
    const hasPath = path < end && byteAt(path) == Byte.SLASH;
    if (!path || (unreserved && !isCanonical(path, end, v128.load(unreserved)))) cell.flags |= CellFlag.DEFERRED;
    else if (needsEscapes || !hasPath) {
      const rest = put(inline.always(copy(target, start, path)), Byte.SLASH);
      target = setResult(cell, target, encodeShort(path + <usize>hasPath, end, rest, 0));
    }
  }
  return target;
}

/** Whether a cell's value lacks a scheme, and starts with a host or with two slashes. */
export function lacksScheme(cell: Cell): bool {
  const end = cell.value + cell.length;
  return startsWithSlashes(cell.value, end) || (!(cell.flags & CellFlag.IN_TEXT) && startsWithHost(cell.value, end));
}
