// The items that are made of a decoded part: a route, an extension, and the names of a query.

import { Byte, Cell, ENTRY_END } from '../contract';
import { nibbleBits, nibbleMask } from '../simd/lanes';
import { reserve } from '../simd/room';
import {
  addToSet,
  afterLast,
  byteAt,
  copy,
  fillSet,
  find,
  findOutside,
  hexValue,
  isSame,
  put,
  putLowered,
  putText,
} from '../simd/scan';
import { bitsOf, WORD, wordOutside } from '../simd/words';
import { ROW_SLOT_BYTES } from '../tables/contract';
import { rowIn } from '../tables/rows';
import { sortSlots } from '../tables/sort';
import { url } from '../urls/split';
import { Item, ItemSettings } from './contract';
import { inLowerCase, readText, setItem, spareAfter } from './text';

const UUID_BYTES: usize = 36;
/** Where a UUID has its dashes. */
const UUID_DASHES: u64 = (1 << 8) | (1 << 13) | (1 << 18) | (1 << 23);
const LEAST_HEX_DIGITS: usize = 16;
const DIGITS = fillSet(memory.data(16, 16), '0123456789');
const HEX_DIGITS = fillSet(memory.data(16, 16), '0123456789abcdefABCDEF');
/** All that is printable, but for what ends a segment or its file's name, and what starts an escape. */
const PLAIN_IN_SEGMENTS = memory.data(16, 16);
for (let byte = Byte.SPACE; byte < Byte.DELETE; byte++)
  if (byte != Byte.SLASH && byte != Byte.SEMICOLON && byte != Byte.PERCENT) addToSet(PLAIN_IN_SEGMENTS, byte);

function isUuid(at: usize): bool {
  for (let index: usize = 0; index < UUID_BYTES; index++) {
    const byte = byteAt(at + index);
    if ((UUID_DASHES >> index) & 1 ? byte != Byte.DASH : hexValue(byte) < 0) return false;
  }
  return true;
}

function isId(at: usize, end: usize): bool {
  if (at == end || hexValue(byteAt(at)) < 0) return false;
  if (findOutside(at, v128.load(end - at < LEAST_HEX_DIGITS ? DIGITS : HEX_DIGITS)) >= end) return true;
  return end - at == UUID_BYTES && isUuid(at);
}

export function putRoute(target: usize, at: usize, end: usize): usize {
  let copied = at;
  while (at < end) {
    const stop = inline.always(find(at, end, Byte.SLASH));
    if (inline.always(isId(at, stop))) {
      target = putText(copy(target, copied, at), ':id');
      copied = stop;
    }
    at = stop + 1;
  }
  return copy(target, copied, end);
}

/** An extension is taken from the path's last segment, up to any `;`. */
function readOddExtension(settings: ItemSettings, item: Item, cell: Cell, free: usize): usize {
  const segment = afterLast(url.path, url.front, Byte.SLASH, Byte.SLASH);
  free = readText(settings, item, cell, segment, find(segment, url.front, Byte.SEMICOLON), spareAfter(free));
  const start = afterLast(item.at, item.end, Byte.DOT, Byte.DOT);
  item.at = start > item.at ? start : item.end;
  return item.lowers ? inLowerCase(item, free) : free;
}

/** For speed, the word before the path's end is looked at once, with no branch on whether the segment has a dot. */
export function readExtension(settings: ItemSettings, item: Item, cell: Cell, free: usize): usize {
  const end = url.front;
  const word = end - WORD;
  const segmentBytes = <usize>(
    clz(inline.always(wordOutside(v128.load(PLAIN_IN_SEGMENTS), word, nibbleMask(), nibbleBits())))
  );
  const afterDot = <usize>clz(inline.always(bitsOf(word, Byte.DOT)));
  const length = select<usize>(afterDot, 0, afterDot < segmentBytes);
  const slash = end - segmentBytes - 1;
  if (byteAt(slash) != Byte.SLASH || slash < url.path || !item.lowers)
    return readOddExtension(settings, item, cell, free);
  inline.always(reserve(free, length));
  setItem(item, free, inline.always(putLowered(free, end - length, end)));
  return free + length;
}

/** It sorts in the room after the longest that the result can be. */
export function putNames(target: usize, list: usize, end: usize): usize {
  const slots = target + (end - list) + 2 * WORD;
  let slotsEnd = slots;
  for (let at = list; at < end; at = find(at, end, ENTRY_END) + 1, slotsEnd += ROW_SLOT_BYTES) {
    reserve(slotsEnd, ROW_SLOT_BYTES);
    store<usize>(slotsEnd, at);
  }
  sortSlots(slots, slotsEnd, 0, slotsEnd);
  for (let slot = slots; slot < slotsEnd; slot += ROW_SLOT_BYTES) {
    const at = rowIn(slot);
    const stop = find(at, end, ENTRY_END);
    if (slot == slots) target = copy(target, at, stop);
    else if (!isSame(rowIn(slot - ROW_SLOT_BYTES), at, stop + 1 - at))
      target = copy(put(target, Byte.AMPERSAND), at, stop);
  }
  return target;
}
