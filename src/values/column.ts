// Codes a column of strings in Apache Arrow's layout, without making a string of any.

import type { BatchPath } from '../commands/command.js';
import { UrlmillError, wrongArgument } from '../errors/errors.js';
import { Arena, lender } from '../kernel/arena.js';
import { isTypedArray } from '../kernel/bytes.js';
import { ALONE_AFTER_FAULT } from './batches.js';
import type { Column } from './types.js';

const BATCH_VALUES = 256 * 1024;
const LAST_OFFSET = 2 ** 31 - 1;

const withArena = /* @__PURE__ */ lender((module) => new Arena(module));

export function expectOffsets(offsets: unknown, data: Uint8Array): asserts offsets is Int32Array {
  if (!isTypedArray(offsets, 'Int32Array')) throw wrongArgument('offsets', 'an Int32Array', offsets);
  const words = offsets as Int32Array;
  for (let i = 0, least = 0; i < words.length; i++) {
    const offset = words[i] as number;
    if (offset < least || offset > data.length)
      throw wrongArgument(`offsets[${i}]`, `from ${least} to ${data.length}`, offset);
    least = offset;
  }
}

/** The index of the last offset that is at most `most`, from `low` to `high`. */
function lastWithin(offsets: Int32Array, low: number, high: number, most: number): number {
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if ((offsets[middle] as number) <= most) low = middle;
    else high = middle - 1;
  }
  return low;
}

class ColumnBuilder {
  readonly offsets: Int32Array<ArrayBuffer>;
  /** The values that are done. */
  count = 0;
  length = 0;
  private readonly parts: Uint8Array<ArrayBuffer>[] = [];

  constructor(values: number) {
    this.offsets = new Int32Array(values + 1);
  }

  /** Takes the results of the next values, and their ends. */
  add(bytes: Uint8Array<ArrayBuffer>, ends: ArrayLike<number>): void {
    this.length += bytes.length;
    if (this.length > LAST_OFFSET)
      throw new UrlmillError('too-long', 'the result is too long for 32-bit offsets; code the column in parts');
    this.parts.push(bytes);
    this.offsets.set(ends, this.count + 1);
    this.count += ends.length;
  }

  finish(): Column {
    const { parts, offsets } = this;
    if (parts.length === 1) return { data: parts[0] as Uint8Array<ArrayBuffer>, offsets };
    const data = new Uint8Array(this.length);
    let at = 0;
    for (const part of parts) {
      data.set(part, at);
      at += part.length;
    }
    return { data, offsets };
  }
}

/** Codes as many of the next values as the kernel will. False if that is none. */
function addBatch(
  way: BatchPath,
  module: WebAssembly.Module,
  data: Uint8Array,
  offsets: Int32Array,
  result: ColumnBuilder,
): boolean {
  const first = result.count;
  const start = offsets[first] as number;
  const last = lastWithin(offsets, first, Math.min(offsets.length - 1, first + BATCH_VALUES), start + way.mostBytes);
  const values = data.subarray(start, offsets[last]);
  return withArena(module, (arena) => {
    const [dataAt, offsetsAt] = [arena.store(values) - start, arena.storeWords(offsets.subarray(first, last + 1))];
    const batch = {
      arena,
      dataAt,
      offsetsAt,
      count: last - first,
      bytes: values.length,
      areBytes: true,
      written: result.length,
    };
    const { at, count } = way.code(batch);
    if (count === 0) return false;
    const ends = arena.wordView(offsetsAt + 4, count);
    const length = ((ends[count - 1] as number) - result.length) | 0;
    result.add(arena.view(at, at + length).slice(), ends);
    return true;
  });
}

/** `codeOne` codes the values that the kernel does not. */
export function codeColumn(
  way: BatchPath | undefined,
  module: WebAssembly.Module,
  data: Uint8Array,
  offsets: Int32Array,
  codeOne: (value: Uint8Array) => Uint8Array<ArrayBuffer>,
): Column {
  const values = Math.max(0, offsets.length - 1);
  const result = new ColumnBuilder(values);
  while (result.count < values) {
    if (way && addBatch(way, module, data, offsets, result)) continue;
    for (const end = Math.min(values, result.count + ALONE_AFTER_FAULT); result.count < end;) {
      const bytes = codeOne(data.subarray(offsets[result.count], offsets[result.count + 1]));
      result.add(bytes, [result.length + bytes.length]);
    }
  }
  return result.finish();
}
