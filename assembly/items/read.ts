// Reads the items of a URL from its spans. `get`, `filter`, `count` and `unique` all have their items from here.
//
// Only an item that needs a change is copied: text.ts says where to, and what `free` is.

import { Byte, Cell, CellFlag, ENTRY_END } from '../contract';
import { cellAt, isPart, latestEnd, latestText } from '../formats/cell';
import { copy, fillSet, find, put, spanAt, structAt } from '../simd/scan';
import { prepareSqueeze } from '../simd/squeeze';
import { prepareBareHosts } from '../urls/bare-host';
import { nameMatches, readName } from '../urls/names';
import { endsQuery, nextPairOf, pairEnd, prepareSeparators } from '../urls/pairs';
import { frontEnd, hasQuery, queryEnd, splitUrl, url } from '../urls/split';
import { IS_LISTED, Item, ItemKind, ItemSettings } from './contract';
import { putNames, putRoute, readExtension } from './derived';
import { readHost, readKey } from './hosts';
import { inLowerCase, readText, setItem, spareAfter } from './text';

const AMPERSANDS = fillSet(memory.data(16, 16), '&');
/** For each kind of item, a bit. */
const OF_HOST =
  (1 << ItemKind.SCHEME) | (1 << ItemKind.HOST) | (1 << ItemKind.DOMAIN) | (1 << ItemKind.PORT) | (1 << ItemKind.SITE);
const OF_PATH = (1 << ItemKind.PATH) | (1 << ItemKind.ROUTE) | (1 << ItemKind.EXTENSION);
export const OF_FIELD = 1 << ItemKind.FIELD;

export function itemAt(settings: ItemSettings, index: usize): Item {
  return structAt<Item>(settings.items, index);
}

/** Call it before some cells. Returns the kinds of the items, for `splitFor`. */
export function prepareItems(settings: ItemSettings): i32 {
  prepareSqueeze();
  prepareSeparators(v128.load(AMPERSANDS));
  prepareBareHosts(settings.hostMapper + IS_LISTED);
  let kinds = 0;
  for (let index: usize = 0; index < settings.itemCount; index++) kinds |= 1 << itemAt(settings, index).kind;
  return kinds;
}

/** Splits as much of a cell's URL as those kinds need. */
export function splitFor(kinds: i32, settings: ItemSettings, cell: Cell): void {
  const start = cell.value;
  const end = start + cell.length;
  const defaultScheme = spanAt(settings.defaultScheme, 0);
  const withFront = (kinds & ~OF_HOST & ~(1 << ItemKind.URL) & ~OF_FIELD) != 0;
  if (kinds & (OF_HOST | OF_PATH | (1 << ItemKind.KEY))) {
    inline.always(splitUrl(cell, start, end, defaultScheme, withFront));
    // A host alone, such as `backup.zip`, may as well be a file's name.
    if (url.authority == start && url.hostEnd == url.front && !defaultScheme.length) url.path = start;
    return;
  }
  url.start = start;
  url.end = end;
  if (withFront) url.front = inline.always(frontEnd(cell, start, end));
}

function readParam(settings: ItemSettings, item: Item, cell: Cell, free: usize): usize {
  const end = url.end;
  const wanted = item.name;
  const ignoresCase = settings.ignoresCase != 0;
  const firsts = v128.load(item.firstBytes);
  for (let at = url.front + 1; !endsQuery((at = inline.always(nextPairOf(firsts, at, end))), end); at++) {
    const stop = inline.always(pairEnd(at, end));
    const nameEnd = inline.always(readName(at, stop, free, ignoresCase));
    if (stop > at && inline.always(nameMatches(wanted, 1)))
      return inline.always(readText(settings, item, cell, min(nameEnd + 1, stop), stop, free));
    if (endsQuery((at = stop), end)) break;
  }
  return free;
}

/** Copies the item's text to the `free` that it was read with. */
export function putItem(free: usize, item: Item): usize {
  const at = item.at;
  const end = item.end;
  return at == free ? end : inline.always(copy(free, at, end));
}

