// Runs a job from its inputs to its output. The commands and the library's calls on files all come here.
//
//   open -> unpack -> to UTF-8 -> cut into shards -> code, on any thread -> write in turn -> pack
//   '-------- Intake --------'    '------------------- ShardLoop -----------------------'    Sink
//
// The main thread codes shards like any worker. At each of its pauses a `Watch` attends to the rest.

import { NUL_ENDS, TEXT_ENDS } from '../../assembly/contract.js';
import type { Codec } from '../codec/codec.js';
import type { Lanes } from '../compression/lanes.js';
import { pack } from '../compression/pack.js';
import { errorOf, type Fault, UrlmillError } from '../errors/errors.js';
import { visible } from '../errors/quote.js';
import { BROKEN_CHANNEL } from '../io/channel.js';
import { isSameFile, type Source, statsOf } from '../io/input.js';
import { openOutput, type Output } from '../io/output.js';
import { admission, yieldingPacer } from '../io/pacer.js';
import { codeOf, inInput } from '../io/system-errors.js';
import { blankValue, type InputJob } from '../job/job.js';
import { isLineEnd } from '../kernel/boundaries.js';
import { NO_DATA, toUtf8 } from '../kernel/bytes.js';
import { Feeder } from '../stream/feeder.js';
import { startOfInput } from '../stream/place.js';
import { WarningLog } from '../stream/warnings.js';
import { JOBS } from '../tasks/job-table.js';
import { usableCores } from '../threads/cores.js';
import { Pool } from '../threads/pool.js';
import type { Relay } from '../threads/relay.js';
import { shardBytesFor } from '../threads/shard-size.js';
import { ShardLoop } from '../threads/shards.js';
import { ByteOrder } from './byte-order.js';
import { Intake } from './intake.js';
import { inputsAtOnce, Intakes } from './intakes.js';
import type { Outcome, Request } from './request.js';
import { Sink } from './sink.js';
import { Watch } from './watch.js';
import { leaveWorkspace, takeWorkspace, type Workspace } from './workspace.js';

function asRow(source: Source, job: InputJob): Source {
  return 'text' in source ? { text: source.text || blankValue(job) } : source;
}

class Run {
  private readonly relay: Relay;
  private readonly codec: Codec;
  private readonly sink: Sink;
  private readonly pool: Pool;
  private readonly watch: Watch;
  private readonly intakes: Intakes;
  private readonly shards: ShardLoop;
  private readonly byteOrder: ByteOrder;
  private lanes: Promise<Lanes> | undefined;

  constructor(
    private readonly request: Request,
    private readonly output: Output,
    private readonly workspace: Workspace,
    sizes: (number | undefined)[],
  ) {
    const { job, plugins, sources, compression, tuning } = request;
    const { kernel, relay } = workspace;
    this.relay = relay;
    this.codec = JOBS[job.kind].codec(job, kernel, plugins);
    this.sink = new Sink(output, relay.outgoing, compression && ((text) => pack(compression, text, this.mostThreads)));
    const common = { job, output: this.sink.descriptor, shardBytes: tuning?.shardBytes };
    this.pool = new Pool(() => ({ ...common, relay: relay.memory, lanes: relay.lanes?.memory, module: kernel.module }));
    this.watch = new Watch({ request, relay, sink: this.sink, pool: this.pool, sizes });
    this.shards = new ShardLoop({ ...common, relay, codec: this.codec, kernel, pacer: this.watch.pacer });
    this.intakes = new Intakes(
      this.codec.endsLines ? sources.map((source) => asRow(source, job)) : sources,
      sizes,
      (source) => new Intake(source, job, plugins, () => (this.lanes ??= this.makeLanes())),
    );
    this.byteOrder = new ByteOrder(request);
  }

  private get mostThreads(): number {
    return this.request.jobs ?? usableCores();
  }

  /** Workers get the lanes as they start, so any that are at work already must do without. */
  private async makeLanes(): Promise<Lanes> {
    const { Lanes } = await import('../compression/lanes.js');
    const lanes = Lanes.create(Math.min(this.request.sources.length, inputsAtOnce(this.mostThreads)));
    if (this.pool.workers === 0) this.relay.lanes = lanes;
    return lanes;
  }

