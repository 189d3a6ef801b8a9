// The items `host`, `domain`, `site` and `key`. A host that is ASCII and has no escape is only put in lower case, and never leaves the kernel.

import { Byte, Cell } from '../contract';
import { putConverted } from '../simd/callbacks';
import { equals, LANES, SMALL_A } from '../simd/lanes';
import { reserve } from '../simd/room';
import { afterLast, byteAt, copy, find, isDigit, putLowered, spanAt, startsWith } from '../simd/scan';
import { Table } from '../tables/contract';
import { isAddress } from '../urls/bare-host';
import { PLAIN_IN_PATHS, PLAIN_IN_QUERIES, putCanonical } from '../urls/canonical';
import { domainStart, shortDomainStart } from '../urls/domain';
import { hasQuery, portEnd, queryEnd, url } from '../urls/split';
import { IN_ASCII, Item, ItemKind, ItemSettings } from './contract';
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

/** Whether a plain host may be spelled otherwise: it has Punycode, is an address or has a dot at its end. */
export function isOddHost(): bool {
  const host = url.host;
  const end = url.hostEnd;
  const low = i8x16.bitmask(inline.always(oddPairs(host)));
  const pairs = low | (i8x16.bitmask(inline.always(oddPairs(host + LANES))) << 16);
  return ((<i32>(host + ctz(pairs) < end)) | (<i32>(byteAt(end - 1) < SMALL_A))) != 0;
}

/** The lanes at which `--` or `0x` starts. */
function oddPairs(at: usize): v128 {
  const first = v128.load(at);
  const second = v128.load(at, 1);
  const dashes = v128.and(equals(first, Byte.DASH), equals(second, Byte.DASH));
  return v128.or(dashes, v128.and(equals(first, 0x30), equals(second, 0x78)));
}

/** To a browser, a host whose last label starts with a digit may be an address. */
function isOddAddress(host: usize, end: usize): bool {
  const label = afterLast(host, end - <usize>(byteAt(end - 1) == Byte.DOT), Byte.DOT, Byte.DOT);
  return byteAt(host) == Byte.OPEN_BRACKET || (isDigit(byteAt(label)) && !isAddress(host, end, true));
}

function readOddHost(settings: ItemSettings, item: Item, cell: Cell, spelling: i32, free: usize): usize {
  const host = url.host;
  const end = url.hostEnd;
  const isMapped = item.lowers && end > host && (hasTwoSpellings() || isOddAddress(host, end));
  const spare = spareAfter(free);
  const mapped: usize = isMapped ? putConverted(spare, settings.hostMapper + spelling, host, end, cell) : 0;
  setItem(item, mapped ? spare : host, mapped ? mapped : end);
  free = max(free, mapped);
  if (item.lowers && !mapped) free = inLowerCase(item, free);
  while ((item.lowers || item.kind == ItemKind.DOMAIN) && item.end > item.at && byteAt(item.end - 1) == Byte.DOT)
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
  if (!url.isPlainHost || inline.always(isOddHost())) return readOddHost(settings, item, cell, spelling, free);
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
  const path = max(url.path, url.hostEnd);
  let pathEnd = front;
  while (pathEnd > path && byteAt(pathEnd - 1) == Byte.SLASH) pathEnd--;
  target = putCanonical(target, path, pathEnd, PLAIN_IN_PATHS);
  if (hasQuery(url.start, url.front, url.end))
    target = putCanonical(target, front, queryEnd(url.front, url.end), PLAIN_IN_QUERIES);
  return readText(settings, item, cell, start, target, target);
}

/** The first of some lines in lower case that is a host below a domain, or `end`. */
export function findSubdomain(suffixes: Table, at: usize, end: usize): usize {
  for (let stop: usize = 0; at < end; at = stop + 1)
    if ((stop = find(at, end, Byte.LF)) > at && domainStart(suffixes, at, stop) > at) return at;
  return end;
}
