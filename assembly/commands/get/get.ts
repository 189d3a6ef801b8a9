// Writes a row of items for each record.
//
// For speed:
// - A plain host or parameter takes a short way: plain-items.ts.
// - Where all items are decoded alike, whole rows are, so that nothing branches on whether an item has an escape.

import { decodeValue, hasFailed } from '../../coding/value';
import {
  AT_SIGN,
  AUTHORITY,
  BACKSLASH,
  BARE_QUERY,
  Cell,
  CLOSE_BRACKET,
  COLON,
  DEFERRED,
  DELETE,
  DOT,
  GET_FRAGMENT,
  GET_HOST,
  GET_PARAM,
  GET_PATH,
  GET_PORT,
  GET_QUERY,
  GET_URL,
  Getting,
  Item,
  LF,
  OPEN_BRACKET,
  Pass,
  PERCENT,
  PLUS,
  SLASH,
  SPACE,
  TAB,
} from '../../contract';
import { cellAt, isUrl } from '../../formats/cell';
import { each, equals, LANES } from '../../simd/lanes';
import { reserve, reserveEach } from '../../simd/room';
import { byteAt, find, findFar, isDigit, lowered, put, putEscape, spanAt, structAt } from '../../simd/scan';
import { prepareSqueeze } from '../../simd/squeeze';
import { nameMatches, readName } from '../../urls/names';
import { endsQuery, nextPairOf, pairEnd, prepareSeparators } from '../../urls/pairs';
import {
  frontEnd,
  hasQuery,
  isDoubledPath,
  isWebScheme,
  queryEnd,
  schemeEnd,
  startsWithHost,
  startsWithSlashes,
} from '../../urls/split';
import { putPlainHost, putPlainParam } from './plain-items';

// The item that was last found.
let from: usize = 0;
let to: usize = 0;

function found(start: usize, end: usize): void {
  from = start;
  to = end;
}

function findParam(item: Item, at: usize, end: usize, scratch: usize): void {
  const wanted = item.name;
  const firsts = v128.load(item.firstBytes);
  while (!endsQuery((at = inline.always(nextPairOf(firsts, at, end))), end)) {
    const stop = inline.always(pairEnd(at, end));
    const nameEnd = inline.always(readName(at, stop, scratch, false));
    if (stop > at && inline.always(nameMatches(wanted, 1))) return found(min(nameEnd + 1, stop), stop);
    if (endsQuery(stop, end)) return;
    at = stop + 1;
  }
}

function findInAuthority(kind: i32, host: usize, end: usize): void {
  for (let sign: usize; (sign = inline.always(find(host, end, AT_SIGN))) < end;) host = sign + 1;
  const colon = inline.always(find(byteAt(host) == OPEN_BRACKET ? find(host, end, CLOSE_BRACKET) : host, end, COLON));
  if (kind == GET_HOST) found(host, colon);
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
  if (kind == GET_PATH) found(path, front);
  else if (kind == GET_HOST || kind == GET_PORT) {
    if (hasAuthority) inline.always(findInAuthority(kind, authority, path));
  } else if (colon || hasAuthority) found(scheme, afterScheme);
}

function findItem(getting: Getting, item: Item, cell: Cell, scratch: usize): void {
  const kind = item.kind;
  const start = cell.value;
  const end = start + cell.length;
  found(start, kind == GET_URL ? end : start);
  if (kind == GET_URL) return;
  const front = inline.always(frontEnd(cell, start, end));
  if (kind != GET_QUERY && kind != GET_FRAGMENT && kind != GET_PARAM) {
    if (!(cell.flags & BARE_QUERY)) findInFront(getting, kind, cell, front);
    return;
  }
  const isQuery = hasQuery(start, front, end);
  if (kind == GET_PARAM) {
    if (isQuery) inline.always(findParam(item, front + 1, end, scratch));
    return;
  }
  const hash = isQuery ? queryEnd(front, end) : front;
  if (kind == GET_FRAGMENT) found(min(hash + 1, end), end);
  else if (isQuery) found(front + 1, hash);
}

