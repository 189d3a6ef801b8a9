// Splits one URL as RFC 3986 appendix B does, and as parts.ts does for many at once. Nothing is validated.
//
//   https://user@example.com:8080/a/b?q=1#top
//        |  |                    |   |   hash
//        |  authority            path question
//        schemeEnd

import {
  BARE_QUERY,
  Cell,
  CLOSE_BRACKET,
  COLON,
  DASH,
  DOT,
  HASH,
  OPEN_BRACKET,
  PLUS,
  QUESTION,
  SLASH,
  TARGET,
  UNDERSCORE,
} from '../contract';
import { byteAt, fillSet, find, findAny, findFar, isBlank, isDigit, isLetter, startsWith } from '../simd/scan';

/** Those of nearly all real hosts. */
export const HOST_BYTES = fillSet(memory.data(16, 16), 'abcdefghijklmnopqrstuvwxyz0123456789-._');

// As they load.
export const TWO_SLASHES: u16 = 0x2f2f;
export const HTTPS: u64 = 0x2f2f3a7370747468;
const HTTP: u64 = 0x002f2f3a70747468;
const SEVEN_BYTES: u64 = 0x00ffffffffffffff;
/** As its first eight letters load. */
const LOCALHOS: u64 = 0x736f686c61636f6c;
const LETTER_T = 0x74;
const LOWER_CASE: u64 = 0x2020202020202020;

/** The `?` of a URL, or its `#` or its end if one of those comes first. A bare query has it just before its start. */
export function frontEnd(cell: Cell, start: usize, end: usize): usize {
  return cell.flags & BARE_QUERY ? start - 1 : inline.always(findFar(start, end, QUESTION, HASH));
}

export function hasQuery(start: usize, front: usize, end: usize): bool {
  return front < start || (front < end && byteAt(front) == QUESTION);
}

/** The `#` after a query that starts after `front`, or `end`. */
export function queryEnd(front: usize, end: usize): usize {
  return findFar(front + 1, end, HASH, HASH);
}

/** What follows `http://` or `https://`; 0 if the URL starts otherwise. */
export function hostOf(start: usize): usize {
  const first = load<u64>(start);
  return select(start + 8, select(start + 7, 0, (first & SEVEN_BYTES) == HTTP), first == HTTPS);
}

/** Whether a host can end here, with no port after it. */
export function endsHost(at: usize, end: usize): bool {
  const next = byteAt(at);
  return at < end ? (next | (SLASH ^ QUESTION)) == QUESTION || next == HASH : at == end;
}

/** The `:` after the scheme; 0 if there is no scheme. */
export function schemeEnd(start: usize, front: usize): usize {
  const stop = inline.always(findAny(start, front, COLON, SLASH, SLASH));
  return stop > start && stop < front && byteAt(stop) == COLON ? stop : 0;
}

export function startsWithSlashes(at: usize, end: usize): bool {
  return at + 2 <= end && load<u16>(at) == TWO_SLASHES;
}

function isInName(byte: i32): bool {
  return isLetter(byte) || isDigit(byte) || byte >= 0x80 || byte == DASH || byte == UNDERSCORE;
}

function isLocalhost(start: usize, end: usize): bool {
  return end - start == 9 && (load<u64>(start) | LOWER_CASE) == LOCALHOS && (byteAt(end - 1) | 0x20) == LETTER_T;
}

/**
 * Whether a URL with no scheme and no slashes starts with a host. A word alone could as well be a heading, a folder
 * or a scheme, so the name must have a dot, be `localhost`, or have both a port and a path.
 */
export function startsWithHost(start: usize, end: usize): bool {
  let at = start;
  let isCertain = byteAt(at) == OPEN_BRACKET;
  if (isCertain) {
    at = find(at, end, CLOSE_BRACKET) + 1;
    if (at > end) return false;
  } else {
    for (; at < end && (isInName(byteAt(at)) || (at > start && byteAt(at) == DOT)); at++)
      if (byteAt(at) == DOT) isCertain = true;
    if (at == start) return false;
    if (isLocalhost(start, at)) isCertain = true;
  }
  if (at + 1 < end && byteAt(at) == COLON && isDigit(byteAt(at + 1))) {
    for (at++; at < end && isDigit(byteAt(at));) at++;
    if (at < end && byteAt(at) == SLASH) isCertain = true;
  }
  const next = byteAt(at);
  return isCertain && (isBlank(at, end) || next == SLASH || next == QUESTION || next == HASH);
}

function isInScheme(byte: i32): bool {
  return isLetter(byte) || isDigit(byte) || byte == PLUS || byte == DASH || byte == DOT;
}

export function startsWithScheme(at: usize, end: usize): bool {
  if (!isLetter(byteAt(at))) return false;
  while (at < end && isInScheme(byteAt(at))) at++;
  return at + 3 <= end && startsWith(at, '://');
}

/** A request's target is a path even if it starts with two slashes. `start` is that of the cell's latest text. */
export function isDoubledPath(cell: Cell, start: usize, end: usize): bool {
  return (cell.flags & TARGET) != 0 && startsWithSlashes(start, end);
}

/** Whether the text is `http` or `https`, in any case. */
export function isWebScheme(start: usize, end: usize): bool {
  const length = end - start;
  const differences = (load<u64>(start) | LOWER_CASE) ^ HTTPS;
  return (length == 4 || length == 5) && differences << (64 - 8 * <u64>length) == 0;
}
