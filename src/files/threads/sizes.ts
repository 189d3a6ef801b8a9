// How many threads a run should have: no more than its input can keep busy.

import type { Workload } from '../../engine/command.js';
import { PIECE_BYTES } from '../../kernel/kernel.js';
import { COMPRESSED_NAME } from '../../options/file-names.js';
import { now } from '../system/waiter.js';
import { usableCores } from './cores.js';

const MIB = 1024 * 1024;
/** About the time that a thread takes to start, and what another codes meanwhile. */
const START_MS = 100;
const KERNEL_BYTES_A_THREAD = 64 * MIB;
/** From this size on, any job has a second thread. */
export const SECOND_THREAD_BYTES = 2 * KERNEL_BYTES_A_THREAD;
const SLOW_BYTES_A_THREAD = 4 * MIB;
/** The compressed bytes that take as long to decompress. */
const GZIP_BYTES_A_THREAD = 16 * MIB;
/** The files that are unpacked side by side. */
export const MOST_UNPACKING = 8;
/** Threads that wait for more than this part of their time need no help. */
const IDLE_SHARE = 0.5;

/** What a run has done so far, and what is known to come. */
export interface Load {
  /** The text that has been read, of all inputs. */
  bytes: number;
  /** The size of the current input, unless something else sets the pace: a pipe, unpacking, converting or compression. */
  fileBytes: number | undefined;
  /** Of all inputs, where the current one is gzip that any thread can unpack. */
  gzip: { packedBytes: number; files: number } | undefined;
  /** The time that the main thread has waited. */
  waitedMs: number;
}

export class ThreadCount {
  private readonly inKernel: boolean;
  /** The speed depends on the input: on how much the kernel leaves to JavaScript, or on how well it packs. */
  private readonly speedVaries: boolean;
  private readonly shardBytes: number;
  private readonly bytesAThread: number;
  private readonly secondFrom: number;
  /** When the need for more threads was last judged by how busy they are. */
  private judged = { bytes: 0, waitedMs: 0, at: now() };

  /** `jobs` is the most that the user wants. `packs` says that the threads also pack the output. */
  constructor(
    workload: Workload,
    private readonly jobs: number | undefined,
    packs: boolean,
  ) {
    this.inKernel = workload !== 'strings';
    this.speedVaries = workload === 'varying' || packs;
    this.shardBytes = shardBytesFor(workload);
    this.bytesAThread = this.inKernel ? KERNEL_BYTES_A_THREAD : SLOW_BYTES_A_THREAD;
    this.secondFrom =
      this.inKernel && !this.speedVaries && jobs === undefined ? SECOND_THREAD_BYTES : SLOW_BYTES_A_THREAD;
  }

  /** The threads to have, the main one included, where there are `threads` now. */
  wanted(threads: number, load: Load): number {
    const { bytes, fileBytes, gzip } = load;
    const byUnpacking = gzip ? this.byUnpacking(bytes, gzip) : 1;
    if (Math.max(bytes, fileBytes ?? 0) < this.secondFrom && byUnpacking <= 1) return threads;
    const bySize = fileBytes === undefined ? 1 : this.bySize(bytes, fileBytes);
    const byPace = fileBytes === undefined || this.speedVaries ? this.byPace(threads, load) : 1;
    const wanted = Math.max(
      bySize,
      byUnpacking,
      gzip && this.inKernel && !this.speedVaries ? 1 : byPace,
      this.jobs === undefined ? 1 : 2,
    );
    if (wanted <= threads) return threads;
    // The kernel keeps up with what sets the pace only if that has a core too.
    const spare = fileBytes === undefined && !gzip && this.inKernel && !this.speedVaries;
    return Math.max(threads, Math.min(wanted, this.jobs ?? usableCores() - Number(spare)));
  }

  /** One thread at a time unpacks a file, and one more codes what several unpack. */
  private byUnpacking(bytes: number, { packedBytes, files }: NonNullable<Load['gzip']>): number {
    const worthStarting = 1 + Math.max(packedBytes / GZIP_BYTES_A_THREAD, bytes / KERNEL_BYTES_A_THREAD);
    return Math.floor(Math.min(worthStarting, Math.min(files, MOST_UNPACKING) + 1));
  }

  /** Many files add up, but threads share one file at a time, and so each needs some shards of it. */
  private bySize(bytes: number, fileBytes: number): number {
    const worthStarting = Math.max(2, Math.max(bytes, fileBytes) / this.bytesAThread);
    return Math.floor(Math.min(worthStarting, fileBytes / (2 * this.shardBytes)));
  }

  /** Twice as many, if the threads have hardly waited for as long as another takes to start. */
  private byPace(threads: number, { bytes, waitedMs }: Load): number {
    const { judged } = this;
    if (bytes - judged.bytes < threads * SLOW_BYTES_A_THREAD || now() - judged.at < START_MS) return threads;
    this.judged = { bytes, waitedMs, at: now() };
    return waitedMs - judged.waitedMs < IDLE_SHARE * (this.judged.at - judged.at) ? 2 * threads : threads;
  }
}

/**
 * The kernel is so fast that smaller shards are dominated by the JavaScript around it, and by compiling that. Other jobs make a string of each shard, which
 * is cheap only while it is small enough for the young heap.
 */
const SHARD_BYTES: Record<Workload, number> = {
  bytes: 8 * PIECE_BYTES,
  cells: 8 * PIECE_BYTES,
  varying: 4 * PIECE_BYTES,
  strings: PIECE_BYTES / 8,
};

export function shardBytesFor(workload: Workload): number {
  return SHARD_BYTES[workload];
}

/** Opening, writing and renaming a file takes as long as coding this much. */
const FILE_BYTES = 256 * 1024;
/** So much longer does a compressed byte take. */
const PACKED_WEIGHT = 16;

/** The work of a file that gets an output of its own, in bytes of plain text. Its name has to tell whether it is compressed. */
export function weightOf(path: string, size: number): number {
  return FILE_BYTES + size * (COMPRESSED_NAME.test(path) ? PACKED_WEIGHT : 1);
}

/** The threads that are worth starting for whole files of this weight. */
export function threadsForFiles(workload: Workload, weight: number): number {
  return 1 + Math.floor(weight / (workload === 'strings' ? SLOW_BYTES_A_THREAD : KERNEL_BYTES_A_THREAD));
}
