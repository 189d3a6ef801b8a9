// Any job that runs on files, and the codec for it.

import { isUtf8 } from 'node:buffer';
import type { Codec } from '../codec/codec.js';
import type { Plugins } from '../codec/plugins.js';
import { type CodingJob, converts, LATIN1, takesCells } from '../job/job.js';
import { unicodeEncoding } from '../job/read-charset.js';
import { type Kernel, PIECE_BYTES } from '../kernel/kernel.js';
import { recordsPlugin } from '../records/record-codec.js';
import { createCodec } from '../stream/create-codec.js';
import { createUrlCodec } from '../url/url-codec.js';
import type { UrlJob } from '../url/url-job.js';

export type BulkJob = CodingJob | UrlJob;

function isCoding(job: BulkJob): job is CodingJob {
  return job.kind === 'encode' || job.kind === 'decode';
}

/** Loads the charset library only if the options, or the job made of them, name a charset that needs it. */
export async function loadPlugins(options: object): Promise<Plugins> {
  const { charset, fallbackCharset, inputEncoding } = options as Record<string, unknown>;
  const needsLibrary = (label: unknown): boolean =>
    typeof label === 'string' && !unicodeEncoding(label) && label !== LATIN1;
  // The shared kernel is of the module that the thread has already.
  const plugins = { isUtf8, records: recordsPlugin };
  if (![charset, fallbackCharset, inputEncoding].some(needsLibrary)) return plugins;
  return { ...plugins, charsets: (await import('../charset/tables.js')).charsets };
}

export function codecFor(job: BulkJob, kernel: Kernel, plugins: Plugins): Codec {
  if (isCoding(job)) return createCodec(job, kernel, plugins);
  return createUrlCodec(job, kernel, plugins);
}

/** Whether the job's work is done by the kernel, and so many times faster than one that works on strings. */
export function runsInKernel(job: BulkJob): boolean {
  return isCoding(job) ? !converts(job) && !(takesCells(job) && job.parts) : job.kind !== 'parse';
}

/**
 * The kernel is so fast that smaller shards are dominated by the JavaScript around it, and by compiling
 * that. `check` may have much to report on each. Other jobs make a string of each shard, which is
 * cheap only while it is small enough for the young heap.
 */
export function pieceBytesFor(job: BulkJob): number {
  if (!runsInKernel(job)) return PIECE_BYTES / 8;
  if (job.kind === 'check') return 4 * PIECE_BYTES;
  // Cells take a second copy of the shard, and a third of its output.
  return (isCoding(job) && !takesCells(job) ? 16 : 8) * PIECE_BYTES;
}
