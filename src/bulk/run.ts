// Runs a job from its inputs to its output. The commands, `encodeFile` and `decodeFile` all come here.
//
//   open -> unpack -> to UTF-8 -> cut into shards -> code, on any thread -> write in turn -> pack
//   '-------- Intake --------'    '------------------- ShardLoop -----------------------'    Sink
//
// The main thread codes shards like any worker. At each of its pauses it also attends to the rest: progress,
// warnings, failures, and the need for more threads.

import { LF, NUL_ENDS, TEXT_ENDS } from '../../assembly/contract.js';
import type { Codec } from '../codec/codec.js';
import { pack } from '../compression/pack.js';
import { errorOf, type Fault, UrlmillError } from '../errors/errors.js';
import { visible } from '../errors/quote.js';
import { BROKEN_CHANNEL } from '../io/channel.js';
import { isSameFile, sizeOf, type Source } from '../io/input.js';
import { openOutput, type Output } from '../io/output.js';
import { admission, now, Pacer } from '../io/pacer.js';
import { codeOf, inInput } from '../io/system-errors.js';
import { type Ends, isLineEnd } from '../kernel/boundaries.js';
import { Feeder } from '../stream/feeder.js';
import { startOfInput } from '../stream/place.js';
import { WarningLog } from '../stream/warnings.js';
import { codecFor, pieceBytesFor } from '../threads/bulk-job.js';
import { usableCores } from '../threads/cores.js';
import { Pool } from '../threads/pool.js';
import type { Relay } from '../threads/relay.js';
import { ShardLoop } from '../threads/shards.js';
import { Staffing } from '../threads/staffing.js';
import { Intake } from './intake.js';
import { Intakes } from './intakes.js';
import type { Totals } from './progress.js';
import type { Outcome, Request } from './request.js';
import { Sink } from './sink.js';
import { leaveWorkspace, takeWorkspace, type Workspace } from './workspace.js';

const PROGRESS_MS = 50;

/** The input that the shards are at. */
interface Current {
  intake: Intake;
  warningsTold: number;
}

class Run {
  private readonly pacer = new Pacer(
    () => this.attend(),
    () => this.sink.descriptor !== undefined && this.current?.intake.way !== 'pumped',
  );
  replacesInput = false;
  private readonly relay: Relay;
  private readonly codec: Codec;
  private readonly sink: Sink;
  private readonly intakes: Intakes;
  private readonly shards: ShardLoop;
  private readonly pool: Pool;
  private readonly staffing: Staffing;
  private readonly totalBytes: number | undefined;
  /** Of the inputs before the current one: as they are on the disk, and as text. */
  private readonly before = { read: 0, text: 0 };
  private current: Current | undefined;
  private progressAt = -Infinity;

  constructor(
    private readonly request: Request,
    private readonly output: Output,
    private readonly workspace: Workspace,
  ) {
    const { job, plugins, sources, packing, jobs, tuning } = request;
    const { kernel, relay } = workspace;
    const sizes = sources.map(sizeOf);
    const total = sizes.reduce<number>((sum, size) => sum + (size ?? 0), 0);
    // Files in /proc claim to be empty.
    this.totalBytes = sizes.includes(undefined) || total === 0 ? undefined : total;
    this.relay = relay;
    this.codec = codecFor(job, kernel, plugins);
    this.intakes = new Intakes(sources, sizes, (source) => new Intake(source, job, plugins));
    this.sink = new Sink(output, relay.outgoing, packing && ((text) => pack(packing, text, jobs ?? usableCores())));
    const common = { job, output: this.sink.descriptor, shardBytes: tuning?.shardBytes };
    this.shards = new ShardLoop({ ...common, relay, codec: this.codec, kernel, pacer: this.pacer });
    this.pool = new Pool({ ...common, relay: relay.memory, module: kernel.module }, output.fd);
    this.staffing = new Staffing(job, jobs);
  }

  private get totals(): Totals {
    const { current, relay, sink } = this;
    return {
      bytesRead: this.before.read + (current?.intake.bytesRead(relay.offset) ?? 0),
      bytesWritten: sink.descriptor ? relay.bytesWritten : sink.bytesWritten,
    };
  }

  private tellProgress(): void {
    this.progressAt = now();
    this.request.onProgress?.({ ...this.totals, totalBytes: this.totalBytes });
  }

  private warn(intake: Intake, fault: Fault): void {
    this.request.onWarning?.(inInput(intake.name, errorOf(fault)));
  }

  /** Those that are counted wait for the end of the input. */
  private tellWarnings(current: Current): void {
    const { warnings } = this.relay.ledger.entries;
    for (let fault; (fault = warnings[current.warningsTold]);) {
      current.warningsTold++;
      if (fault.count === undefined) this.warn(current.intake, fault);
    }
  }

