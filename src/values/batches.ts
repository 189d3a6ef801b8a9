// Codes an array of strings as columns of some thousand bytes each. A column's results are slices of one string.
//
// Little else is left for the garbage collector: most of the time goes to that, and to fresh pages for its heap.

import type { Batch, BatchPath } from '../engine/command.js';
import { fromUtf8 } from '../kernel/bytes.js';
import { Pace } from './pace.js';

/** The code units of a batch. Its result stays among the heap's small objects, whose pages are used again. */
const BATCH_UNITS = 16 * 1024;
const BATCH_STRINGS = 4096;
/** A UTF-16 code unit is three bytes at most. */
const BATCH_BYTES = 3 * BATCH_UNITS;

/** A gap is coded as an empty string, and its result is the gap again. */
export type Values = readonly (string | null | undefined)[];

/** Writes the strings from `start` on that fit, and gives their count. It stops at one that `strict` would refuse. */
function fill(
  { arena, dataAt, offsetsAt, count: most }: Batch,
  strings: Values,
  start: number,
  strict: boolean,
): number {
  const offsets = arena.wordView(offsetsAt, most + 1);
  let units = (offsets[0] = 0);
  let count = 0;
  for (; count < most && (units += (strings[start + count] ?? '').length) <= BATCH_UNITS; count++)
    offsets[count + 1] = units;
  // Where each write is slow, ASCII is written in one.
  if (!arena.writesQuickly && arena.write(strings.slice(start, start + count).join(''), dataAt) === offsets[count])
    return count;
  for (let i = 0, bytes = 0; i < count; i++) {
    const text = strings[start + i] ?? '';
    const length = arena.write(text, dataAt + bytes);
    if (strict && length !== text.length && !text.isWellFormed()) return i;
    offsets[i + 1] = bytes += length;
  }
  return count;
}

/** Fills `results` from `start` on, and gives how many it filled: none if the first string has to go alone. */
function codeBatch(way: BatchPath, batch: Batch, strings: Values, start: number, results: Values[number][]): number {
  const { arena, offsetsAt } = batch;
  const { at, count: coded } = way.code(batch);
  if (coded === 0) return 0;
  // An offset was where a string ends in bytes as it went in, and is in code units as it comes out.
  const bytes = arena.wordAt(offsetsAt + 4 * coded);
  const isAscii = arena.wasm.asciiLength(at, bytes) === bytes;
  arena.allotUpTo(at + bytes);
  const wideAt = isAscii ? 0 : arena.allot(2 * bytes);
  const count = isAscii ? coded : arena.wasm.widenColumn(at, offsetsAt, coded, wideAt);
  const offsets = arena.wordView(offsetsAt, count + 1);
  const text =
    (isAscii
      ? arena.read('latin1', at, at + bytes)
      : arena.read('utf16le', wideAt, wideAt + 2 * (offsets[count] as number))) ?? fromUtf8(arena.view(at, at + bytes));
  const sameLengthMeansUnchanged = isAscii && way.sameLengthMeansUnchanged;
  for (let i = 0, begin = 0; i < count; i++) {
    const given = strings[start + i];
    const end = offsets[i + 1] as number;
    results[start + i] =
      typeof given !== 'string' || (sameLengthMeansUnchanged && end - begin === given.length)
        ? given
        : text.slice(begin, end);
    begin = end;
  }
  return count;
}

/** `codeOne` codes the string at an index, if that is too long or has a fault. */
export function codeBatches(
  way: BatchPath,
  strict: boolean,
  strings: Values,
  codeOne: (index: number) => Values[number],
): Values {
  const results = new Array<Values[number]>(strings.length);
  const pace = new Pace(BATCH_STRINGS);
  for (let start = 0; start < strings.length;) {
    const alone = way.lend((arena) => {
      const [offsetsAt, dataAt] = [arena.allot(4 * (BATCH_STRINGS + 1)), arena.allot(BATCH_BYTES)];
      const batch = {
        arena,
        dataAt,
        offsetsAt,
        count: Math.min(strings.length - start, pace.values),
        bytes: 0,
        areBytes: false,
      };
      batch.count = fill(batch, strings, start, strict);
      batch.bytes = arena.wordAt(offsetsAt + 4 * batch.count);
      const count = codeBatch(way, batch, strings, start, results);
      start += count;
      return pace.after(count, batch.count);
    });
    for (const end = Math.min(strings.length, start + alone); start < end; start++) results[start] = codeOne(start);
  }
  return results;
}
