// Recognises URLs that the URL Standard's parser would write just as they are. Nearly all real ones are so.
// It is cautious: whatever it is not sure of, or parsers disagree on, is deferred to the platform's own.
//
//   https://  www.example.com  /a/b?q=1#top
//   exactly   lower case, no   only bytes that no part escapes, and no segment
//             port, no number  that starts with a dot

import { BACKSLASHED, BARE_QUERY, Cell, DEFERRED, DOT, LONGEST_HOST, Normalizing, PERCENT, SLASH } from '../contract';
import { each, equals, isIn, LANES, notIn } from '../lanes';
import { cellAt, isUrl } from '../records/cell';
import { byteAt, find, hexPair, isLetter } from '../scan';
import { startsWithHost, startsWithSlashes } from './split';

// As they load.
const HTTPS: u64 = 0x2f2f3a7370747468;
const HTTP: u64 = 0x002f2f3a70747468;
const SEVEN_BYTES: u64 = 0x00ffffffffffffff;
const DASHES_AFTER_XN: u16 = 0x2d2d;
const LETTER_X = 0x78;
const LETTER_N = 0x6e;
const DIGIT_2 = 0x32;
const LETTER_E = 0x65;

/** The path's start if the host is a plain name, and else 0. */
function afterPlainHost(host: usize, hostBytes: v128): usize {
  let at = host;
  let lastDot = host - 1;
  let others: u32;
  do {
    const bytes = v128.load(at);
    others = i8x16.bitmask(inline.always(notIn(hostBytes, bytes)));
    const within = (others - 1) & ~others;
    const dots = i8x16.bitmask(equals(bytes, DOT)) & within;
    // Punycode has to be validated.
    let punycode = i8x16.bitmask(v128.and(equals(bytes, LETTER_X), equals(v128.load(at, 1), LETTER_N))) & within;
    for (; punycode; punycode &= punycode - 1) if (load<u16>(at + ctz(punycode), 2) == DASHES_AFTER_XN) return 0;
    lastDot = select(at + 31 - clz(dots), lastDot, dots != 0);
    at += LANES;
  } while (!others);
  const end = at - LANES + ctz(others);
  // A host whose last label is a number is an IPv4 address.
  return byteAt(end) == SLASH && end - host <= <usize>LONGEST_HOST && isLetter(byteAt(lastDot + 1)) ? end : 0;
}

function isPlainRest(at: usize, end: usize, restBytes: v128): bool {
  let doubts: u32;
  do {
    const bytes = v128.load(at);
    const next = v128.load(at, 1);
    const escapedDot = v128.and(
      v128.and(equals(next, PERCENT), equals(v128.load(at, 2), DIGIT_2)),
      equals(v128.or(v128.load(at, 3), each(0x20)), LETTER_E),
    );
    const dotted = v128.and(equals(bytes, SLASH), v128.or(equals(next, DOT), escapedDot));
    doubts = i8x16.bitmask(v128.or(inline.always(notIn(restBytes, bytes)), dotted));
    at += LANES;
  } while (!doubts && at < end);
  return !doubts || at - LANES + ctz(doubts) >= end;
}

/** Whether every escape has upper-case digits, and stands for a byte that is not unreserved. */
function isCanonical(at: usize, end: usize, unreserved: v128): bool {
  for (; (at = inline.always(find(at, end, PERCENT))) < end; at++) {
    const byte = hexPair(at + 1);
    if (byte < 0 || byteAt(at + 1) > 0x46 || byteAt(at + 2) > 0x46 || isIn(unreserved, byte)) return false;
  }
  return true;
}

export function deferAbnormal(cells: usize, count: usize, target: usize, sets: Normalizing): usize {
  const hostBytes = v128.load(sets.hostBytes);
  const restBytes = v128.load(sets.restBytes);
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    if (!isUrl(cell)) continue;
    const start = cell.value;
    const end = start + cell.length;
    const first = load<u64>(start);
    const schemeLength: usize = first == HTTPS ? 8 : (first & SEVEN_BYTES) == HTTP ? 7 : 0;
    const path =
      schemeLength && !(cell.flags & (BACKSLASHED | BARE_QUERY))
        ? inline.always(afterPlainHost(start + schemeLength, hostBytes))
        : 0;
    const isNormal = path != 0 && path < end && inline.always(isPlainRest(path, end, restBytes));
    if (!isNormal || (sets.unreserved && !isCanonical(path, end, v128.load(sets.unreserved)))) cell.flags |= DEFERRED;
  }
  return target;
}

/** Whether a cell's value lacks a scheme, and starts with a host or with two slashes. */
export function lacksScheme(cell: Cell): bool {
  const end = cell.value + cell.length;
  return startsWithSlashes(cell.value, end) || startsWithHost(cell.value, end);
}