  private attend(): void {
    const { onProgress, signal } = this.request;
    if (onProgress && now() - this.progressAt >= PROGRESS_MS && this.before.text + this.relay.offset > 0)
      this.tellProgress();
    signal?.throwIfAborted();
    if (this.pool.failure) throw this.pool.failure;
    if (this.sink.failure) throw this.sink.failure.error;
    if (!this.current) return;
    this.tellWarnings(this.current);
    const { failure } = this.relay.ledger.entries;
    if (failure) throw new UrlmillError(failure.code, failure.message, failure);
    const { way, stats } = this.current.intake;
    this.staff(way === 'direct' && stats?.isFile() ? stats.size : undefined);
  }

  /** `fileBytes` is the size of the current input, if it is a file that threads read themselves. */
  private staff(fileBytes: number | undefined): void {
    const { pool, relay, request } = this;
    const threads = pool.workers + 1;
    const load = {
      bytes: this.before.text + relay.offset,
      fileBytes: this.sink.descriptor && fileBytes,
      waitedMs: this.pacer.waitedMs,
    };
    const wanted = request.tuning?.allThreads ? (request.jobs ?? threads) : this.staffing.wanted(threads, load);
    if (wanted > threads) pool.add(wanted - threads);
  }

  /** Takes one input through the shards. */
  private async code(intake: Intake): Promise<void> {
    const { relay, pacer, output } = this;
    const { job, tuning } = this.request;
    const log = new WarningLog((fault) => this.warn(intake, fault));
    const feeder = new Feeder(this.codec, this.workspace.kernel, job, log);
    if (await pacer.during(intake.isPacked())) this.intakes.openAhead();
    if (isSameFile(intake.stats, output.direct) && intake.stats?.size !== 0) {
      throw new UrlmillError('EINVAL', `${visible(intake.name)} is also the output; name it with -o to replace it`);
    }
    this.replacesInput ||= isSameFile(intake.stats, output.replaces);

    const { start, descriptor } = await pacer.during(intake.supply(relay.incoming, (fault) => feeder.raise(fault)));
    relay.open(descriptor, startOfInput(start, 'path' in intake.source ? visible(intake.source.path) : '-'));
    const current = (this.current = { intake, warningsTold: 0 });
    try {
      await pacer.breathe();
      if (!tuning?.workersOnly) await this.shards.run();
      await relay.awaitLastTurn(pacer);
    } catch (error) {
      throw codeOf(error) === BROKEN_CHANNEL ? intake.failure?.error : error;
    } finally {
      this.tellWarnings(current);
    }
    this.before.read = this.totals.bytesRead;
    this.before.text += relay.offset;
    this.current = undefined;

    const { regionStart, warnings } = relay.ledger.entries;
    log.faults.push(...warnings);
    feeder.resume(relay.place, regionStart);
    feeder.finish();
    log.finish();
  }

  private get lineEnds(): Ends {
    return this.request.job.ends === NUL_ENDS ? NUL_ENDS : TEXT_ENDS;
  }

  /** Whether the output lacks a line end that belongs after this input. */
  private needsLineEnd(source: Source, isLast: boolean): boolean {
    if (this.codec.endsLines) return false;
    const { lastByte } = this.relay.place;
    const isText = !this.request.job.raw || this.lineEnds === NUL_ENDS;
    return 'text' in source || (!isLast && isText && lastByte >= 0 && !isLineEnd(lastByte, this.lineEnds));
  }

  /** Resolves once all the output is written. */
  async run(): Promise<Outcome> {
    const { relay, sink, pacer } = this;
    let left = this.request.sources.length;
    for (let intake; (intake = await this.intakes.next());) {
      try {
        await this.code(intake);
      } catch (error) {
        relay.stop();
        this.current = undefined;
        // The lines before a fault belong in an output that is not thrown away.
        if (error instanceof UrlmillError && !this.output.commit && !this.request.packing)
          await pacer.during(sink.end());
        throw inInput(intake.name, error);
      }
      if (this.needsLineEnd(intake.source, --left === 0))
        await relay.write(sink.descriptor, Uint8Array.of(this.lineEnds === NUL_ENDS ? 0 : LF), pacer);
    }
    await pacer.during(sink.end());
    pacer.attend();
    this.tellProgress();
    return { ...this.totals, empty: relay.bytesWritten === 0 };
  }

  /** In this order, so that no descriptor is closed under a thread that uses it. */
  async close(): Promise<void> {
    this.relay.stop();
    await this.pool.close();
    await this.sink.close();
    await this.intakes.close();
  }
}

export async function runJob(request: Request): Promise<Outcome> {
  const { job, signal } = request;
  const pacer = new Pacer(
    () => signal?.throwIfAborted(),
    () => false,
  );
  await admission();
  pacer.attend();
  const output = await openOutput(request.output, pacer);
  try {
    const workspace = takeWorkspace(pieceBytesFor(job));
    const run = new Run(request, output, workspace);
    const outcome = await run.run().finally(() => run.close());
    leaveWorkspace(workspace);
    // Ctrl-C also ends the program that feeds us, which looks like the end of the input. The signal
    // must be heard first, and that takes a whole round of the event loop.
    if (signal) await pacer.serve().then(() => pacer.serve());
    // With the only copy at stake, a power cut must find the old file or the new.
    await output.commit?.(run.replacesInput);
    return outcome;
  } finally {
    output.close();
  }
}
