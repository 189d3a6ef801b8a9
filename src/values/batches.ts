// Codes an array of strings as columns of some thousand bytes each. A column's results are slices of one string.
//
// Little else is left for the garbage collector: most of the time goes to that, and to fresh pages for its heap.

import type { BatchPath } from '../engine/command.js';
import { Arena, lender } from '../kernel/arena.js';
import { fromUtf8 } from '../kernel/bytes.js';

/** The code units of a batch. Its result stays among the heap's small objects, whose pages are used again. */
const BATCH_UNITS = 16 * 1024;
const BATCH_STRINGS = 4096;
/** A UTF-16 code unit is three bytes at most. */
const BATCH_BYTES = 3 * BATCH_UNITS;

/** A gap is coded as an empty string, and its result is the gap again. */
export type Values = readonly (string | null | undefined)[];

class BatchKernel extends Arena {
  /** Writes the strings from `start` on that fit, and gives their count. It stops at one that `strict` would refuse. */
  private fill(strings: Values, start: number, strict: boolean, dataAt: number, offsets: Int32Array): number {
    const most = Math.min(strings.length - start, BATCH_STRINGS);
    let units = (offsets[0] = 0);
    let count = 0;
    for (; count < most && (units += (strings[start + count] ?? '').length) <= BATCH_UNITS; count++)
      offsets[count + 1] = units;
    // Without Buffers each write is slow, so ASCII is written in one.
    if (!this.nodeBytes && this.write(strings.slice(start, start + count).join(''), dataAt) === offsets[count])
      return count;
    for (let i = 0, bytes = 0; i < count; i++) {
      const text = strings[start + i] ?? '';
      const length = this.write(text, dataAt + bytes);
      if (strict && length !== text.length && !text.isWellFormed()) return i;
      offsets[i + 1] = bytes += length;
    }
    return count;
  }

  /** Fills `results` from `start` on, and gives how many it filled: none if the first string has to go alone. */
  code(way: BatchPath, strict: boolean, strings: Values, start: number, results: Values[number][]): number {
    const { wasm } = this;
    this.clear();
    const [offsetsAt, dataAt] = [this.allot(4 * (BATCH_STRINGS + 1)), this.allot(BATCH_BYTES)];
    /** Where each string ends, after a first word of 0: in bytes as it goes in, and in code units as it comes out. */
    let offsets = this.wordView(offsetsAt, BATCH_STRINGS + 1);
    const filled = this.fill(strings, start, strict, dataAt, offsets);
    const batch = {
      arena: this,
      dataAt,
      offsetsAt,
      count: filled,
      bytes: offsets[filled] as number,
      areBytes: false,
    };
    const { at, count: coded } = way.code(batch);
    const bytes = this.wordAt(offsetsAt + 4 * coded);
    const isAscii = wasm.asciiLength(at, bytes) === bytes;
    const wideAt = isAscii ? 0 : this.allot(2 * bytes);
    const count = isAscii ? coded : wasm.widenColumn(at, offsetsAt, coded, wideAt);
    offsets = this.wordView(offsetsAt, count + 1);
    const [form, from, to] = isAscii
      ? (['latin1', at, at + bytes] as const)
      : (['utf16le', wideAt, wideAt + 2 * (offsets[count] as number)] as const);
    const text = this.nodeBytes?.toString(form, from, to) ?? fromUtf8(this.view(at, at + bytes));
    const lengthTells = isAscii && way.lengthTells;
    for (let i = 0, begin = 0; i < count; i++) {
      const given = strings[start + i];
      const end = offsets[i + 1] as number;
      results[start + i] =
        typeof given !== 'string' || (lengthTells && end - begin === given.length) ? given : text.slice(begin, end);
      begin = end;
    }
    return count;
  }
}

const withBatchKernel = /* @__PURE__ */ lender((module) => new BatchKernel(module));

/** After a value that had to go alone, this many more do. Where many are faulty, each would else begin a batch in vain. */
export const ALONE_AFTER_FAULT = 32;

/** `codeOne` codes the string at an index, if that is too long or has a fault. */
export function codeBatches(
  way: BatchPath,
  strict: boolean,
  module: WebAssembly.Module,
  strings: Values,
  codeOne: (index: number) => Values[number],
): Values {
  const results = new Array<Values[number]>(strings.length);
  return withBatchKernel(module, (kernel) => {
    for (let start = 0; start < strings.length;) {
      const count = kernel.code(way, strict, strings, start, results);
      start += count;
      const end = count > 0 ? start : Math.min(strings.length, start + ALONE_AFTER_FAULT);
      for (; start < end; start++) results[start] = codeOne(start);
    }
    return results;
  });
}
