// Expands a URI template for each record, as RFC 6570 says. src/commands/build/template.ts has compiled it.

import { Pass } from '../../coding/contract';
import { isContinuation } from '../../coding/utf8';
import { codeValue, preparePass } from '../../coding/value';
import { Byte, Cell, CellFault, CellFlag, NOT_FOUND } from '../../contract';
import { CELL_BYTES, cellAt, isBlankRecord, noteRecord, recordEnd, recordStart } from '../../formats/cell';
import { Search } from '../../formats/contract';
import { putConverted } from '../../simd/callbacks';
import { reserve } from '../../simd/room';
import { byteAt, findAny, put, putSpan, spanAt, structAt } from '../../simd/scan';
import { nameByte, step } from '../../urls/names';
import { Expansion, Segment, Template, WHOLE_LINE } from '../contract';

// Its spans.
const LITERAL = 0;
const FIRST = 1;
const JOINT = 2;
const NAME = 3;

/** The address of the pass that the encoder is ready for. */
let prepared: usize = 0;

function afterCharacters(at: usize, end: usize, count: usize): usize {
  for (; at < end && count; count--) for (at++; at < end && isContinuation(byteAt(at));) at++;
  return at;
}

function putText(target: usize, texts: usize, index: usize): usize {
  const span = spanAt(texts, index);
  return span.length ? inline.always(putSpan(target, span)) : target;
}

function putValue(target: usize, expansion: Expansion, cell: Cell, at: usize, end: usize): usize {
  const texts = expansion.texts;
  if (spanAt(texts, NAME).length) {
    target = inline.always(putText(target, texts, NAME));
    if (at < end || expansion.keepsEquals) target = put(target, Byte.EQUALS);
  }
  if (at == end) return target;
  if (expansion.prefix) end = afterCharacters(at, end, expansion.prefix);
  if (!expansion.pass) return putConverted(target, expansion.encoder, at, end, cell);
  const pass = changetype<Pass>(expansion.pass);
  if (prepared != expansion.pass) preparePass(changetype<Pass>((prepared = expansion.pass)));
  return inline.always(codeValue(pass, at, end, target));
}

/** Whether a browser would drop a segment, or the one before it too. */
function isNoSegment(at: usize, end: usize): bool {
  for (let dots = 0; at < end && dots < 2; dots++, at += step) if (nameByte(at, end) != Byte.DOT) return false;
  return at >= end;
}

/** Returns 0 if the path would lose a segment, and so lead elsewhere. */
function putRecord(target: usize, template: Template, search: Search, cells: usize, index: usize): usize {
  let hasValues = false;
  for (let place: usize = 0; place < template.expansionCount; place++) {
    const expansion = structAt<Expansion>(template.expansions, place);
    const texts = expansion.texts;
    const slot = expansion.slot;
    target = inline.always(putText(target, texts, LITERAL));
    if (expansion.opensExpression) hasValues = false;
    const cell = cellAt(cells, index + max(slot, 0));
    const isMissing =
      slot == NOT_FOUND || (slot != WHOLE_LINE && !(cell.flags & (CellFlag.HAS_VALUE | CellFlag.FIELD_VALUE)));
    if (isMissing && expansion.segment == Segment.REQUIRED) return 0;
    if (isMissing) continue;
    const at = slot == WHOLE_LINE ? recordStart(search, index) : cell.value;
    const end =
      slot == WHOLE_LINE ? findAny(at, recordEnd(search, index), Byte.LF, Byte.CR, Byte.CR) : at + cell.length;
    const start = inline.always(putText(target, texts, hasValues ? JOINT : FIRST));
    const isCompound = (cell.flags & CellFlag.FIELD_VALUE) != 0 && (byteAt(at) | 0x20) == Byte.OPEN_BRACE;
    const stop = isCompound
      ? putConverted(start, expansion.expander, at, end, cell)
      : inline.always(putValue(start, expansion, cell, at, end));
    if (expansion.segment && (stop > start ? isNoSegment(start, stop) : expansion.segment == Segment.REQUIRED))
      return 0;
    // An empty list or map is undefined.
    if (!stop) continue;
    target = stop;
    hasValues = true;
  }
  return target;
}

/** Writes a line for each record, and returns their end. */
export function buildRows(cells: usize, count: usize, target: usize, template: Template): usize {
  const search = changetype<Search>(template.search);
  prepared = 0;
  for (let index: usize = 0; index < count; index += search.cellsARecord) {
    const flags = cellAt(cells, index).flags;
    const mayBeBlank = (flags & (CellFlag.HAS_VALUE | CellFlag.BLANK)) != CellFlag.HAS_VALUE;
    const isSkipped = (flags & CellFlag.BAD_RECORD) != 0 || (mayBeBlank && isBlankRecord(search, cells, index));
    if (isSkipped && template.skipsBlank) continue;
    inline.always(reserve(target, 0));
    const end = isSkipped ? target : inline.always(putRecord(target, template, search, cells, index));
    if (!end) {
      noteRecord(cells + index * CELL_BYTES, CellFlag.BLANK, recordStart(search, index));
      cellAt(cells, index).faults |= CellFault.NO_SEGMENT;
    }
    if (end || !template.skipsBlank) target = put(max(target, end), Byte.LF);
  }
  return target;
}
