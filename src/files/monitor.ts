// What the main thread sees to at each pause in its own shards: progress, warnings, and the need for more threads.

import type { Workload } from '../engine/command.js';
import { errorOf, type Fault } from '../errors/faults.js';
import type { InputJob } from '../options/input.js';
import type { Input } from './input/input.js';
import type { InputReader } from './input/reader.js';
import type { Drain } from './output/drain.js';
import type { OutputWriter } from './output/writer.js';
import type { Totals } from './progress.js';
import type { Request } from './request.js';
import { inInput } from './system/errors.js';
import { now } from './system/waiter.js';
import type { ShardWorkers } from './threads/shard-workers.js';
import type { Sequencer } from './threads/sequencer.js';
import { type Load, ThreadCount } from './threads/sizes.js';

export const PROGRESS_MS = 50;

interface Monitored {
  request: Pick<Request, 'jobs' | 'onProgress' | 'onWarning' | 'tuning'>;
  job: InputJob;
  workload: Workload;
  sequencer: Sequencer;
  reader: InputReader;
  writer: OutputWriter;
  drain: Drain | undefined;
  workers: ShardWorkers;
  /** The size of each source that is a regular file. */
  sizes: (number | undefined)[];
}

export class Monitor {
  /** The input that the shards are at. */
  input: Input | undefined;
  private readonly threadCount: ThreadCount;
  private readonly knownBytes: number;
  private warningsTold = 0;
  /** The length of the inputs before that one, on the disk and as text. */
  private readonly before = { read: 0, text: 0 };
  private progressAt = -Infinity;

  constructor(private readonly run: Monitored) {
    this.threadCount = new ThreadCount(run.workload, run.request.jobs, run.writer.gzip !== undefined);
    this.knownBytes = run.sizes.reduce<number>((sum, size) => sum + (size ?? 0), 0);
  }

  private get textBytes(): number {
    return this.input ? this.run.reader.place.offset - this.input.skipped : 0;
  }

  get totals(): Totals {
    const { writer, drain } = this.run;
    const bytesRead = this.before.read + (this.input?.opened?.bytesRead?.() ?? this.textBytes);
    return { bytesRead, bytesWritten: (drain ?? writer).bytesWritten };
  }

  /** Watches an input for as long as the work on its shards lasts. */
  async over(input: Input, work: () => Promise<void>): Promise<void> {
    [this.input, this.warningsTold] = [input, 0];
    try {
      await work();
    } finally {
      this.tellWarnings(input);
      this.before.read = this.totals.bytesRead;
      this.before.text += this.textBytes;
      this.input = undefined;
    }
  }

  warn(input: Input, fault: Fault): void {
    this.run.request.onWarning?.(inInput(input.name, errorOf(fault)));
  }

  tellProgress(): void {
    const { request, sizes } = this.run;
    // Files in /proc claim to be empty.
    const totalBytes = sizes.includes(undefined) || this.knownBytes === 0 ? undefined : this.knownBytes;
    this.progressAt = now();
    request.onProgress?.({ ...this.totals, totalBytes });
  }

  /** Counted warnings wait for the end of the input. */
  private tellWarnings(input: Input): void {
    const { warnings } = this.run.sequencer.found;
    for (let fault; (fault = warnings[this.warningsTold]);) {
      this.warningsTold++;
      if (fault.count === undefined) this.warn(input, fault);
    }
  }

  /** `waitedMs` is how long the main thread has waited in all. */
  update(waitedMs: number): void {
    const bytes = this.before.text + this.textBytes;
    if (this.run.request.onProgress && bytes > 0 && now() - this.progressAt >= PROGRESS_MS) this.tellProgress();
    if (!this.input) return;
    this.tellWarnings(this.input);
    const { request, sequencer, workers, drain, sizes } = this.run;
    const { opened, size }: Partial<Input> = this.input.isPumped || drain ? {} : this.input;
    // Bytes from the library are at hand, as those of a file are. A stream is taken to be as long again as it has been.
    const givenBytes = 'chunks' in this.input.source ? (this.input.size ?? 2 * bytes) : undefined;
    // Plain coding is quicker than the copies that would take such bytes to a worker and back.
    if (givenBytes !== undefined && this.run.workload === 'bytes' && !request.tuning) return;
    const compression = opened?.compression;
    const load: Load = {
      bytes,
      fileBytes: compression ? undefined : (givenBytes ?? size),
      gzip: compression === 'gzip' ? { packedBytes: this.knownBytes, files: sizes.length } : undefined,
      waitedMs,
    };
    const { threads } = workers;
    const wanted = request.tuning?.allThreads ? (request.jobs ?? threads) : this.threadCount.wanted(threads, load);
    if (wanted <= threads || sequencer.stopped) return;
    this.run.reader.channel.setLocal(false);
    workers.growTo(wanted);
  }
}
