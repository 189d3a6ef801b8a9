// Holds the items of each URL against conditions.

import { Byte, Cell, CellFlag, ENTRY_END } from '../contract';
import { CELL_BYTES, cellAt, isUrl, nextRecord } from '../formats/cell';
import { Search } from '../formats/contract';
import { SPARE_CELL } from '../formats/further';
import { readLogEscapes } from '../formats/spelling';
import { byteAt, find, findFar } from '../simd/scan';
import { bitsOf, firstBits, WORD } from '../simd/words';
import { Table } from '../tables/contract';
import { hashOf } from '../tables/hash';
import { addToFilter, lookUpRow, mayHave } from '../tables/rows';
import { ChosenPairs } from '../urls/contract';
import { candidateRules, mayEndAsRule } from '../urls/name-sieve';
import { isChosen, setName } from '../urls/names';
import { url } from '../urls/split';
import { Condition, IN_ASCII, IN_UNICODE, Item, ItemKind, ItemSettings } from './contract';
import { hasTwoSpellings, isOddHost } from './hosts';
import { itemAt, OF_FIELD, prepareItems, readField, readItem, splitFor } from './read';
import { inLowerCase, setItem } from './text';

/** The start of a name's last two labels. */
function lastTwoLabels(at: usize, end: usize): usize {
  const length = <i32>min(end - at, WORD);
  const start = end - <usize>length;
  const dots = inline.always(bitsOf(start, Byte.DOT)) & inline.always(firstBits(length));
  return start + <usize>(64 - clz(dots & inline.always(firstBits(max(0, 63 - <i32>clz(dots))))));
}

/** Adds the last two labels of each site to the filter of their set. Returns whether some site has only one. */
export function noteSiteEnds(values: Table, at: usize, end: usize): bool {
  let hasOneLabel = false;
  while (at < end) {
    const stop = findFar(at, end, Byte.LF, Byte.LF);
    hasOneLabel = hasOneLabel || (stop > at && find(at, stop, Byte.DOT) == stop);
    addToFilter(values, hashOf(values.key, lastTwoLabels(at, stop), stop));
    at = stop + 1;
  }
  return hasOneLabel;
}

/** Looks up a host and each name above it. All of those end alike, so one look at the filter turns most hosts away. */
function isInSites(condition: Condition, at: usize, end: usize): bool {
  const values = changetype<Table>(condition.values);
  const key = values.key;
  if (!condition.hasOneLabel && !inline.always(mayHave(values, hashOf(key, lastTwoLabels(at, end), end)))) return false;
  for (; at < end; at = find(at, end, Byte.DOT) + 1) if (lookUpRow(values, hashOf(key, at, end), at, end)) return true;
  return false;
}

function matches(condition: Condition, at: usize, end: usize): bool {
  const values = changetype<Table>(condition.values);
  if (
    condition.values &&
    (condition.takesSubdomains
      ? isInSites(condition, at, end)
      : lookUpRow(values, hashOf(values.key, at, end), at, end) != 0)
  )
    return true;
  setName(at, end);
  return condition.patterns != 0 && isChosen(changetype<ChosenPairs>(condition.patterns), true);
}

/** Whether an item is empty cannot be predicted, so nothing branches on that alone. */
function textMeets(condition: Condition, at: usize, end: usize): bool {
  const sieve = condition.sieve;
  const mayMatch = (<i32>(at < end)) & (<i32>(inline.always(candidateRules(sieve, at, end)) != 0));
  return mayMatch ? matches(condition, at, end) : ((<i32>(at == end)) & condition.takesEmpty) != 0;
}

/** A list meets it if any entry does. One without entries counts as empty. */
function meets(condition: Condition, item: Item): bool {
  const end = item.end;
  let at = item.at;
  if (item.kind < ItemKind.NAME || at == end) return inline.always(textMeets(condition, at, end));
  while (at < end) {
    const stop = find(at, end, ENTRY_END);
    if (textMeets(condition, at, stop)) return true;
    at = stop + 1;
  }
  return false;
}

const HOST_KINDS = (1 << ItemKind.HOST) | (1 << ItemKind.DOMAIN) | (1 << ItemKind.SITE);

// What an item has met.
const WANTED = 1;
const UNWANTED = 2;

function conditionsMet(item: Item, free: usize): i32 {
  if (item.ignoresCase) inLowerCase(item, free);
  const wanted = changetype<Condition>(item.wanted);
  const unwanted = changetype<Condition>(item.unwanted);
  const isWanted = !item.wanted || inline.always(meets(wanted, item));
  return <i32>isWanted * WANTED + <i32>(item.unwanted != 0 && inline.always(meets(unwanted, item))) * UNWANTED;
}

