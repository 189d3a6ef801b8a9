// The items `host`, `domain`, `site` and `key`. A host that is ASCII and has no escape is only put in lower case, and never leaves the kernel.

import { Byte } from '../contract';
import { Cell } from '../formats/contract';
import { putConverted } from '../simd/callbacks';
import { equals, LANES } from '../simd/lanes';
import { reserve } from '../simd/room';
import { byteAt, copy, find, putLowered, spanAt, startsWith } from '../simd/scan';
import { Table } from '../tables/contract';
import { domainStart, shortDomainStart } from '../urls/domain';
import { hasQuery, portEnd, queryEnd, url } from '../urls/split';
import { IN_ASCII, IN_UNICODE, Item, ItemKind, ItemSettings } from './contract';
import { hasOddByte, inLowerCase, readText, setItem, spareAfter } from './text';

/** As it loads. */
const PUNYCODE_PREFIX: u32 = 0x2d2d6e78;

function hasPunycode(at: usize, end: usize): bool {
  for (const start = at; (at = inline.always(find(at, end, Byte.DASH))) < end; at++)
    if (at >= start + 2 && (load<u32>(at - 2) | 0x2020) == PUNYCODE_PREFIX) return true;
  return false;
}

/** Whether the host of the URL that was split is another in Unicode than in ASCII. */
export function hasTwoSpellings(): bool {
  const host = url.host;
  const end = url.hostEnd;
  if (!url.isPlainHost) return hasOddByte(host, end, Byte.PERCENT, Byte.PERCENT) || hasPunycode(host, end);
  const dashes =
    i8x16.bitmask(equals(v128.load(host), Byte.DASH)) |
    (i8x16.bitmask(equals(v128.load(host, LANES), Byte.DASH)) << 16);
  return host + ctz(dashes & (dashes >>> 1)) < end && hasPunycode(host, end);
}

function readOddHost(settings: ItemSettings, item: Item, cell: Cell, spelling: i32, free: usize): usize {
  const host = url.host;
  const end = url.hostEnd;
  const isMapped = item.lowers && (spelling == IN_UNICODE || hasOddByte(host, end, Byte.PERCENT, Byte.PERCENT));
  const spare = spareAfter(free);
  const mapped: usize = isMapped ? putConverted(spare, settings.hostMapper + spelling, host, end, cell) : 0;
  setItem(item, mapped ? spare : host, mapped ? mapped : end);
  free = max(free, mapped);
  if (item.lowers && !mapped) free = inLowerCase(item, free);
  while (
    item.kind != ItemKind.HOST &&
    item.kind != ItemKind.KEY &&
    item.end > item.at &&
    byteAt(item.end - 1) == Byte.DOT
  )
    item.end--;
  if (item.kind == ItemKind.DOMAIN) {
    const lowered = spareAfter(free);
    reserve(lowered, item.end - item.at);
    item.at +=
      domainStart(changetype<Table>(settings.suffixes), lowered, putLowered(lowered, item.at, item.end)) - lowered;
  }
  return readText(settings, item, cell, item.at, item.end, free);
}

export function readHost(settings: ItemSettings, item: Item, cell: Cell, spelling: i32, free: usize): usize {
  const host = url.host;
  const end = url.hostEnd;
  if (!url.isPlainHost || spelling == IN_UNICODE || byteAt(end - 1) == Byte.DOT)
    return readOddHost(settings, item, cell, spelling, free);
  const suffixes = changetype<Table>(settings.suffixes);
  setItem(item, item.kind == ItemKind.DOMAIN ? inline.always(shortDomainStart(suffixes, host, end)) : host, end);
  return free;
}

/** What is left of a URL without its scheme, user, `www.`, default port, fragment, and the slashes at its path's end. */
export function readKey(settings: ItemSettings, item: Item, cell: Cell, free: usize): usize {
  const front = max(url.front, url.path);
  const start = spareAfter(readHost(settings, item, cell, IN_ASCII, free));
  let target = copy(start, item.at + (item.end - item.at > 4 && startsWith(item.at, 'www.') ? 4 : 0), item.end);
  target = copy(target, url.hostEnd, portEnd(spanAt(settings.defaultScheme, 0)));
  let pathEnd = front;
  while (pathEnd > url.path && byteAt(pathEnd - 1) == Byte.SLASH) pathEnd--;
  target = copy(target, url.path, pathEnd);
  if (hasQuery(url.start, url.front, url.end)) target = copy(target, front, queryEnd(url.front, url.end));
  return readText(settings, item, cell, start, target, target);
}
