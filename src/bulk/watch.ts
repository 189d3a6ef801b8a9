// What the main thread attends to at each pause in its own shards: progress, warnings, failures, and the need for
// more threads.

import { errorOf, type Fault, UrlmillError } from '../errors/errors.js';
import { now, Pacer } from '../io/pacer.js';
import { inInput } from '../io/system-errors.js';
import type { Pool } from '../threads/pool.js';
import type { Relay } from '../threads/relay.js';
import { Staffing, type Workload } from '../threads/staffing.js';
import type { Intake } from './intake.js';
import type { Totals } from './progress.js';
import type { Request } from './request.js';
import type { Sink } from './sink.js';

const PROGRESS_MS = 50;

export interface Watched {
  request: Request;
  relay: Relay;
  sink: Sink;
  pool: Pool;
  /** That of each source that is a regular file. */
  sizes: (number | undefined)[];
}

export class Watch {
  readonly pacer = new Pacer(
    () => this.attend(),
    () => this.run.sink.descriptor !== undefined && this.intake?.isPumped !== true,
  );
  private readonly staffing: Staffing;
  private readonly knownBytes: number;
  /** The input that the shards are at. */
  private intake: Intake | undefined;
  private warningsTold = 0;
  /** Of the inputs before that one: as they are on the disk, and as text. */
  private readonly before = { read: 0, text: 0 };
  private progressAt = -Infinity;

  constructor(private readonly run: Watched) {
    this.staffing = new Staffing(run.request.job, run.request.jobs);
    this.knownBytes = run.sizes.reduce<number>((sum, size) => sum + (size ?? 0), 0);
  }

  get totals(): Totals {
    const { relay, sink } = this.run;
    return {
      bytesRead: this.before.read + (this.intake?.bytesRead(relay.offset) ?? 0),
      bytesWritten: sink.descriptor ? relay.bytesWritten : sink.bytesWritten,
    };
  }

  /** Watches an input for as long as the work on its shards lasts. */
  async over(intake: Intake, work: () => Promise<void>): Promise<void> {
    [this.intake, this.warningsTold] = [intake, 0];
    try {
      await work();
    } finally {
      this.tellWarnings(intake);
      this.before.read = this.totals.bytesRead;
      this.before.text += this.run.relay.offset;
      this.intake = undefined;
    }
  }

  warn(intake: Intake, fault: Fault): void {
    this.run.request.onWarning?.(inInput(intake.name, errorOf(fault)));
  }

  tellProgress(): void {
    const { request, sizes } = this.run;
    // Files in /proc claim to be empty.
    const totalBytes = sizes.includes(undefined) || this.knownBytes === 0 ? undefined : this.knownBytes;
    this.progressAt = now();
    request.onProgress?.({ ...this.totals, totalBytes });
  }

  /** Those that are counted wait for the end of the input. */
  private tellWarnings(intake: Intake): void {
    const { warnings } = this.run.relay.ledger.entries;
    for (let fault; (fault = warnings[this.warningsTold]);) {
      this.warningsTold++;
      if (fault.count === undefined) this.warn(intake, fault);
    }
  }

  private attend(): void {
    const { request, relay, pool, sink } = this.run;
    const hasStarted = this.before.text + relay.offset > 0;
    if (request.onProgress && hasStarted && now() - this.progressAt >= PROGRESS_MS) this.tellProgress();
    request.signal?.throwIfAborted();
    if (pool.failure) throw pool.failure;
    if (sink.failure) throw sink.failure.error;
    if (!this.intake) return;
    this.tellWarnings(this.intake);
    const { failure } = relay.ledger.entries;
    if (failure) throw new UrlmillError(failure.code, failure.message, failure);
    this.staff(this.intake);
  }

  private staff({ isPumped, opened }: Intake): void {
    const { request, relay, pool, sink, sizes } = this.run;
    const setsPace = !isPumped && sink.descriptor !== undefined;
    const load: Workload = {
      bytes: this.before.text + relay.offset,
      fileBytes: setsPace && !opened?.compression && opened?.stats?.isFile() ? opened.stats.size : undefined,
      gzip:
        setsPace && opened?.compression === 'gzip' ? { packedBytes: this.knownBytes, files: sizes.length } : undefined,
      waitedMs: this.pacer.waitedMs,
    };
    const threads = pool.workers + 1;
    const wanted = request.tuning?.allThreads ? (request.jobs ?? threads) : this.staffing.wanted(threads, load);
    if (wanted > threads) pool.add(wanted - threads);
  }
}