function mayMeet(condition: usize, end: usize): bool {
  const sieve = changetype<Condition>(condition).sieve;
  return condition != 0 && inline.always(mayEndAsRule(sieve, end));
}

/** A domain or a site ends where its host does, which mostly shows that it meets nothing. It then need not be looked up. */
function meetsNothing(item: Item): bool {
  const end = url.hostEnd;
  const wanted = item.wanted;
  const unwanted = item.unwanted;
  if ((item.kind != ItemKind.DOMAIN && item.kind != ItemKind.SITE) || !url.isPlainHost || inline.always(isOddHost()))
    return false;
  return !inline.always(mayMeet(wanted, end)) && !inline.always(mayMeet(unwanted, end));
}

function readTrimmedField(settings: ItemSettings, item: Item, record: Cell, scratch: usize): usize {
  const free = readField(settings, item, record, scratch);
  while (item.at < item.end && byteAt(item.at) == Byte.SPACE) item.at++;
  while (item.at < item.end && byteAt(item.end - 1) == Byte.SPACE) item.end--;
  return free;
}

function meetsInUnicode(settings: ItemSettings, item: Item, cell: Cell, scratch: usize): i32 {
  return conditionsMet(item, readItem(settings, item, cell, IN_UNICODE, scratch));
}

/** With `isFurther`, a condition also holds if it held for an earlier URL of the record. */
function passes(settings: ItemSettings, kinds: i32, record: Cell, cell: Cell, isFurther: bool, scratch: usize): bool {
  const hasUrl = inline.always(isUrl(cell)) && kinds != OF_FIELD;
  if (hasUrl) inline.always(splitFor(kinds, settings, cell));
  const isInternational = hasUrl && (kinds & HOST_KINDS) != 0 && inline.always(hasTwoSpellings());
  let fails: usize = 0;
  // All items are read, so that the warnings do not depend on their order.
  for (let index: usize = 0; index < settings.itemCount; index++) {
    const item = itemAt(settings, index);
    let met = <i32>!item.wanted * WANTED;
    if (!hasUrl || isInternational || !inline.always(meetsNothing(item))) {
      let free = scratch;
      if (item.kind == ItemKind.FIELD) free = readTrimmedField(settings, item, record, scratch);
      else if (hasUrl) free = inline.always(readItem(settings, item, cell, IN_ASCII, scratch));
      else setItem(item, scratch, scratch);
      met = inline.always(conditionsMet(item, free));
      if (isInternational && (1 << item.kind) & HOST_KINDS && item.lowers)
        met |= meetsInUnicode(settings, item, cell, scratch);
    }
    item.met = met |= select(item.met, 0, isFurther);
    fails |= met ^ WANTED;
  }
  return !fails;
}

/** A URL that an edit may change is read as that needs it, so its cell is put back once the conditions have read it. */
function spareFailing(settings: ItemSettings, kinds: i32, record: Cell, cell: Cell, scratch: usize): void {
  const address = changetype<usize>(cell);
  memory.copy(changetype<usize>(SPARE_CELL), address, CELL_BYTES);
  const free = readLogEscapes(address, 1, scratch) + WORD;
  const isPassed = passes(settings, kinds, record, cell, false, free);
  SPARE_CELL.faults = cell.faults;
  memory.copy(address, changetype<usize>(SPARE_CELL), CELL_BYTES);
  if (!isPassed) cell.flags |= CellFlag.SPARED;
}

/** Flags each record that does not pass as DROPPED, or else each such URL as SPARED. `target` is used, and left free. */
export function selectCells(cells: usize, count: usize, target: usize, settings: ItemSettings): usize {
  const search = changetype<Search>(settings.search);
  const kinds = prepareItems(settings);
  const stride = search.cellsARecord;
  for (let first: usize = 0, end: usize = 0; first < count; first = end) {
    const record = cellAt(cells, first);
    let isPassed = true;
    end = inline.always(nextRecord(search, first));
    if (settings.spares) {
      for (let index = first; index < end; index++)
        if (isUrl(cellAt(cells, index))) spareFailing(settings, kinds, record, cellAt(cells, index), target);
    } else if (!(record.flags & CellFlag.DROPPED)) {
      for (let index = first; index < end; index += stride) {
        const cell = cellAt(cells, index);
        if (index == first || isUrl(cell))
          isPassed = inline.always(passes(settings, kinds, record, cell, index > first, target));
      }
    }
    record.flags |= select(0, CellFlag.DROPPED, isPassed);
  }
  return target;
}