// What `copyItem` last found in what it copied.
let hadControl = false;
let hadEscape = false;

function controlsIn(bytes: v128): u32 {
  return i8x16.bitmask(v128.or(i8x16.eq(i8x16.min_u(bytes, each(SPACE - 1)), bytes), equals(bytes, DELETE)));
}

function escapesIn(bytes: v128): u32 {
  return i8x16.bitmask(v128.or(equals(bytes, PERCENT), equals(bytes, PLUS)));
}

/** Two blocks at a time, so that most take one step. */
function copyItem(target: usize, at: usize, end: usize): usize {
  const length = end - at;
  let controls: u32 = 0;
  let escapes: u32 = 0;
  let done: usize = 0;
  do {
    const low = v128.load(at + done);
    const high = v128.load(at + done, LANES);
    v128.store(target + done, low);
    v128.store(target + done, high, LANES);
    const within = <u32>(((<u64>1) << (<u64>min(length - done, 2 * LANES))) - 1);
    controls |= (inline.always(controlsIn(low)) | (inline.always(controlsIn(high)) << 16)) & within;
    escapes |= (inline.always(escapesIn(low)) | (inline.always(escapesIn(high)) << 16)) & within;
    done += 2 * LANES;
  } while (done < length);
  hadControl = controls != 0;
  hadEscape = escapes != 0;
  return target + length;
}

/** Copies the item, with its controls escaped, so that a row stays a row. */
function putByBytes(target: usize, at: usize, end: usize, lowers: bool): usize {
  reserveEach(target, end - at, 3);
  for (; at < end; at++) {
    const byte = byteAt(at);
    target = byte < SPACE || byte == DELETE ? putEscape(target, byte) : put(target, lowers ? lowered(byte) : byte);
  }
  return target;
}

function putItem(target: usize, item: Item, cell: Cell): usize {
  if (item.lowers) return putByBytes(target, from, to, true);
  let end = inline.always(copyItem(target, from, to));
  if (hadControl) end = putByBytes(target, from, to, false);
  if (!item.pass || !hadEscape) return end;
  // Reading what has only just been written is slow.
  end = decodeValue(changetype<Pass>(item.pass), hadControl ? target : from, hadControl ? end : to, target);
  if (hasFailed) cell.flags |= DEFERRED;
  return end;
}

function putAnyItem(target: usize, getting: Getting, item: Item, cell: Cell): usize {
  let end: usize = 0;
  if (item.kind == GET_HOST) end = inline.always(putPlainHost(target, cell));
  else if (item.isPlainParam) end = inline.always(putPlainParam(target, cell, item));
  if (end) return end;
  inline.always(findItem(getting, item, cell, target));
  return to > from ? inline.always(putItem(target, item, cell)) : target;
}

function putItems(target: usize, getting: Getting, cell: Cell): usize {
  const hasUrl = inline.always(isUrl(cell));
  for (let place: usize = 0; place < getting.itemCount; place++) {
    const item = structAt<Item>(getting.items, place);
    // An item is no longer than its URL, or the default scheme, until its controls are escaped.
    reserve(target, hasUrl ? max(cell.length, spanAt(getting.defaultScheme, 0).length) : 0);
    target = put(hasUrl ? inline.always(putAnyItem(target, getting, item, cell)) : target, TAB);
  }
  return target;
}

/** Returns the rows' end. Some cell is deferred if an item fails a check of its pass; the row has it all the same. */
export function getCells(cells: usize, count: usize, target: usize, getting: Getting): usize {
  const rows = target;
  prepareSqueeze();
  prepareSeparators(v128.load(getting.separators));
  for (let index: usize = 0, left = getting.cellsARecord; index < count; index++) {
    target = inline.always(putItems(target, getting, cellAt(cells, index)));
    if (--left) continue;
    put(target - 1, LF);
    left = getting.cellsARecord;
  }
  if (!getting.pass || !count) return target;
  target = decodeValue(changetype<Pass>(getting.pass), rows, target, rows);
  if (hasFailed) cellAt(cells, 0).flags |= DEFERRED;
  return target;
}
