// The one reading of a URL. It finds the host where a browser does, and validates nothing.
//
//   https://user@example.com:8080/a/b?q=1#top
//   |    |  |    |          |    |   |       end
//   |    |  |    host       |    |   front
//   |    |  authority       |    path
//   |    schemeEnd          hostEnd
//   start
//
// After a special scheme, the authority follows any number of slashes and backslashes, and a backslash ends it too. After any
// other, it follows two slashes, as in RFC 3986. Nearly all URLs have a short, plain host, which one look finds.

import { Byte, Cell, CellFlag, Span } from '../contract';
import { LANES, notIn } from '../simd/lanes';
import {
  afterLast,
  byteAt,
  fillSet,
  find,
  findAny,
  findFar,
  isBlank,
  isDigit,
  isLetter,
  isSpace,
  lowered,
  startsWith,
} from '../simd/scan';
import { isSurelyHost } from './bare-host';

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
  return cell.flags & CellFlag.BARE_QUERY ? start - 1 : inline.always(findFar(start, end, Byte.QUESTION, Byte.HASH));
}

export function hasQuery(start: usize, front: usize, end: usize): bool {
  return front < start || (front < end && byteAt(front) == Byte.QUESTION);
}

/** The `#` after a query that starts after `front`, or `end`. */
export function queryEnd(front: usize, end: usize): usize {
  return findFar(front + 1, end, Byte.HASH, Byte.HASH);
}

/** What follows `http://` or `https://`; 0 if the URL starts otherwise. */
export function hostOf(start: usize): usize {
  const first = load<u64>(start);
  return select(start + 8, select(start + 7, 0, (first & SEVEN_BYTES) == HTTP), first == HTTPS);
}

/** Whether a host can end here, with no port after it. */
export function endsHost(at: usize, end: usize): bool {
  const next = byteAt(at);
  return at < end ? (next | (Byte.SLASH ^ Byte.QUESTION)) == Byte.QUESTION || next == Byte.HASH : at == end;
}

/** The `:` after the scheme; 0 if there is no scheme. */
function schemeEnd(start: usize, front: usize): usize {
  const stop = findAny(start, front, Byte.COLON, Byte.SLASH, Byte.SLASH);
  return stop > start && stop < front && byteAt(stop) == Byte.COLON ? stop : 0;
}

export function startsWithSlashes(at: usize, end: usize): bool {
  return at + 2 <= end && load<u16>(at) == TWO_SLASHES;
}

function isInName(byte: i32): bool {
  return isLetter(byte) || isDigit(byte) || byte >= 0x80 || byte == Byte.DASH || byte == Byte.UNDERSCORE;
}

export function isLocalhost(start: usize, end: usize): bool {
  return end - start == 9 && (load<u64>(start) | LOWER_CASE) == LOCALHOS && (byteAt(end - 1) | 0x20) == LETTER_T;
}

/**
 * Whether a URL with no scheme and no slashes starts with a host. A word alone could as well be a heading, a folder
 * or a scheme, so the name must have a dot, be `localhost`, or have both a port and a path.
 */
export function startsWithHost(start: usize, end: usize): bool {
  let at = start;
  let isCertain = byteAt(at) == Byte.OPEN_BRACKET;
  if (isCertain) {
    at = find(at, end, Byte.CLOSE_BRACKET) + 1;
    if (at > end) return false;
  } else {
    for (; at < end && (isInName(byteAt(at)) || (at > start && byteAt(at) == Byte.DOT)); at++)
      if (byteAt(at) == Byte.DOT) isCertain = true;
    if (at == start) return false;
    if (isLocalhost(start, at)) isCertain = true;
  }
  if (at + 1 < end && byteAt(at) == Byte.COLON && isDigit(byteAt(at + 1))) {
    for (at++; at < end && isDigit(byteAt(at));) at++;
    if (at < end && byteAt(at) == Byte.SLASH) isCertain = true;
  }
  const next = byteAt(at);
  return isCertain && (isBlank(at, end) || next == Byte.SLASH || next == Byte.QUESTION || next == Byte.HASH);
}

export function isInScheme(byte: i32): bool {
  return isLetter(byte) || isDigit(byte) || byte == Byte.PLUS || byte == Byte.DASH || byte == Byte.DOT;
}

export function startsWithScheme(at: usize, end: usize): bool {
  if (!isLetter(byteAt(at))) return false;
  while (at < end && isInScheme(byteAt(at))) at++;
  return at + 3 <= end && startsWith(at, '://');
}

/** A request's target is a path even if it starts with two slashes. `start` is that of the cell's latest text. */
export function isDoubledPath(cell: Cell, start: usize, end: usize): bool {
  return (cell.flags & CellFlag.TARGET) != 0 && startsWithSlashes(start, end);
}

/** Whether the text is `http`, `https`, `ws`, `wss` or `ftp`, in any case and after any spaces. */
export function isSpecialScheme(start: usize, end: usize): bool {
  while (start < end && isSpace(byteAt(start))) start++;
  let letters: u64 = 0;
  for (let at = start; at < end && at < start + 6; at++) letters = (letters << 8) | lowered(byteAt(at));
  return (
    letters == 0x68747470 || letters == 0x6874747073 || letters == 0x7773 || letters == 0x777373 || letters == 0x667470
  );
}

export function isAnySlash(byte: i32): bool {
  return byte == Byte.SLASH || byte == Byte.BACKSLASH;
}

/** Whether what looks like a scheme, up to `colon`, is a name with a dot, and a port follows it. */
function isHostAndPort(start: usize, colon: usize, front: usize): bool {
  let at = colon + 1;
  while (at < front && isDigit(byteAt(at))) at++;
  return at > colon + 1 && (at == front || byteAt(at) == Byte.SLASH) && find(start, colon, Byte.DOT) < colon;
}

