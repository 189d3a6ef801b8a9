// Which bytes of a piece a job works on: all, or those that the kernel marks as regions, parts or fields.

import { DELIMITER, INSIDE, OUTSIDE } from '../../assembly/coding/contract.js';
import { NO_ENDS, NUL_ENDS, TEXT_ENDS } from '../../assembly/contract.js';
import type { Context, Cutting, State } from '../engine/codec.js';
import { afterLastLineEnd, wholeCharacters } from '../kernel/boundaries.js';
import { toUtf8 } from '../kernel/bytes.js';
import type { EncodePass, Kernel, RegionEnd, RegionSearch } from '../kernel/kernel.js';
import { type CodingJob, spansLines } from './job.js';

export function isSelected(mark: number): boolean {
  return mark !== OUTSIDE && mark !== DELIMITER;
}

/** Calls `visit` for each run of equal marks from `start` to `end`. Without marks all is one run. */
export function forEachRun(
  marks: Uint8Array | undefined,
  start: number,
  end: number,
  visit: (start: number, end: number, mark: number) => void,
): void {
  while (start < end) {
    const mark = marks?.[start] ?? INSIDE;
    let runEnd = marks ? start + 1 : end;
    while (runEnd < end && marks?.[runEnd] === mark) runEnd++;
    visit(start, runEnd, mark);
    start = runEnd;
  }
}

/** The index from which the rest of `text` could be the start of `delimiter`. */
function partialStart(text: Uint8Array, from: number, delimiter: Uint8Array): number {
  let start = Math.max(from, text.length - delimiter.length + 1);
  while (start < text.length && !text.subarray(start).every((byte, i) => byte === delimiter[i])) start++;
  return start;
}

export class Selection {
  readonly dropsDelimiters: boolean;
  private readonly delimiters: { left: Uint8Array; right: Uint8Array } | undefined;

  constructor(private readonly job: CodingJob) {
    this.dropsDelimiters = job.region?.keep === false;
    this.delimiters = job.region && { left: toUtf8(job.region.left), right: toUtf8(job.region.right) };
  }

  private search(inside: boolean): RegionSearch | undefined {
    const { left, right } = this.delimiters ?? {};
    return left && right && { next: inside ? right : left, other: inside ? left : right, inside };
  }

  private markRegions(
    kernel: Kernel,
    text: Uint8Array,
    inside: boolean,
  ): ReturnType<Kernel['markRegions']> | undefined {
    const search = this.search(inside);
    return search && kernel.markRegions(text, search, this.dropsDelimiters ? DELIMITER : OUTSIDE);
  }

  private recordEnd(end: RegionEnd | undefined, context: Context | undefined): void {
    if (!context || !end || !this.delimiters) return;
    context.state = { ...context.state, inRegion: end.inside };
    if (end.inside && end.runStart > 0) context.leaveOpen(end.runStart - this.delimiters.left.length);
  }

  /** The piece's marks; none if all of it is selected. */
  marks(kernel: Kernel, piece: Uint8Array, inRegion: boolean, context?: Context): Uint8Array | undefined {
    if (this.job.parts) return kernel.markParts(piece, this.job.parts, this.job.ends);
    const found = this.markRegions(kernel, piece, inRegion);
    this.recordEnd(found, context);
    return found?.marks;
  }

  /** Encodes what is selected of the piece. */
  encode(kernel: Kernel, piece: Uint8Array, pass: EncodePass, context: Context): Uint8Array {
    const { inRegion } = context.state;
    const search = this.search(inRegion);
    const encoded = search && kernel.encodeRegions(piece, search, pass);
    this.recordEnd(encoded, context);
    return encoded?.output ?? kernel.encode(piece, pass, this.marks(kernel, piece, inRegion, context));
  }

  /** Where input may be cut, given how much of a selected run is settled. */
  cuts(kernel: Kernel, settledInRun: (run: Uint8Array) => number): Cutting {
    const { wholeLines, ends, region } = this.job;
    const settled = (text: Uint8Array, { inRegion }: State): number => {
      const found = this.markRegions(kernel.fitting(text.length), text, inRegion);
      if (!found || !this.delimiters) return settledInRun(text);
      const next = found.inside ? this.delimiters.right : this.delimiters.left;
      const run = text.subarray(found.runStart, partialStart(text, found.runStart, next));
      return found.runStart + (found.inside ? settledInRun(run) : wholeCharacters(run).length);
    };
    // Where no line is taken whole, a line end is as good a place to cut as any, even if it is data.
    const cutAt = wholeLines || ends === NUL_ENDS ? ends : TEXT_ENDS;
    const cutsAtLines = cutAt !== NO_ENDS && !spansLines(region);
    return {
      recordEnd: cutsAtLines ? (text) => afterLastLineEnd(text, cutAt) : undefined,
      settled: wholeLines ? undefined : settled,
      settlesByState: region !== undefined,
    };
  }
}
