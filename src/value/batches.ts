// Codes an array of strings as columns of some thousand bytes each. A column's results are slices of one string.
//
// Little else is left for the garbage collector: most of the time goes to that, and to fresh pages for its heap.

import { growthOf, storePasses, valuePass } from '../codec/value-pass.js';
import type { CodingJob } from '../job/job.js';
import { Arena, lender } from '../kernel/arena.js';
import { encodeUtf8Into, fromUtf8 } from '../kernel/bytes.js';

/** The code units of a batch. Its result stays among the heap's small objects, whose pages are used again. */
const BATCH_UNITS = 16 * 1024;
const BATCH_STRINGS = 4096;
/** A UTF-16 code unit is three bytes at most. */
const BATCH_BYTES = 3 * BATCH_UNITS;

class BatchKernel extends Arena {
  /** Where each string ends, after a first word of 0: in bytes as it goes in, and in code units as it comes out. */
  private offsets: Int32Array = new Int32Array();
  // Addresses
  private passAt = 0;
  private offsetsAt = 0;
  private inputAt = 0;
  private outputAt = 0;
  private wideAt = 0;

  prepare(job: CodingJob): void {
    this.passAt = storePasses(this, [valuePass(job, false)]);
    this.offsetsAt = this.allot(4 * (BATCH_STRINGS + 1));
    this.inputAt = this.allot(BATCH_BYTES);
    this.outputAt = this.allot(growthOf(job) * BATCH_BYTES);
    // Only decoding gives anything but ASCII.
    this.wideAt = this.allot(2 * BATCH_BYTES);
    this.offsets = this.wordView(this.offsetsAt, BATCH_STRINGS + 1).fill(0, 0, 1);
  }

  private write(text: string, offset: number): number {
    const at = this.inputAt + offset;
    return this.nodeBytes?.utf8Write?.(text, at) ?? encodeUtf8Into(text, this.bytes.subarray(at));
  }

  /** Writes the strings from `start` on that fit, and gives their count. It stops at one that `strict` would refuse. */
  private fill(strings: readonly string[], start: number, strict: boolean): number {
    const { offsets } = this;
    const most = Math.min(strings.length - start, BATCH_STRINGS);
    let units = 0;
    let count = 0;
    for (; count < most && (units += (strings[start + count] as string).length) <= BATCH_UNITS; count++)
      offsets[count + 1] = units;
    // Without Buffers each write is slow, so ASCII is written in one.
    if (!this.nodeBytes && this.write(strings.slice(start, start + count).join(''), 0) === offsets[count]) return count;
    for (let i = 0, bytes = 0; i < count; i++) {
      const text = strings[start + i] as string;
      const length = this.write(text, bytes);
      if (strict && length !== text.length && !text.isWellFormed()) return i;
      offsets[i + 1] = bytes += length;
    }
    return count;
  }

  /** Fills `results` from `start` on, and gives how many it filled: none if the first string has to go alone. */
  code(job: CodingJob, strings: readonly string[], start: number, results: string[]): number {
    const { wasm, offsets, offsetsAt, outputAt, wideAt, nodeBytes } = this;
    let count = wasm.codeColumn(
      this.passAt,
      this.inputAt,
      offsetsAt,
      this.fill(strings, start, job.strict),
      outputAt,
      0,
    );
    const bytes = offsets[count] as number;
    const isAscii = wasm.asciiLength(outputAt, bytes) === bytes;
    if (!isAscii) count = wasm.widenColumn(outputAt, offsetsAt, count, wideAt);
    const [form, from, to] = isAscii
      ? (['latin1', outputAt, outputAt + bytes] as const)
      : (['utf16le', wideAt, wideAt + 2 * (offsets[count] as number)] as const);
    const text = nodeBytes?.toString(form, from, to) ?? fromUtf8(this.view(outputAt, outputAt + bytes));
    const lengthTells = isAscii && !job.plus;
    for (let i = 0, at = 0; i < count; i++) {
      const given = strings[start + i] as string;
      const end = offsets[i + 1] as number;
      results[start + i] = lengthTells && end - at === given.length ? given : text.slice(at, end);
      at = end;
    }
    return count;
  }
}

const withBatchKernel = /* @__PURE__ */ lender((wasm) => new BatchKernel(wasm));

/** After a string that had to go alone, this many more do. Where many are faulty, each would else begin a batch in vain. */
const ALONE_AFTER_FAULT = 32;

/** For a job that `codesShortValues`. `codeOne` codes the strings that are too long or have a fault. */
export function codeBatches(
  job: CodingJob,
  module: WebAssembly.Module,
  strings: readonly string[],
  codeOne: (text: string) => string,
): string[] {
  const results = new Array<string>(strings.length);
  return withBatchKernel(module, (kernel) => {
    kernel.prepare(job);
    for (let start = 0; start < strings.length;) {
      const count = kernel.code(job, strings, start, results);
      start += count;
      const end = count > 0 ? start : Math.min(strings.length, start + ALONE_AFTER_FAULT);
      for (; start < end; start++) results[start] = codeOne(strings[start] as string);
    }
    return results;
  });
}