export class Url {
  start: usize = 0;
  /** It is `start` if there is no scheme. */
  schemeEnd: usize = 0;
  /** It is 0 if there is none. The host is then empty, and lies at the path. */
  authority: usize = 0;
  host: usize = 0;
  hostEnd: usize = 0;
  path: usize = 0;
  /** As `frontEnd` gives it. */
  front: usize = 0;
  end: usize = 0;
  /** The host has 1 to 32 of HOST_BYTES. */
  isPlainHost: bool = false;
}

/** The URL that was last split. */
export const url = changetype<Url>(memory.data(offsetof<Url>(), 4));

/** Splits what lies before the query. `isBare` says that it starts with its host, and `isSpecial` that a missing scheme is so. */
export function splitFront(start: usize, front: usize, isBare: bool, isSpecial: bool): void {
  let colon: usize = isBare ? 0 : schemeEnd(start, front);
  if (colon && isHostAndPort(start, colon, front)) {
    isBare = true;
    colon = 0;
  }
  if (colon) isSpecial = isSpecialScheme(start, colon);
  let at: usize = colon ? colon + 1 : start;
  const hasAuthority = isBare || startsWithSlashes(at, front) || (colon != 0 && isSpecial);
  if (hasAuthority && !isBare && !isSpecial) at += 2;
  while (hasAuthority && isSpecial && at < front && isAnySlash(byteAt(at))) at++;
  const path = hasAuthority ? findAny(at, front, Byte.SLASH, isSpecial ? Byte.BACKSLASH : Byte.SLASH, Byte.SLASH) : at;
  const host = afterLast(at, path, Byte.AT_SIGN, Byte.AT_SIGN);
  url.schemeEnd = max(start, colon);
  url.authority = hasAuthority ? at : 0;
  url.host = host;
  url.hostEnd = find(byteAt(host) == Byte.OPEN_BRACKET ? find(host, path, Byte.CLOSE_BRACKET) : host, path, Byte.COLON);
  url.path = path;
}

/** With a default scheme, more counts as a host. A link in a text is relative, whatever its first segment looks like. */
function hasBareHost(cell: Cell, start: usize, front: usize, defaultScheme: Span): bool {
  if (defaultScheme == NO_SCHEME || cell.flags & CellFlag.IN_TEXT || !startsWithHost(start, front)) return false;
  return defaultScheme.length != 0 || isSurelyHost(start, front, cell);
}

function splitOddUrl(cell: Cell, start: usize, end: usize, defaultScheme: Span): void {
  const front = (url.front = frontEnd(cell, start, end));
  url.isPlainHost = false;
  // Such a value has only a path, or not even that.
  if (
    front < start ||
    (byteAt(start) == Byte.SLASH && (cell.flags & CellFlag.TARGET || !startsWithSlashes(start, front)))
  ) {
    url.schemeEnd = url.host = url.hostEnd = url.path = start;
    url.authority = 0;
    return;
  }
  const isBare = (cell.flags & CellFlag.AUTHORITY) != 0 || hasBareHost(cell, start, front, defaultScheme);
  splitFront(start, front, isBare, isSpecialScheme(defaultScheme.at, defaultScheme.at + defaultScheme.length));
}

/** In place of a default scheme, for a caller to which a value without a scheme has no host. */
export const NO_SCHEME = changetype<Span>(memory.data(offsetof<Span>(), 4));

/** Splits a cell's latest text. `front` is sure to be set only `withFront`. */
export function splitUrl(cell: Cell, start: usize, end: usize, defaultScheme: Span, withFront: bool): void {
  const host = inline.always(hostOf(start));
  const plain = v128.load(HOST_BYTES);
  const low = i8x16.bitmask(inline.always(notIn(plain, v128.load(host))));
  const length = <usize>ctz(low | (i8x16.bitmask(inline.always(notIn(plain, v128.load(host, LANES)))) << 16));
  const stop = min(host + length, end);
  url.start = start;
  url.end = end;
  if (
    !host ||
    stop <= host ||
    cell.flags & (CellFlag.BARE_QUERY | CellFlag.AUTHORITY) ||
    !inline.always(endsHost(stop, end))
  )
    return splitOddUrl(cell, start, end, defaultScheme);
  url.schemeEnd = host - 3;
  url.authority = url.host = host;
  url.hostEnd = url.path = stop;
  url.isPlainHost = true;
  if (withFront) url.front = inline.always(findFar(stop, end, Byte.QUESTION, Byte.HASH));
}

/** The end of the port of the URL that was last split. That is its host's end if the port is empty, or the scheme's own. */
export function portEnd(defaultScheme: Span): usize {
  if (url.path <= url.hostEnd + 1) return url.hostEnd;
  let port = 0;
  for (let at = url.hostEnd + 1; at < url.path; at++)
    port = isDigit(byteAt(at)) ? min(10 * port + byteAt(at) - 0x30, 1 << 16) : 1 << 16;
  const hasScheme = url.schemeEnd > url.start;
  const end = hasScheme ? url.schemeEnd : defaultScheme.at + defaultScheme.length;
  if (!isSpecialScheme(hasScheme ? url.start : defaultScheme.at, end)) return url.path;
  // `https` and `wss` end in `s`, as `ws` does, and `ftp` has an `f` where `http` has a `t`.
  const isSecure = lowered(byteAt(end - 1)) == 0x73 && lowered(byteAt(end - 2)) != 0x77;
  return port == (isSecure ? 443 : lowered(byteAt(end - 3)) == 0x66 ? 21 : 80) ? url.hostEnd : url.path;
}
