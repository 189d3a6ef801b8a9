// How much of an input a thread takes at a time.

import type { Pace } from '../codec/job-kind.js';
import type { InputJob } from '../job/job.js';
import { PIECE_BYTES } from '../kernel/kernel.js';
import { JOBS } from '../tasks/job-table.js';

/**
 * The kernel is so fast that smaller shards are dominated by the JavaScript around it, and by compiling that. Cells take
 * a second copy of the shard, and `check` may have much to report on each. Other jobs make a string of each shard, which
 * is cheap only while it is small enough for the young heap.
 */
const SHARD_BYTES: Record<Pace, number> = {
  bytes: 8 * PIECE_BYTES,
  cells: 4 * PIECE_BYTES,
  varying: 4 * PIECE_BYTES,
  strings: PIECE_BYTES / 8,
};

export function paceOf(job: InputJob): Pace {
  return JOBS[job.kind].pace(job);
}

export function shardBytesFor(job: InputJob): number {
  return SHARD_BYTES[paceOf(job)];
}
