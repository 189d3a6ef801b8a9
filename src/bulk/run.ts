// Runs a job from its inputs to its output. The commands, `encodeFile` and `decodeFile` all come here.

import type { Stats } from 'node:fs';
import { availableParallelism } from 'node:os';
import { LF } from '../../assembly/contract.js';
import { createCompressor } from '../compression/gzip.js';
import { UrlmillError } from '../errors/errors.js';
import { visible } from '../errors/quote.js';
import { type Input, nameOf, openInput, sizeOf, type Source } from '../io/input.js';
import { openOutput, type Output } from '../io/output.js';
import { now, Pacer } from '../io/pacer.js';
import { inInput } from '../io/system-errors.js';
import type { Plugins } from '../job/plugins.js';
import { Kernel } from '../kernel/kernel.js';
import { type BulkJob, codecFor, pieceBytesFor, runsInKernel } from '../threads/bulk-job.js';
import { Pool } from '../threads/pool.js';
import { InputRun } from './input-run.js';
import type { Progress, Totals } from './progress.js';
import type { RunSetting, Tuning } from './shard-run.js';
import { Sink } from './sink.js';

export const MOST_JOBS = 256;
const MIB = 1024 * 1024;
/** Below this, the kernel is done before a worker has started. */
const POOL_FROM_BYTES = 128 * MIB;
/** For slower jobs, and where the user has asked for threads. */
const EAGER_POOL_FROM_BYTES = 4 * MIB;
const PROGRESS_MS = 50;

export interface Request {
  job: BulkJob;
  plugins: Plugins;
  sources: Source[];
  /** Default standard output. */
  output: string | undefined;
  /** Threads, the calling one included. */
  jobs?: number | undefined;
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
  onWarning?: ((warning: UrlmillError) => void) | undefined;
  tuning?: Tuning & { poolFromBytes?: number };
}

function isSameFile(a: Stats, b: Stats | undefined): boolean {
  return a.dev === b?.dev && a.ino === b.ino;
}

/** The kernel keeps up with a pipe only if the program that fills the pipe has a core too. */
function defaultJobs(job: BulkJob, piped: boolean): number {
  return Math.max(1, availableParallelism() - Number(piped && runsInKernel(job)));
}

class Run {
  private readonly pacer = new Pacer(() => this.attend());
  private readonly pool: Pool;
  private readonly totalBytes: number | undefined;
  /** The inputs before the current one. */
  private readonly before = { read: 0, produced: 0 };
  private current: InputRun | undefined;
  private sink: Sink | undefined;
  private replacesInput = false;
  private progressAt = -Infinity;

  constructor(private readonly request: Request) {
    const sizes = request.sources.map(sizeOf);
    const piped = sizes.includes(undefined);
    const total = sizes.reduce<number>((sum, size) => sum + (size ?? 0), 0);
    this.pool = new Pool((request.jobs ?? defaultJobs(request.job, piped)) - 1);
    // Files in /proc claim to be empty.
    this.totalBytes = piped || total === 0 ? undefined : total;
  }

  private get bytesProduced(): number {
    return this.before.produced + (this.current?.bytesProduced ?? 0);
  }

  private get totals(): Totals {
    return {
      bytesRead: this.before.read + (this.current?.bytesRead ?? 0),
      bytesWritten: this.sink?.compressor ? this.sink.bytesPacked : this.bytesProduced,
    };
  }

  private tellProgress(): void {
    this.progressAt = now();
    this.request.onProgress?.({ ...this.totals, totalBytes: this.totalBytes });
  }

  private attend(): void {
    const { onProgress, signal } = this.request;
    if (onProgress && now() - this.progressAt >= PROGRESS_MS && this.bytesProduced + this.totals.bytesRead > 0)
      this.tellProgress();
    signal?.throwIfAborted();
    if (this.pool.failure) throw this.pool.failure;
    this.current?.attend();
  }

  /** Returns whether the output now lacks a line end that belongs before any more. */
  private async code(source: Source, setting: RunSetting, output: Output): Promise<boolean> {
    const name = nameOf(source);
    const inOutput = 'path' in source ? source.path : '-';
    const codec = codecFor(setting.job, inOutput, setting.kernel, setting.plugins);
    const warn = (warning: UrlmillError): void => this.request.onWarning?.(inInput(name, warning));
    this.before.read = this.totals.bytesRead;
    this.before.produced = this.bytesProduced;
    this.current = new InputRun({ ...setting, source: inOutput, codec, warn });
    let input: Input | undefined;
    try {
      if ('text' in source) {
        await this.current.codeText(source.text);
        return !codec.endsLines;
      }
      input = await openInput(source, this.pacer);
      if (isSameFile(input.stats, output.direct) && input.stats.size > 0) {
        throw new UrlmillError('EINVAL', `${visible(name)} is also the output; name it with -o to replace it`);
      }
      this.replacesInput ||= isSameFile(input.stats, output.replaces);
      return (await this.current.codeInput(input)) && !codec.endsLines && !setting.job.raw;
    } catch (error) {
      // Before the input is closed under the workers.
      await this.pool.close();
      throw inInput(name, error);
    } finally {
      input?.close();
    }
  }

  async run(): Promise<Totals & { empty: boolean }> {
    const { job, plugins, sources, output: path, jobs, signal, tuning = {} } = this.request;
    const { pacer, pool } = this;
    signal?.throwIfAborted();
    const output = await openOutput(path, pacer);
    try {
      const sink = (this.sink = new Sink(
        output,
        !job.raw && /\.gz$/i.test(path ?? '') ? await createCompressor() : undefined,
        pacer,
      ));
      const eager = jobs !== undefined || !runsInKernel(job);
      const poolFromBytes = tuning.poolFromBytes ?? (eager ? EAGER_POOL_FROM_BYTES : POOL_FROM_BYTES);
      // A kernel of its own: its memory holds a shard while other code runs.
      const setting = {
        job,
        plugins,
        kernel: new Kernel(pieceBytesFor(job)),
        sink,
        pool,
        poolFromBytes,
        pacer,
        tuning,
      };
      for (const [index, source] of sources.entries()) {
        const lineIsOpen = await this.code(source, setting, output);
        if (!lineIsOpen || (index === sources.length - 1 && !('text' in source))) continue;
        await sink.write(Uint8Array.of(LF));
        this.before.produced++;
      }
      await sink.end();
      this.tellProgress();
      // Ctrl-C also ends the program that feeds us, which looks like the end of the input. The signal
      // must be heard first, and that takes a whole round of the event loop.
      if (signal) await pacer.serve().then(() => pacer.serve());
      // With the only copy at stake, a power cut must find the old file or the new.
      output.commit(this.replacesInput);
      return { ...this.totals, empty: this.bytesProduced === 0 };
    } finally {
      await pool.close();
      this.sink?.compressor?.close();
      output.discard();
    }
  }
}

/** `empty` is whether the job gave no output. */
export function runJob(request: Request): Promise<Totals & { empty: boolean }> {
  return new Run(request).run();
}
