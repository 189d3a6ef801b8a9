// Copies records, with each result in the place of its field, quoted as the format needs.

import {
  Cell,
  CHANGED,
  CSV,
  DASH,
  GUARD_SPACE,
  IN_MARKUP,
  JSONL,
  LEAD_KEPT,
  LOG,
  PERCENT,
  QUOTE,
  QUOTED,
  SPELLED,
  Splicing,
  TARGET,
  TEXT,
} from '../contract';
import { isIn, LANES } from '../simd/lanes';
import { byteAt, copy, hexPair, put, putEscape } from '../simd/scan';
import { CELL_BYTES, cellAt } from './cell';
import { needsQuotes, quoteRequest, writeQuoted } from './csv';
import { writeString } from './json-string';
import { writeLineField } from './lines';
import { respell } from './respell';
import { keepCommentWhole } from './text/markup';
import { isPlainInText, prepareText, writeInText } from './text/write';

function swap(a: usize, b: usize): void {
  for (let offset: usize = 0; offset < CELL_BYTES; offset += LANES) {
    const words = v128.load(a + offset);
    v128.store(a + offset, v128.load(b + offset));
    v128.store(b + offset, words);
  }
}

/** Moves the changed cells to the front, in the text's order, and returns their count. They nearly have it. */
function sortChanged(cells: usize, count: usize): usize {
  let changed: usize = 0;
  for (let index: usize = 0; index < count; index++) {
    if (!(cellAt(cells, index).flags & CHANGED)) continue;
    swap(cells + index * CELL_BYTES, cells + changed * CELL_BYTES);
    for (let at = changed++; at > 0 && cellAt(cells, at - 1).start > cellAt(cells, at).start; at--) {
      swap(cells + (at - 1) * CELL_BYTES, cells + at * CELL_BYTES);
    }
  }
  return changed;
}

function gainsLead(cell: Cell, leads: v128): bool {
  const first = byteAt(cell.result);
  return cell.resultLength > 0 && first != byteAt(cell.value) && inline.always(isIn(leads, first));
}

/** The result's first byte as an escape: the value's own, if it has one there. */
function putLead(target: usize, cell: Cell): usize {
  const first = byteAt(cell.result);
  cell.flags |= LEAD_KEPT;
  const asWritten = byteAt(cell.value) == PERCENT && hexPair(cell.value + 1) == first;
  return asWritten ? copy(target, cell.value, cell.value + 3) : putEscape(target, first);
}

function writeOddUrl(target: usize, cell: Cell, first: usize): usize {
  prepareText(cell);
  const isSpelled = cell.flags & (SPELLED | IN_MARKUP);
  const end = isSpelled
    ? respell(TEXT, target, cell)
    : writeInText(target, cell.result, cell.result + cell.resultLength);
  return keepCommentWhole(first, cell, target, end);
}

function writeField(format: i32, target: usize, cell: Cell, settings: Splicing): usize {
  const separator = settings.separator;
  let at = cell.result;
  const end = at + cell.resultLength;
  if (format == TEXT) {
    const isPlain = !(cell.flags & (SPELLED | IN_MARKUP)) && inline.always(isPlainInText(at, end));
    return isPlain ? inline.always(copy(target, at, end)) : writeOddUrl(target, cell, settings.first);
  }
  if (format == JSONL) {
    if (settings.keepsSpelling && cell.flags & SPELLED) return respell(format, target, cell);
    return inline.always(writeString(target, at, end));
  }
  // The field's quotes, if it has any, lie outside the cell.
  if (format == CSV && cell.flags & TARGET)
    return cell.flags & QUOTED ? writeQuoted(target, at, end) : copy(target, at, end);
  // In a log only a field between spaces can be taken for something else by its first byte.
  const leads = v128.load(settings.leads);
  const keepsLead = (format != LOG || cell.flags & GUARD_SPACE) && inline.always(gainsLead(cell, leads));
  at += <usize>keepsLead;
  const quoted = format == CSV && (cell.flags & QUOTED || inline.always(needsQuotes(at, end, separator)));
  if (quoted) target = put(target, QUOTE);
  if (keepsLead) target = putLead(target, cell);
  if (quoted) return put(writeQuoted(target, at, end), QUOTE);
  if (format == LOG && !cell.resultLength) return put(target, DASH);
  return format == CSV || format == LOG
    ? inline.always(copy(target, at, end))
    : inline.always(writeLineField(target, at, end, separator));
}

/** Writes the text from `from` to `to`, whose cells are given, and returns the output's end. Cells may change places. */
export function splice(settings: Splicing, from: usize, to: usize, cells: usize, count: usize, target: usize): usize {
  const format = settings.format;
  const separator = settings.separator;
  if (settings.cellsARecord > 1) count = sortChanged(cells, count);
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    const start = cell.start;
    // One field can be chosen twice, as `request` and by its number.
    if (!(cell.flags & CHANGED) || start < from) continue;
    const isBareTarget = format == CSV && (cell.flags & (TARGET | QUOTED)) == TARGET;
    if (isBareTarget && needsQuotes(cell.result, cell.result + cell.resultLength, separator)) {
      target = quoteRequest(cell, from, target, separator);
    } else {
      target = inline.always(copy(target, from, start));
      target = inline.always(writeField(format, target, cell, settings));
    }
    from = cell.end;
  }
  return copy(target, from, to);
}
