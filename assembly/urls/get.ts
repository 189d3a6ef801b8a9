// Writes a row of items for each record.

import {
  BARE_QUERY,
  CLOSE_BRACKET,
  COLON,
  DEFERRED,
  GET_FRAGMENT,
  GET_HOST,
  GET_PARAM,
  GET_PATH,
  GET_PORT,
  GET_QUERY,
  HAS_VALUE,
  LF,
  OPEN_BRACKET,
  PERCENT,
  PLUS,
  SLASH,
  SPACE,
  TAB,
} from '../contract';
import { each, equals, LANES } from '../lanes';
import { Cell, cellAt } from '../records/cell';
import { byteAt, find, findFar, put, putEscape } from '../scan';
import { prepareSqueeze } from '../squeeze';
import { decodeValue, hasFailed, Pass } from '../value';
import { nameMatches, readName } from './names';
import { nextPairOf, pairEnd } from './pairs';
import { frontEnd, hasQuery, queryEnd, schemeEnd, startsWithHost, startsWithSlashes } from './split';

const AT_SIGN = 0x40;
const DELETE = 0x7f;

@unmanaged
class Item {
  /** For GET_PARAM, as a `Span`. */
  name: usize;
  nameLength: usize;
  /** The address of the set of bytes with which its pair can start, and after that of the set of separators. */
  firstBytes: usize;
  kind: i32;
  /** How it is decoded; 0 if it is not. */
  pass: usize;
  lowers: i32;
}

const ITEM_BYTES: usize = 24;

@unmanaged
class Getting {
  /** As a `Span`. Empty if there is none. */
  defaultScheme: usize;
  defaultSchemeLength: usize;
  items: usize;
  itemsEnd: usize;
  cellsARecord: usize;
  /** Flags of the cells whose items are all empty. */
  skipped: i32;
  /** Room for a name, or for an item before its controls are escaped. */
  scratch: usize;
}

// The item that was last found.
let from: usize = 0;
let to: usize = 0;

function found(start: usize, end: usize): void {
  from = start;
  to = end;
}

function findParam(item: Item, at: usize, end: usize, scratch: usize): void {
  const firsts = v128.load(item.firstBytes);
  const separators = v128.load(item.firstBytes, LANES);
  while (at < end && (at = inline.always(nextPairOf(firsts, at, end, separators))) < end) {
    const stop = inline.always(pairEnd(at, end, separators));
    const nameEnd = inline.always(readName(at, stop, scratch));
    if (stop > at && inline.always(nameMatches(changetype<usize>(item), 1))) return found(min(nameEnd + 1, stop), stop);
    at = stop + 1;
  }
}

function findInAuthority(kind: i32, host: usize, end: usize): void {
  for (let sign: usize; (sign = inline.always(find(host, end, AT_SIGN))) < end;) host = sign + 1;
  const colon = inline.always(find(byteAt(host) == OPEN_BRACKET ? find(host, end, CLOSE_BRACKET) : host, end, COLON));
  if (kind == GET_HOST) found(host, colon);
  else found(min(colon + 1, end), end);
}

function findInFront(getting: Getting, kind: i32, start: usize, front: usize): void {
  const getsScheme = getting.defaultSchemeLength != 0;
  const isBare = getsScheme && startsWithHost(start, front);
  const colon = isBare ? 0 : inline.always(schemeEnd(start, front));
  const rest = colon ? colon + 1 : start;
  const hasAuthority = isBare || startsWithSlashes(rest, front);
  const authority = isBare ? start : rest + 2;
  const path = hasAuthority ? inline.always(find(authority, front, SLASH)) : rest;
  if (kind == GET_PATH) found(path, front);
  else if (kind == GET_HOST || kind == GET_PORT) {
    if (hasAuthority) inline.always(findInAuthority(kind, authority, path));
  } else if (colon) found(start, colon);
  else if (hasAuthority) found(getting.defaultScheme, getting.defaultScheme + getting.defaultSchemeLength);
}

function findItem(getting: Getting, item: Item, cell: Cell, front: usize): void {
  const kind = item.kind;
  const start = cell.value;
  const end = start + cell.length;
  found(start, start);
  if (kind != GET_QUERY && kind != GET_FRAGMENT && kind != GET_PARAM) {
    if (!(cell.flags & BARE_QUERY)) inline.always(findInFront(getting, kind, start, front));
    return;
  }
  const isQuery = hasQuery(cell, front);
  const hash = isQuery ? inline.always(queryEnd(front, end)) : front;
  if (kind == GET_FRAGMENT) found(min(hash + 1, end), end);
  else if (isQuery && kind == GET_QUERY) found(front + 1, hash);
  else if (isQuery) findParam(item, front + 1, hash, getting.scratch);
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
    const isCapital = <u32>(byte - 0x41) < 26;
    target =
      byte < SPACE || byte == DELETE ? putEscape(target, byte) : put(target, lowers && isCapital ? byte | 0x20 : byte);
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
export function getCells(cells: usize, count: usize, target: usize, getting: Getting): usize {
  const skipped = getting.skipped;
  prepareSqueeze();
  for (let index: usize = 0, left = getting.cellsARecord; index < count; index++) {
    const cell = cellAt(cells, index);
    const isUrl = (cell.flags & (HAS_VALUE | skipped)) == HAS_VALUE;
    const front = isUrl ? inline.always(frontEnd(cell)) : 0;
    for (let at = getting.items; at < getting.itemsEnd; at += ITEM_BYTES) {
      const item = changetype<Item>(at);
      if (isUrl) inline.always(findItem(getting, item, cell, front));
      if (isUrl && to > from) target = inline.always(putItem(target, item, cell));
      target = put(target, TAB);
    }
    if (--left) continue;
    put(target - 1, LF);
    left = getting.cellsARecord;
  }
  return target;
}
