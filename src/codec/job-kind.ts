// What a command is, to everything that runs it: values, columns, streams, files, workers and the command line.
// tasks/job-table.ts lists them all.

import type { InputJob } from '../job/job.js';
import type { OptionReader } from '../job/option-reader.js';
import type { Shape } from '../job/read-coding.js';
import type { Arena } from '../kernel/arena.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Codec } from './codec.js';
import type { Plugins } from './plugins.js';

/**
 * How fast a job goes, which decides the size of its shards and when threads are worth starting. The kernel does all the
 * work, on `bytes` or on `cells`; or it leaves a `varying` share to JavaScript; or that does all, on `strings`.
 */
export type Pace = 'bytes' | 'cells' | 'varying' | 'strings';

/** Nothing where the feeder has to see to it: for a fault, or a length that the way does not suit. */
export type ShortWay = (text: string) => string | undefined;

/** Values in an arena: `count + 1` words from `offsetsAt` on say where each lies, counted from `dataAt`. */
export interface Batch {
  arena: Arena;
  dataAt: number;
  offsetsAt: number;
  count: number;
  /** Of all its values. */
  bytes: number;
  /** They came as bytes, and so need not be UTF-8. */
  areBytes: boolean;
  /** What the results' ends are counted from. */
  written: number;
}

export interface BatchWay {
  /** The most bytes of values that it should be given at a time. */
  readonly mostBytes: number;
  /** A result that is as long as its value, and ASCII, is that value. */
  readonly lengthTells: boolean;
  /**
   * Codes the first values, and makes each offset after the first the end of a result. Gives the results' address and
   * count, which is smaller where the next value has to go alone.
   */
  code(batch: Batch): { at: number; count: number };
}

/** Quicker ways for the library's values than a feeder is. */
export interface ValueWays {
  short?: ShortWay | undefined;
  batch?: BatchWay | undefined;
}

export interface JobKind<Job extends InputJob = InputJob> {
  /** In the library's spelling. Those of streams and files come on top. */
  readonly options: readonly string[];
  read(reader: OptionReader<string>, shape: Shape, plugins: Plugins): Job;
  codec(job: Job, kernel: Kernel, plugins: Plugins): Codec;
  valueWays(job: Job, codec: Codec, kernel: Kernel, plugins: Plugins): ValueWays;
}

/** A row of the table. Only work on files needs the pace. */
export interface PacedKind<Job extends InputJob = InputJob> extends JobKind<Job> {
  pace(job: Job): Pace;
}
