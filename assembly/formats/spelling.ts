// A format may spell a byte of a value in several ways. This leads from a value back to its text.

import { putUtf8, sizeOf } from '../coding/utf8';
import { Byte, Cell, CellFlag } from '../contract';
import { reserve } from '../simd/room';
import { byteAt, hexPair, put, structAt } from '../simd/scan';
import { cellAt, isPart, nextCell, setValue } from './cell';
import { CSV, LOG, TEXT } from './contract';
import { escapeLength, readEscape } from './json-string';
import { characterEnd, RAW_BYTE, readSpelling } from './text/spellings';

const ONE_CHARACTER = memory.data(4);
const LETTER_X = 0x78;

/** The bytes of the value that `afterSpelling` last passed. */
export let spelledBytes: usize = 1;

/** The byte that a log's `\xHH`, `\"` or `\\` at `at` stands for; negative if there is none. */
function logEscape(at: usize): i32 {
  const next = byteAt(at + 1);
  if (next == Byte.QUOTE || next == Byte.BACKSLASH) return next;
  return next == LETTER_X ? hexPair(at + 2) : -1;
}

/** The end of the byte, or the escape, at `at` in the text of a SPELLED cell. */
export function afterSpelling(format: i32, at: usize): usize {
  const byte = byteAt(at);
  spelledBytes = 1;
  if (format == CSV) return at + (byte == Byte.QUOTE ? 2 : 1);
  if (format == TEXT) {
    const point = byte == Byte.AMPERSAND || byte == Byte.BACKSLASH ? readSpelling(at) : -1;
    if (point >= 0x80 && point < RAW_BYTE) spelledBytes = sizeOf(point);
    return point < 0 ? at + 1 : characterEnd;
  }
  if (byte != Byte.BACKSLASH) return at + 1;
  if (format == LOG) return at + (logEscape(at) < 0 ? 1 : byteAt(at + 1) == LETTER_X ? 4 : 2);
  spelledBytes = putUtf8(ONE_CHARACTER, readEscape(at)) - ONE_CHARACTER;
  return at + escapeLength;
}

/** What `afterSpellings` has last left of its count, since that ended within a character. */
let unpassedBytes: usize = 0;

/** The address in the text that is `count` bytes of the value after `at`. */
export function afterSpellings(format: i32, at: usize, count: usize): usize {
  while (count > 0) {
    const next = inline.always(afterSpelling(format, at));
    if (spelledBytes > count) break;
    count -= spelledBytes;
    at = next;
  }
  unpassedBytes = count;
  return at;
}

// Places are mostly asked for from left to right, so the walk through a value goes on from the last one. It is kept for
// one cell that was found and for one that was derived.
@unmanaged
class Walk {
  cell: usize = 0;
  index: usize = 0;
  at: usize = 0;
}
const WALKS = memory.data(2 * offsetof<Walk>(), 4);

/** Call it before cells are filled anew. */
export function forgetSources(): void {
  structAt<Walk>(WALKS, 0).cell = structAt<Walk>(WALKS, 1).cell = 0;
}

function walkTo(format: i32, cell: Cell, index: usize): usize {
  const walk = structAt<Walk>(WALKS, <usize>((cell.flags & CellFlag.DERIVED) != 0));
  if (walk.cell != changetype<usize>(cell) || walk.index > index) {
    walk.cell = changetype<usize>(cell);
    walk.index = 0;
    walk.at = cell.start + <usize>(format == CSV);
  }
  walk.at = afterSpellings(format, walk.at, index - walk.index);
  walk.index = index - unpassedBytes;
  return walk.at;
}

/** Where in the text a place of a parent's value stands. Once a step has changed the value, that is where it starts. */
function sourceInParent(format: i32, cell: Cell, at: usize): usize {
  const parent = cellAt(cell.parent, 0);
  if (parent.flags & (CellFlag.CHANGED | (format == LOG ? CellFlag.JOINED : 0))) return parent.start;
  return parent.flags & CellFlag.SPELLED ? walkTo(format, parent, at - parent.value) : at;
}

/** Where in the text a byte of a cell's value stands. */
export function sourceOf(format: i32, cell: Cell, index: usize): usize {
  const flags = cell.flags;
  if (format == LOG && (flags & (CellFlag.JOINED | CellFlag.DERIVED)) == CellFlag.JOINED) return cell.start;
  const at =
    flags & CellFlag.SPELLED ? walkTo(flags & CellFlag.IN_TEXT ? TEXT : format, cell, index) : cell.value + index;
  return flags & CellFlag.DERIVED ? sourceInParent(format, cell, at) : at;
}

/** Where in the text a cell starts. */
export function startOf(format: i32, cell: Cell): usize {
  if (!(cell.flags & CellFlag.DERIVED) || !(cell.flags & CellFlag.HAS_VALUE)) return cell.start;
  return isPart(cell) ? sourceInParent(format, cell, cell.start) : cellAt(cell.parent, 0).start;
}

/** Undoes the backslash escapes in a log's cells, and returns the end of their new values. */
export function readLogEscapes(cells: usize, count: usize, target: usize): usize {
  for (let index: usize = 0; (index = nextCell(cells, index, count, CellFlag.BACKSLASHED, 0)) < count; index++) {
    const cell = cellAt(cells, index);
    const value = target;
    reserve(target, cell.length);
    for (let at = cell.value, end = at + cell.length; at < end; at = afterSpelling(LOG, at)) {
      const escaped = byteAt(at) == Byte.BACKSLASH ? logEscape(at) : -1;
      target = put(target, escaped < 0 ? byteAt(at) : escaped);
    }
    setValue(cell, value, target, (cell.flags & ~CellFlag.BACKSLASHED) | CellFlag.SPELLED);
  }
  return target;
}
