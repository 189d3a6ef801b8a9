// Any job that runs on files, and the codec for it.

import { isUtf8 } from 'node:buffer';
import type { Codec, Host } from '../codec/codec.js';
import { createCodec } from '../codec/create-codec.js';
import { type CodingJob, converts, isUtf8Label, LATIN1 } from '../codec/job.js';
import { type Kernel, PIECE_BYTES } from '../codec/kernel.js';
import { createLineCodec } from '../url/line-driver.js';
import { lineHandler, type LineJob } from '../url/line-job.js';

export type BulkJob = CodingJob | LineJob;

function isCoding(job: BulkJob): job is CodingJob {
  return job.kind === 'encode' || job.kind === 'decode';
}

/** Loads the charset library only if the options, or the job made of them, name a charset that needs it. */
export async function loadHost(options: object): Promise<Host> {
  const { charset, fallbackCharset, inputEncoding } = options as Record<string, unknown>;
  const needsLibrary = (label: unknown): boolean =>
    typeof label === 'string' && !isUtf8Label(label) && label !== LATIN1;
  if (![charset, fallbackCharset, inputEncoding].some(needsLibrary)) return { isUtf8 };
  return { isUtf8, charsets: (await import('../codec/charset-library.js')).charsets };
}

/** `source` is the input's name in the output. */
export function codecFor(job: BulkJob, source: string, kernel: Kernel, host: Host): Codec {
  if (isCoding(job)) return createCodec(job, kernel, host);
  return createLineCodec(lineHandler(job, source, kernel, host), job, kernel, host);
}

/** Whether the job's work is done by the kernel, and so many times faster than one that works on strings. */
export function runsInKernel(job: BulkJob): boolean {
  return isCoding(job) ? !converts(job) : job.kind === 'check';
}

/**
 * The kernel is so fast that smaller shards are dominated by the JavaScript around it, and by compiling
 * that. `check` may have much to report on each. Other jobs make a string of each shard, which is
 * cheap only while it is small enough for the young heap.
 */
export function pieceBytesFor(job: BulkJob): number {
  if (!runsInKernel(job)) return PIECE_BYTES / 8;
  return (job.kind === 'check' ? 4 : 8) * PIECE_BYTES;
}