/** An entry for each pair of the query. */
function readPairs(settings: ItemSettings, item: Item, cell: Cell, end: usize, free: usize): usize {
  let target = free;
  for (let at = url.front + 1; at < end; at++) {
    const stop = inline.always(find(at, end, Byte.AMPERSAND));
    if (stop == at) continue;
    const sign = inline.always(find(at, stop, Byte.EQUALS));
    if (item.kind == ItemKind.VALUE) readText(settings, item, cell, min(sign + 1, stop), stop, target);
    else readText(settings, item, cell, at, sign, target);
    target = put(putItem(target, item), ENTRY_END);
    at = stop;
  }
  const start = item.kind == ItemKind.NAMES ? spareAfter(target) : free;
  setItem(item, start, item.kind == ItemKind.NAMES ? putNames(start, free, target) : target);
  return item.end;
}

function readScheme(settings: ItemSettings, item: Item, cell: Cell, free: usize): usize {
  const given = spanAt(settings.defaultScheme, 0);
  if (url.schemeEnd > url.start) setItem(item, url.start, url.schemeEnd);
  else if (url.authority) setItem(item, given.at, given.at + given.length);
  if (item.lowers) free = inLowerCase(item, free);
  return readText(settings, item, cell, item.at, item.end, free);
}

function readOtherItem(settings: ItemSettings, item: Item, cell: Cell, free: usize): usize {
  const kind = item.kind;
  const front = url.front;
  const end = url.end;
  const start = url.start;
  if (kind == ItemKind.URL) return inline.always(readText(settings, item, cell, start, end, free));
  if (kind == ItemKind.KEY) return readKey(settings, item, cell, free);
  if (kind == ItemKind.SCHEME) return readScheme(settings, item, cell, free);
  if (kind == ItemKind.PORT) return readText(settings, item, cell, min(url.hostEnd + 1, url.path), url.path, free);
  if ((1 << kind) & OF_PATH) {
    const path = url.path;
    if (front > path) free = inline.always(readText(settings, item, cell, path, front, free));
    if (kind == ItemKind.ROUTE) setItem(item, spareAfter(free), (free = putRoute(spareAfter(free), item.at, item.end)));
    return free;
  }
  const isQuery = hasQuery(start, front, end);
  if (kind == ItemKind.PARAM) return isQuery ? inline.always(readParam(settings, item, cell, free)) : free;
  const hash = isQuery ? queryEnd(front, end) : front;
  if (kind == ItemKind.FRAGMENT) return readText(settings, item, cell, min(hash + 1, end), end, free);
  if (!isQuery) return free;
  return kind == ItemKind.QUERY
    ? readText(settings, item, cell, front + 1, hash, free)
    : readPairs(settings, item, cell, hash, free);
}

/** For the URL that was last split. `spelling` is that of a host. */
export function readItem(settings: ItemSettings, item: Item, cell: Cell, spelling: i32, free: usize): usize {
  const kind = item.kind;
  if (kind == ItemKind.HOST || kind == ItemKind.DOMAIN || kind == ItemKind.SITE)
    return inline.always(readHost(settings, item, cell, spelling, free));
  if (kind == ItemKind.EXTENSION && url.front > url.path)
    return inline.always(readExtension(settings, item, cell, free));
  setItem(item, free, free);
  return readOtherItem(settings, item, cell, free);
}

/** `record` is the first cell of a record, which need have no URL. */
export function readField(settings: ItemSettings, item: Item, record: Cell, free: usize): usize {
  const cell = cellAt(changetype<usize>(record), item.slot);
  const hasValue = cell.flags & (CellFlag.HAS_VALUE | CellFlag.FIELD_VALUE);
  const isNarrowed = (cell.flags & CellFlag.HAS_VALUE) != 0 && isPart(cell);
  const at = isNarrowed ? latestText(cellAt(cell.parent, 0)) : hasValue ? cell.value : free;
  const end = isNarrowed ? latestEnd(cellAt(cell.parent, 0)) : hasValue ? at + cell.length : at;
  return inline.always(readText(settings, item, record, at, end, free));
}
