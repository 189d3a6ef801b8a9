// Gives an item its text: decoded, and with no control in it, so that none can break a row or act on a terminal.
//
// A text that needs no change stays where it is. Any other is written at `free`, or at least two words after it. Each function
// returns the memory that is then still free.

import { Pass } from '../coding/contract';
import { decodeValue, hasFailed } from '../coding/value';
import { Byte, Cell } from '../contract';
import { putConverted } from '../simd/callbacks';
import { each, equals, LANES } from '../simd/lanes';
import { reserve, reserveEach } from '../simd/room';
import { byteAt, copy, find, findFar, put, putEscape, putLowered } from '../simd/scan';
import { WORD } from '../simd/words';
import { Item, ItemSettings } from './contract';

/** The first byte of U+0080 to U+009F, which are controls too. */
const C1_LEAD = 0xc2;

export function setItem(item: Item, at: usize, end: usize): void {
  item.at = at;
  item.end = end;
}

/** Where a text may be made of the item's, which may lie at `free` itself. A copy writes rubbish after its end. */
export function spareAfter(free: usize): usize {
  return free + 2 * WORD;
}

/** The lanes with a control, a byte beyond ASCII, or one of two more. */
function oddLanes(bytes: v128, a: i32, b: i32): v128 {
  const controls = v128.or(i8x16.lt_s(bytes, each(Byte.SPACE)), equals(bytes, Byte.DELETE));
  return v128.or(controls, v128.or(equals(bytes, a), equals(bytes, b)));
}

export function hasOddByte(at: usize, end: usize, a: i32, b: i32): bool {
  let found: u32;
  do {
    const low = i8x16.bitmask(inline.always(oddLanes(v128.load(at), a, b)));
    found = low | (i8x16.bitmask(inline.always(oddLanes(v128.load(at, LANES), a, b))) << 16);
    at += 2 * LANES;
  } while ((<i32>!found) & (<i32>(at < end)));
  return at - 2 * LANES + ctz(found) < end;
}

export function hasC1Control(at: usize, end: usize): bool {
  for (; (at = inline.always(findFar(at, end, C1_LEAD, C1_LEAD))) < end; at++) if (controlLength(at, end)) return true;
  return false;
}

function controlLength(at: usize, end: usize): usize {
  const byte = byteAt(at);
  if (byte == C1_LEAD) return at + 1 < end && (byteAt(at + 1) & 0xe0) == 0x80 ? 2 : 0;
  return <usize>(byte < Byte.SPACE || byte == Byte.DELETE);
}

function withoutControls(item: Item, free: usize): usize {
  const end = item.end;
  let at = item.at;
  while (at < end && !controlLength(at, end)) at++;
  if (at == end) return free;
  const start = spareAfter(free);
  reserveEach(start, end - item.at, 3);
  let target = copy(start, item.at, at);
  while (at < end) {
    const stop = at + controlLength(at, end);
    if (stop == at) target = put(target, byteAt(at++));
    while (at < stop) target = putEscape(target, byteAt(at++));
  }
  setItem(item, start, target);
  return target;
}

export function inLowerCase(item: Item, free: usize): usize {
  const start = spareAfter(free);
  reserve(start, item.end - item.at);
  setItem(item, start, putLowered(start, item.at, item.end));
  return item.end;
}

function decoded(settings: ItemSettings, item: Item, cell: Cell, free: usize): usize {
  const at = item.at;
  const end = item.end;
  const pass = changetype<Pass>(item.pass);
  let stop: usize = settings.hasCharset ? 0 : inline.always(decodeValue(pass, at, end, free));
  // A `%` that is left may be an escape that was kept, or data. A fingerprint has to tell which.
  if (!stop || hasFailed || (settings.key && find(free, stop, Byte.PERCENT) < stop))
    stop = putConverted(free, item.decoder, at, end, cell);
  setItem(item, free, stop);
  return stop;
}

function readOddText(settings: ItemSettings, item: Item, cell: Cell, free: usize): usize {
  if (item.pass) free = inline.always(decoded(settings, item, cell, free));
  return hasOddByte(item.at, item.end, Byte.DELETE, Byte.DELETE) ? withoutControls(item, free) : free;
}

/** For the text from `at` to `end`, as it is written. */
export function readText(settings: ItemSettings, item: Item, cell: Cell, at: usize, end: usize, free: usize): usize {
  setItem(item, at, end);
  const percent = select(Byte.PERCENT, Byte.DELETE, item.pass);
  const plus = select(Byte.PLUS, Byte.DELETE, item.pass);
  return inline.always(hasOddByte(at, end, percent, plus)) ? readOddText(settings, item, cell, free) : free;
}
