// The items that are asked for most, as they nearly always stand. Each is found, copied, and known to need no change
// by one look. A function returns the copy's end, or 0 to leave the item to the rules in get.ts.

import { AMPERSAND, BARE_QUERY, Cell, DELETE, DOT, EQUALS, HASH, Item, Table } from '../../contract';
import { each, equals, LANES, notIn } from '../../simd/lanes';
import { byteAt, spanAt } from '../../simd/scan';
import { shortDomainStart } from '../../urls/domain';
import { nextPairOf } from '../../urls/pairs';
import { endsHost, frontEnd, hasQuery, HOST_BYTES, hostOf } from '../../urls/split';

/** A short host of plain bytes after `http://` or `https://`. */
export function putPlainHost(target: usize, cell: Cell): usize {
  const start = cell.value;
  const end = start + cell.length;
  const host = inline.always(hostOf(start));
  if (!host || host > end || cell.flags & BARE_QUERY) return 0;
  const plain = v128.load(HOST_BYTES);
  const low = v128.load(host);
  const high = v128.load(host, LANES);
  const others =
    i8x16.bitmask(inline.always(notIn(plain, low))) | (i8x16.bitmask(inline.always(notIn(plain, high))) << 16);
  const stop = min(host + ctz(others), end);
  v128.store(target, low);
  v128.store(target, high, LANES);
  return inline.always(endsHost(stop, end)) ? target + (stop - host) : 0;
}

/** The domain of such a host. It is read from the URL, since reading what has only just been written is slow. */
export function putPlainDomain(target: usize, cell: Cell, suffixes: Table): usize {
  const hostEnd = inline.always(putPlainHost(target, cell));
  if (!hostEnd) return 0;
  const start = cell.value;
  const host = inline.always(hostOf(start));
  const end = host + (hostEnd - target);
  if (byteAt(end - 1) == DOT) return 0;
  const domain = inline.always(shortDomainStart(suffixes, host, end));
  v128.store(target, v128.load(domain));
  v128.store(target, v128.load(domain, LANES), LANES);
  return target + (end - domain);
}

/** Copies a block, and gives its lanes that end a pair or may be a control. */
function copyToStops(target: usize, at: usize): u32 {
  const bytes = v128.load(at);
  v128.store(target, bytes);
  const upToHash = i8x16.eq(i8x16.min_u(bytes, each(HASH)), bytes);
  return i8x16.bitmask(v128.or(upToHash, v128.or(equals(bytes, AMPERSAND), equals(bytes, DELETE))));
}

/**
 * A parameter that is missing, or whose name is spelled as it is sought in the first pair that could have it. Which of
 * the two holds cannot be predicted, so both take the same steps.
 */
export function putPlainParam(target: usize, cell: Cell, item: Item): usize {
  const start = cell.value;
  const end = start + cell.length;
  const front = inline.always(frontEnd(cell, start, end));
  if (!hasQuery(start, front, end)) return target;
  const firsts = v128.load(item.firstBytes);
  const pair = inline.always(nextPairOf(firsts, front + 1, end));
  const name = spanAt(item.name, 0);
  const sign = min(pair + name.length, end);
  const same = <usize>ctz(~i8x16.bitmask(i8x16.eq(v128.load(pair), v128.load(name.at))));
  const isNamed = (<i32>(same >= name.length)) & (<i32>(sign < end)) & (<i32>(byteAt(sign) == EQUALS));
  // A missing one is taken for an empty value at the query's end.
  const value = select(sign + 1, pair, isNamed);
  let done: usize = 0;
  let stops: u32;
  do {
    const low = inline.always(copyToStops(target + done, value + done));
    stops = low | (inline.always(copyToStops(target + done + LANES, value + done + LANES)) << 16);
    done += 2 * LANES;
  } while ((<i32>!stops) & (<i32>(value + done < end)));
  const stop = min(value + done - 2 * LANES + ctz(stops), end);
  const next = byteAt(stop);
  const isWhole = (<i32>(stop == end)) | (<i32>(next == HASH)) | ((<i32>(next == AMPERSAND)) & isNamed);
  return isWhole & (isNamed | (<i32>(stop == pair))) ? target + (stop - value) : 0;
}