  /** Gets an input ready, and offers it to all threads. */
  private async offer(intake: Intake, raise: (fault: Fault) => void): Promise<void> {
    const { relay, output, byteOrder } = this;
    const { pacer } = this.watch;
    const { stats, compression } = await pacer.during(intake.opening);
    if (compression) this.intakes.openAhead(inputsAtOnce(this.mostThreads));
    if (isSameFile(stats, output.direct) && stats?.size !== 0)
      throw new UrlmillError('EINVAL', `${visible(intake.name)} is also the output; name it with -o to replace it`);

    const { start, wasMarked, rest } = await pacer.during(
      intake.supply(relay.incoming, raise, relay.lanes !== undefined),
    );
    if (byteOrder.startsWithMark(wasMarked, this.request.job.inPlace === true)) relay.oweMark();
    const loss = wasMarked && byteOrder.loss();
    if (loss) raise(loss);
    relay.open(rest, startOfInput(start, 'path' in intake.source ? visible(intake.source.path) : '-'));
  }

  /** Takes one input through the shards. */
  private async code(intake: Intake): Promise<void> {
    const { relay, watch } = this;
    const { job, tuning } = this.request;
    const log = new WarningLog((fault) => watch.warn(intake, fault));
    // It gets no text: it raises the faults that are found before the shards and after them.
    const feeder = new Feeder(this.codec, this.workspace.kernel, job, log);
    await this.offer(intake, (fault) => {
      // What could not be converted would be gone for good.
      if (job.inPlace && fault.code === 'invalid-text') throw errorOf(fault);
      feeder.raise(fault);
    });
    await watch.over(intake, async () => {
      await watch.pacer.breathe();
      if (!tuning?.workersOnly) await this.shards.run();
      await relay.awaitLastTurn(watch.pacer);
    });
    const { regionStart, warnings } = relay.ledger.entries;
    log.faults.push(...warnings);
    feeder.resume(relay.place, regionStart);
    feeder.finish();
    log.finish();
  }

  /** Ends the run for an input's fault, and gives the error to throw. */
  private async fail(intake: Intake, thrown: unknown): Promise<unknown> {
    const error = codeOf(thrown) === BROKEN_CHANNEL ? intake.failure?.error : thrown;
    this.relay.stop();
    // The lines before a fault belong in an output that is not thrown away.
    if (error instanceof UrlmillError && !this.output.commit && !this.request.compression)
      await this.watch.pacer.during(this.sink.end());
    return inInput(intake.name, error);
  }

  /** The line end that belongs after this input, if the output lacks it. */
  private lineEndAfter(source: Source, isLast: boolean): Uint8Array {
    if (this.codec.endsLines) return NO_DATA;
    const { raw, ends } = this.request.job;
    const lineEnds = ends === NUL_ENDS ? NUL_ENDS : TEXT_ENDS;
    const hasLines = !raw || ends === NUL_ENDS;
    const { lastByte } = this.relay.place;
    const runsIntoNext = !isLast && hasLines && lastByte >= 0 && !isLineEnd(lastByte, lineEnds);
    return 'text' in source || runsIntoNext ? toUtf8(ends === NUL_ENDS ? '\0' : '\n') : NO_DATA;
  }

  /** Resolves once all the output is written. */
  async run(): Promise<Outcome> {
    const { relay, sink, watch } = this;
    const { pacer } = watch;
    let left = this.request.sources.length;
    for (let intake; (intake = await this.intakes.next());) {
      try {
        await this.code(intake);
      } catch (error) {
        throw await this.fail(intake, error);
      }
      await relay.write(sink.descriptor, this.lineEndAfter(intake.source, --left === 0), pacer);
    }
    await relay.writeOwedMark(sink.descriptor, pacer);
    await pacer.during(sink.end());
    pacer.attend();
    watch.tellProgress();
    return { ...watch.totals, ...(this.codec.listsFindings && { findings: relay.findings }) };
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
  const pacer = yieldingPacer(() => signal?.throwIfAborted());
  await admission();
  pacer.attend();
  const output = await openOutput(request.output, pacer);
  try {
    const files = request.sources.map(statsOf);
    const sizes = files.map((stats) => stats?.size);
    const inPlace = files.some((stats) => isSameFile(stats, output.replaces));
    const workspace = takeWorkspace(shardBytesFor(job));
    const run = new Run({ ...request, job: { ...job, inPlace } }, output, workspace, sizes);
    const outcome = await run.run().finally(() => run.close());
    leaveWorkspace(workspace);
    // Ctrl-C also ends the program that feeds us, which looks like the end of the input. The signal
    // must be heard first, and that takes a whole round of the event loop.
    if (signal) await pacer.serve().then(() => pacer.serve());
    // With the only copy at stake, a power cut must find the old file or the new.
    await output.commit?.(inPlace);
    return outcome;
  } finally {
    output.close();
  }
}
