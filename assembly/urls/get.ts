// Writes a row of items for each record.

import {
  AT_SIGN,
  AUTHORITY,
  BARE_QUERY,
  Cell,
  CLOSE_BRACKET,
  COLON,
  DEFERRED,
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
} from '../contract';
import { each, equals, LANES } from '../lanes';
import { cellAt, isUrl } from '../records/cell';
import { byteAt, find, findFar, findInSet, isDigit, lowered, put, putEscape, spanAt, structAt } from '../scan';
import { prepareSqueeze } from '../squeeze';
import { decodeValue, hasFailed } from '../value';
import { nameMatches, readName } from './names';
import { nextPairOf } from './pairs';
import { frontEnd, hasQuery, queryEnd, schemeEnd, startsWithHost, startsWithSlashes } from './split';

const DELETE = 0x7f;

/** Room for a name. */
let scratch: usize = 0;

// The item that was last found.
let from: usize = 0;
let to: usize = 0;

function found(start: usize, end: usize): void {
  from = start;
  to = end;
}

function findParam(item: Item, at: usize, end: usize, separators: v128): void {
  const wanted = item.name;
  const firsts = v128.load(item.firstBytes);
  while (at < end && (at = inline.always(nextPairOf(firsts, at, end, separators))) < end) {
    const stop = inline.always(findInSet(at, end, separators));
    const nameEnd = inline.always(readName(at, stop, scratch, false));
    if (stop > at && inline.always(nameMatches(wanted, 1))) return found(min(nameEnd + 1, stop), stop);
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
  const hasAuthority = isBare || startsWithSlashes(rest, front);
  const authority = isBare ? start : rest + 2;
  const path = hasAuthority ? inline.always(find(authority, front, SLASH)) : rest;
  if (kind == GET_PATH) found(path, front);
  else if (kind == GET_HOST || kind == GET_PORT) {
    if (hasAuthority) inline.always(findInAuthority(kind, authority, path));
  } else if (colon) found(start, colon);
  else if (hasAuthority) found(defaultScheme.at, defaultScheme.at + defaultScheme.length);
}

function findItem(getting: Getting, item: Item, cell: Cell, front: usize): void {
  const kind = item.kind;
  const start = cell.value;
  const end = start + cell.length;
  found(start, kind == GET_URL ? end : start);
  if (kind == GET_URL) return;
  if (kind != GET_QUERY && kind != GET_FRAGMENT && kind != GET_PARAM) {
    if (!(cell.flags & BARE_QUERY)) inline.always(findInFront(getting, kind, cell, front));
    return;
  }
  const isQuery = hasQuery(start, front, end);
  const hash = isQuery ? inline.always(queryEnd(front, end)) : front;
  if (kind == GET_FRAGMENT) found(min(hash + 1, end), end);
  else if (isQuery && kind == GET_QUERY) found(front + 1, hash);
  else if (isQuery) findParam(item, front + 1, hash, v128.load(getting.separators));
}

/** Whether what `copyItem` last copied had a control in it. */
let hadControl = false;

function copyItem(target: usize, at: usize, end: usize, lowers: bool): usize {
  const caseBit = each(lowers ? 0x20 : 0);
  const length = end - at;
  let controls: i32;
  let done: usize = 0;
  do {
    const bytes = v128.load(at + done);
    const capitals = i8x16.lt_s(i8x16.add(bytes, each(0x80 - 0x41)), each(0x80 + 26));
    v128.store(target + done, v128.or(bytes, v128.and(capitals, caseBit)));
    controls = i8x16.bitmask(v128.or(i8x16.eq(i8x16.min_u(bytes, each(SPACE - 1)), bytes), equals(bytes, DELETE)));
    done += LANES;
  } while (done < length && !controls);
  hadControl = controls != 0 && done - LANES + ctz(controls) < length;
  return target + length;
}

/** Copies the item, with its controls escaped, so that a row stays a row. */
function putAsWritten(target: usize, at: usize, end: usize, lowers: bool): usize {
  const plainEnd = inline.always(copyItem(target, at, end, lowers));
  if (!hadControl) return plainEnd;
  for (; at < end; at++) {
    const byte = byteAt(at);
    target = byte < SPACE || byte == DELETE ? putEscape(target, byte) : put(target, lowers ? lowered(byte) : byte);
  }
  return target;
}

function putItem(target: usize, item: Item, cell: Cell): usize {
  const lowers = item.lowers != 0;
  const end = inline.always(putAsWritten(target, from, to, lowers));
  if (!item.pass || inline.always(findFar(from, to, PERCENT, PLUS)) == to) return end;
  const decodedEnd = decodeValue(changetype<Pass>(item.pass), target, end, target);
  if (hasFailed) cell.flags |= DEFERRED;
  return decodedEnd;
}

/** Returns the rows' end. A cell is deferred if an item fails a check of its pass; the row has it all the same. */
export function getCells(cells: usize, count: usize, target: usize, getting: Getting, room: usize): usize {
  scratch = room;
  prepareSqueeze();
  for (let index: usize = 0, left = getting.cellsARecord; index < count; index++) {
    const cell = cellAt(cells, index);
    const hasUrl = inline.always(isUrl(cell));
    const start = cell.value;
    const end = start + cell.length;
    const front = hasUrl ? inline.always(frontEnd(cell, start, end)) : 0;
    for (let place: usize = 0; place < getting.itemCount; place++) {
      const item = structAt<Item>(getting.items, place);
      if (hasUrl) inline.always(findItem(getting, item, cell, front));
      if (hasUrl && to > from) target = inline.always(putItem(target, item, cell));
      target = put(target, TAB);
    }
    if (--left) continue;
    put(target - 1, LF);
    left = getting.cellsARecord;
  }
  return target;
}
