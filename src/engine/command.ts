// What a command is, to everything that runs it: values, columns, streams, files, workers and the command line.
// commands/table.ts lists the commands. A job is a command with its checked options, as plain data that any thread can use.

import type { UrlmillError } from '../errors/errors.js';
import type { Arena } from '../kernel/arena.js';
import type { Kernel } from '../kernel/kernel.js';
import type { TallyHost } from '../kernel/tally.js';
import type { InputJob, Shape } from '../options/input.js';
import type { OptionReader } from '../options/reader.js';
import type { Codec, Plugins, RecordCounts } from './codec.js';

/**
 * How fast a job goes, which decides the size of its shards and when threads are worth starting. The kernel does all the
 * work, on `bytes` or on `cells`; or it leaves a `varying` share to JavaScript; or that does all, on `strings`.
 */
export type Workload = 'bytes' | 'cells' | 'varying' | 'strings';

/** Values in a kernel: `count + 1` words from `offsetsAt` on say where each lies, counted from `dataAt` modulo 2^32. */
export interface Batch<Kind extends Arena = Arena> {
  arena: Kind;
  dataAt: number;
  offsetsAt: number;
  count: number;
  /** Of all of them. */
  bytes: number;
  /** They came as bytes, and so need not be UTF-8. */
  areBytes: boolean;
}

export interface BatchPath<Kind extends Arena = Arena> {
  /** The most bytes of values that it should be given at a time. */
  readonly mostBytes: number;
  readonly mostValues: number;
  /** Lends the arena that a batch is to be put in. */
  lend<Result>(work: (arena: Kind) => Result): Result;
  /** A result that is as long as its value, and ASCII, is that value. */
  readonly sameLengthMeansUnchanged: boolean;
  /**
   * Codes the first values, and makes each offset after the first the end of a result. Gives the results' address and
   * count, which is smaller where the next value has to go alone.
   */
  code(batch: Batch<Kind>): { at: number; count: number };
}

/** Codes a short string quickly. It gives nothing for a string that is too long or has a fault. */
export type ShortPath = (text: string) => string | undefined;

/** Code units that go into the kernel at a time. Their UTF-8 fits a piece. */
export const STEP_UNITS = 32 * 1024;

/** Quicker ways to code the library's values than the general one in value.ts. They give the same results. */
export interface FastPaths {
  short?: ShortPath | undefined;
  /** The same for bytes in UTF-8. Its result lasts until a kernel is next used. */
  shortBytes?: ((value: Uint8Array) => Uint8Array | undefined) | undefined;
  batch?: BatchPath | undefined;
}

/** What a collector writes after the last input. It is made in rounds, in each of which all threads can take shares of the work. */
export interface Summary {
  /** What goes before it. `separator` is that of CSV. */
  header(separator: string): Uint8Array;
  /** One thread goes through this. Each step gets a round ready, once the one before is over. */
  rounds(): Iterator<undefined>;
  /** One thread at a time takes the next share, which is done as its outputs are asked for. Nothing if none is left. */
  nextShare(separator: string): Generator<Uint8Array, undefined> | undefined;
  /** One thread calls this last. */
  warn(warn: (warning: UrlmillError) => void): void;
}

/** The last step of a job whose output depends on all its inputs. It gets the codec's outputs in their order. */
export interface Collector {
  /** Gives what is to be written now. Each output lasts until the next is asked for. It takes what it drops off `records`. */
  take(output: Uint8Array, records?: RecordCounts): Iterable<Uint8Array>;
  readonly summary?: Summary;
}

/** For any other job. */
export const NO_COLLECTOR: Collector = { take: (output) => [output] };

export interface Command<Job extends InputJob = InputJob> {
  /** The names of its options in the library. Streams and files take a few more. */
  readonly options: readonly string[];
  read(reader: OptionReader<string>, shape: Shape, plugins: Plugins): Job;
  codec(job: Job, kernel: Kernel, plugins: Plugins): Codec;
  fastPaths(job: Job, kernel: Kernel, plugins: Plugins): FastPaths;
  /** Without a host, its table is its own. */
  collector?(job: Job, kernel: Kernel, host?: TallyHost): Collector;
  /** It means nothing for one value alone. */
  readonly needsRecords?: boolean;
}

/** Only work on files needs to know the workload. */
export interface FileCommand<Job extends InputJob = InputJob> extends Command<Job> {
  workload(job: Job): Workload;
  /** Whether any bytes can be had back from the output, so that they need not be text. */
  isUndoable?(job: Job): boolean;
}
