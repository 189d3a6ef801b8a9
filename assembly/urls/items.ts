// Finds an item of a URL, as it is written. `get`, `filter`, `count` and `unique` all have their items from here.

import {
  AT_SIGN,
  AUTHORITY,
  BACKSLASH,
  BARE_QUERY,
  Cell,
  CLOSE_BRACKET,
  COLON,
  DOT,
  GET_DOMAIN,
  GET_EXTENSION,
  GET_FRAGMENT,
  GET_NAMES,
  GET_PARAM,
  GET_PATH,
  GET_PORT,
  GET_QUERY,
  GET_ROUTE,
  GET_SCHEME,
  GET_URL,
  Getting,
  Item,
  OPEN_BRACKET,
  SEMICOLON,
  SLASH,
  Table,
} from '../contract';
import { reserve } from '../simd/room';
import { afterLast, byteAt, find, findFar, isDigit, putLowered, spanAt } from '../simd/scan';
import { domainStart } from './domain';
import { nameMatches, readName } from './names';
import { endsQuery, nextPairOf, pairEnd } from './pairs';
import {
  frontEnd,
  hasQuery,
  isDoubledPath,
  isWebScheme,
  queryEnd,
  schemeEnd,
  startsWithHost,
  startsWithSlashes,
} from './split';

// The item that was last found.
export let from: usize = 0;
export let to: usize = 0;

export function found(start: usize, end: usize): void {
  from = start;
  to = end;
}

function findParam(item: Item, at: usize, end: usize, scratch: usize, ignoresCase: bool): void {
  const wanted = item.name;
  const firsts = v128.load(item.firstBytes);
  while (!endsQuery((at = inline.always(nextPairOf(firsts, at, end))), end)) {
    const stop = inline.always(pairEnd(at, end));
    const nameEnd = inline.always(readName(at, stop, scratch, ignoresCase));
    if (stop > at && inline.always(nameMatches(wanted, 1))) return found(min(nameEnd + 1, stop), stop);
    if (endsQuery(stop, end)) return;
    at = stop + 1;
  }
}

function findInAuthority(kind: i32, host: usize, end: usize): void {
  for (let sign: usize; (sign = inline.always(find(host, end, AT_SIGN))) < end;) host = sign + 1;
  const colon = inline.always(find(byteAt(host) == OPEN_BRACKET ? find(host, end, CLOSE_BRACKET) : host, end, COLON));
  if (kind != GET_PORT) found(host, colon);
  else found(min(colon + 1, end), end);
}

/** Whether what looks like a scheme, up to `colon`, is a name with a dot, and a port follows it. */
function isHostAndPort(start: usize, colon: usize, front: usize): bool {
  let at = colon + 1;
  while (at < front && isDigit(byteAt(at))) at++;
  return at > colon + 1 && (at == front || byteAt(at) == SLASH) && find(start, colon, DOT) < colon;
}

function findInFront(getting: Getting, kind: i32, cell: Cell, front: usize): void {
  const start = cell.value;
  const defaultScheme = spanAt(getting.defaultScheme, 0);
  let colon = inline.always(schemeEnd(start, front));
  const isBare =
    (cell.flags & AUTHORITY) != 0 ||
    (colon != 0 && isDigit(byteAt(colon + 1)) && isHostAndPort(start, colon, front)) ||
    (defaultScheme.length != 0 && startsWithHost(start, front));
  if (isBare) colon = 0;
  const rest = colon ? colon + 1 : start;
  const hasAuthority = isBare || (startsWithSlashes(rest, front) && !isDoubledPath(cell, start, front));
  const authority = isBare ? start : rest + 2;
  const scheme = colon ? start : defaultScheme.at;
  const afterScheme = colon ? colon : scheme + defaultScheme.length;
  // A browser takes a backslash for a slash.
  const slash = inline.always(isWebScheme(scheme, afterScheme)) ? BACKSLASH : SLASH;
  const path = hasAuthority ? inline.always(findFar(authority, front, SLASH, slash)) : rest;
  if (kind == GET_PATH || kind == GET_ROUTE || kind == GET_EXTENSION) found(path, front);
  else if (kind != GET_SCHEME) {
    if (hasAuthority) inline.always(findInAuthority(kind, authority, path));
  } else if (colon || hasAuthority) found(scheme, afterScheme);
}

/** For a list, it finds the query. `scratch` may be where output goes next. */
export function findItem(getting: Getting, item: Item, cell: Cell, scratch: usize): void {
  const kind = item.kind;
  const start = cell.value;
  const end = start + cell.length;
  found(start, kind == GET_URL ? end : start);
  if (kind == GET_URL) return;
  const front = inline.always(frontEnd(cell, start, end));
  if (kind != GET_QUERY && kind != GET_FRAGMENT && kind != GET_PARAM && kind < GET_NAMES) {
    if (!(cell.flags & BARE_QUERY)) findInFront(getting, kind, cell, front);
    if (kind == GET_EXTENSION) narrowToFile();
    if (kind == GET_DOMAIN) narrowToDomain(changetype<Table>(getting.suffixes), scratch);
    return;
  }
  const isQuery = hasQuery(start, front, end);
  if (kind == GET_PARAM) {
    const ignoresCase = getting.ignoresCase != 0;
    if (isQuery) inline.always(findParam(item, front + 1, end, scratch, ignoresCase));
    return;
  }
  const hash = isQuery ? queryEnd(front, end) : front;
  if (kind == GET_FRAGMENT) found(min(hash + 1, end), end);
  else if (isQuery) found(front + 1, hash);
}

/** Narrows a path to its last segment, up to any `;`. */
function narrowToFile(): void {
  const segment = afterLast(from, to, SLASH, SLASH);
  found(segment, find(segment, to, SEMICOLON));
}

function narrowToDomain(suffixes: Table, scratch: usize): void {
  while (to > from && byteAt(to - 1) == DOT) to--;
  reserve(scratch, to - from);
  from += domainStart(suffixes, scratch, putLowered(scratch, from, to)) - scratch;
}
