// Runs a job from its inputs to its output. The commands and the library's calls on files all come here.
//
//   open -> unpack -> to UTF-8 -> cut into shards -> code, on any thread -> write in turn -> pack
//   '--------- Input --------'    '------------------- ShardLoop -----------------------'   Drain
//
// The main thread codes shards like any worker. At each of its pauses it checks whether the run has failed.

import { NUL_ENDS, TEXT_ENDS } from '../../assembly/contract.js';
import { Feeder } from '../coding/feeder.js';
import { type Place, startOfInput } from '../coding/place.js';
import { commandNamed } from '../commands/table.js';
import { UrlmillError } from '../errors/errors.js';
import { errorOf, type Fault, WarningLog } from '../errors/faults.js';
import { visible } from '../errors/quote.js';
import { isLineEnd } from '../kernel/boundaries.js';
import { NO_DATA, toUtf8 } from '../kernel/bytes.js';
import { fullModule } from '../kernel/full-module.js';
import { Kernel } from '../kernel/kernel.js';
import { blankValue, tellNotices } from '../options/input.js';
import type { Chunks } from './compression/chunk-queue.js';
import { pack, type PackSetting, packSetting, packsInKernel } from './compression/pack.js';
import type { GzipPacker } from './gzip/packer.js';
import type { GzipReaders } from './gzip/reader.js';
import { savedAs } from './input/head.js';
import { Input } from './input/input.js';
import { InputQueue, inputsAtOnce } from './input/queue.js';
import { InputReader } from './input/reader.js';
import { type FileSource, type OpenFile, type Share, type Source, sourceStatus } from './input/source.js';
import { Monitor } from './monitor.js';
import { BomPolicy } from './output/bom.js';
import { Drain } from './output/drain.js';
import { openOutput, type Output } from './output/open.js';
import { OutputWriter } from './output/writer.js';
import type { Outcome, Request } from './request.js';
import { mayBeCut, sourcesOfSlice, unsliceable } from './slices/shares.js';
import { errorFor, inInput } from './system/errors.js';
import type { Status } from './system/status.js';
import { admission, Waiter, yieldingWaiter } from './system/waiter.js';
import { usableCores } from './threads/cores.js';
import { Pool } from './threads/pool.js';
import { Relay } from './threads/relay.js';
import { ShardLoop } from './threads/shards.js';
import { shardBytesFor } from './threads/sizes.js';

/** The large buffers of a run, which the next run can use again. */
interface Buffers {
  /** It is not the shared kernel, since its memory holds a shard while other code runs. */
  kernel: Kernel;
  reader: InputReader;
}

let spare: WeakRef<Buffers> | undefined;

function takeBuffers(shardBytes: number): Buffers {
  const buffers = spare?.deref();
  if (buffers?.kernel.pieceBytes !== shardBytes)
    return { kernel: Kernel.forShards(shardBytes, fullModule()), reader: InputReader.create(shardBytes) };
  spare = buffers.reader.gzip = undefined;
  return buffers;
}

function mostThreadsOf({ jobs }: Request): number {
  return jobs ?? usableCores();
}

class Run {
  private readonly relay = new Relay();
  private readonly drain: Drain | undefined;
  private readonly writer: OutputWriter;
  private readonly pool: Pool;
  private readonly monitor: Monitor;
  private readonly inputs: InputQueue;
  private readonly shards: ShardLoop;
  private readonly bom: BomPolicy;
  private readonly waiter = new Waiter(
    () => this.check(),
    () => !this.drain && this.monitor.input?.isPumped !== true,
  );
  private gzipReaders: Promise<GzipReaders> | undefined;
  /** It gets no text. It raises the current input's faults that are found before its shards and after them. */
  private feeder: Feeder | undefined;
  /** The output has got an input's header. */
  private hasHeader = false;
  /** The first error of any part of the run. */
  private failure: { error: unknown } | undefined;

  constructor(
    private readonly request: Request,
    private readonly output: Output,
    private readonly buffers: Buffers,
    sizes: (number | undefined)[],
    compression: PackSetting | undefined,
    gzip: GzipPacker | undefined,
  ) {
    const { job, plugins, sources, tuning } = request;
    const { kernel, reader } = buffers;
    const { relay, waiter, fail, raise } = this;
    const packer = compression && !gzip ? (text: Chunks) => pack(compression, text, mostThreadsOf(request)) : undefined;
    const drain = (this.drain = packer || output.writeSome ? new Drain(output, packer, fail) : undefined);
    const writer = (this.writer = new OutputWriter(
      drain?.channel.memory ?? { fd: output.fd, name: output.name },
      gzip,
    ));
    const common = { job, shardBytes: tuning?.shardBytes };
    const shared = { relay: relay.memory, reader: reader.memory, writer: writer.setting, module: kernel.module };
    this.pool = new Pool(() => ({ ...common, ...shared, gzip: reader.gzip?.memory, packer: gzip?.memory }), fail);
    this.monitor = new Monitor({ request, relay, reader, writer, drain, pool: this.pool, sizes });
    this.shards = new ShardLoop({ ...common, relay, reader, writer, plugins, kernel, waiter });
    const gzipReaders = (): Promise<GzipReaders> => (this.gzipReaders ??= this.makeGzipReaders());
    // A command that writes rows takes an empty value for a blank line.
    const orBlank = (source: Source): Source =>
      'text' in source && job.output ? { text: source.text || blankValue(job) } : source;
    const needsText = (_: Source, { id }: Status): boolean =>
      id === output.replaces?.id && !commandNamed(job.command).isUndoable?.(job);
    this.inputs = new InputQueue(
      sources,
      sizes,
      (source) => new Input(orBlank(source), { job, plugins, needsText, gzipReaders, raise }),
    );
    this.bom = new BomPolicy(request);
    // A slice may have no input at all.
    if (request.bom && this.bom.startsWithBom(false, false)) writer.oweBom();
  }

  private readonly fail = (error: unknown): void => void (this.failure ??= { error });

  private readonly raise = (fault: Fault): void => {
    // What could not be converted would be gone for good.
    if (this.request.job.inPlace && fault.code === 'invalid-text') throw errorOf(fault);
    this.feeder?.raise(fault);
  };

  private check(): void {
    this.monitor.update(this.waiter.waitedMs);
    this.request.signal?.throwIfAborted();
    const { failure } = this.relay.found;
    if (failure && this.monitor.input) this.fail(errorFor(failure));
    if (this.failure) throw this.failure.error;
  }

  /** Workers get the readers as they start, so if any are at work already, the main thread unpacks alone. */
  private async makeGzipReaders(): Promise<GzipReaders> {
    const { GzipReaders } = await import('./gzip/reader.js');
    const readers = GzipReaders.create(
      Math.min(this.request.sources.length, inputsAtOnce(mostThreadsOf(this.request))),
    );
    if (this.pool.workers === 0) this.buffers.reader.gzip = readers;
    return readers;
  }

  /** Gets an input ready, and offers it to all threads. */
  private async offer(input: Input): Promise<void> {
    const { file, compression, hadBom, start } = await this.waiter.during(input.opening);
    if (compression) this.inputs.openAhead(inputsAtOnce(mostThreadsOf(this.request)));
    if (file && file.status.id === this.output.direct?.id && file.status.size !== 0)
      throw new UrlmillError('EINVAL', `${visible(input.name)} is also the output; name it with -o to replace it`);
    if (this.bom.startsWithBom(hadBom, this.request.job.inPlace === true)) this.writer.oweBom();
    const loss = hadBom && this.bom.loss();
    if (loss) this.raise(loss);
    const { path, share }: Partial<FileSource> = 'path' in input.source ? input.source : {};
    const place = startOfInput(start, visible(path ?? '-'));
    if (share && file) return this.offerPart(input, file, share, place);
    await this.waiter.during(input.feed(this.buffers.reader, place, this.fail));
    this.relay.open(place.state);
  }

  private async offerPart(input: Input, file: OpenFile, share: Share, start: Place): Promise<void> {
    const { waiter, raise } = this;
    const { job } = this.request;
    const { findPart } = await import('./slices/part.js');
    const part = await findPart(share, start, {
      file,
      size: file.status.size,
      job,
      codec: this.shards.codec,
      waiter,
      raise,
    });
    if (!job.output) await this.writer.write(part.header, waiter);
    input.feedPart(this.buffers.reader, file, part);
    this.relay.open(part.place.state);
  }

  /** Takes one input through the shards. */
  private async code(input: Input): Promise<void> {
    const { relay, monitor, waiter } = this;
    const { job, tuning } = this.request;
    const log = new WarningLog((fault) => monitor.warn(input, fault));
    const feeder = (this.feeder = new Feeder(this.shards.codec, this.buffers.kernel, job, log));
    await this.offer(input);
    await monitor.over(input, async () => {
      await waiter.pause();
      if (!tuning?.workersOnly) await this.shards.run();
      await relay.awaitLastTurn(waiter, this.shards.pack);
    });
    const { state, regionStart, warnings } = relay.found;
    log.faults.push(...warnings);
    feeder.resume({ ...this.buffers.reader.place, state }, regionStart);
    feeder.finish();
    if (state.layout?.hasHeader && !job.output) this.noteHeader(input.source);
    log.finish();
  }

  private noteHeader(source: Source): void {
    const { share, isPreceded = this.hasHeader }: Partial<FileSource> = 'path' in source ? source : {};
    const reason = 'its header is copied too, so the output has more than one';
    if (isPreceded && !share?.from) this.raise({ code: 'second-header', reason, offset: 0, line: 1 });
    this.hasHeader = true;
  }

  /** The line end that belongs after this input, if the output lacks it. */
  private lineEndAfter(source: Source, isLast: boolean): Uint8Array {
    const { raw, ends, output } = this.request.job;
    if (output) return NO_DATA;
    const lineEnds = ends === NUL_ENDS ? NUL_ENDS : TEXT_ENDS;
    const hasLines = !raw || ends === NUL_ENDS;
    const { lastByte } = this.buffers.reader.place;
    const isFollowed = ('path' in source ? source.isFollowed : undefined) ?? !isLast;
    const runsIntoNext = isFollowed && hasLines && lastByte >= 0 && !isLineEnd(lastByte, lineEnds);
    return 'text' in source || runsIntoNext ? toUtf8(ends === NUL_ENDS ? '\0' : '\n') : NO_DATA;
  }

  /** Resolves once all the output is written. */
  async run(): Promise<Outcome> {
    const { writer, drain, monitor, waiter } = this;
    let left = this.request.sources.length;
    for (let input; (input = await this.inputs.next());) {
      try {
        await this.code(input);
      } catch (error) {
        this.relay.stop();
        // The lines before a fault belong in an output that is not thrown away.
        if (error instanceof UrlmillError && !this.output.commit && !this.request.compression) await this.finishDrain();
        throw inInput(input.name, error);
      }
      await writer.write(this.lineEndAfter(input.source, --left === 0), waiter);
    }
    await writer.end(waiter);
    if (drain) await waiter.during(drain.end());
    this.check();
    monitor.tellProgress();
    return { ...monitor.totals, ...(this.request.job.output === 'findings' && { findings: writer.findings }) };
  }

  /** After a failure, only a signal can cut this short. */
  private async finishDrain(): Promise<void> {
    if (this.drain) await yieldingWaiter(() => this.request.signal?.throwIfAborted()).during(this.drain.end());
  }

  /** The order is such that no descriptor is closed under a thread that uses it. */
  async close(): Promise<void> {
    this.relay.stop();
    await this.pool.close();
    await this.drain?.close();
    await this.inputs.close();
  }
}

export async function runJob(request: Request): Promise<Outcome> {
  const { job, slice, signal } = request;
  const waiter = yieldingWaiter(() => signal?.throwIfAborted());
  await admission();
  waiter.check();
  const named = request.compression && packSetting(request.compression, request.level, job);
  const output = await openOutput(request.output, waiter);
  try {
    const inPlace = request.sources.some(
      (source) => output.replaces && sourceStatus(source)?.id === output.replaces.id,
    );
    if (inPlace && slice) throw unsliceable(job, 'cannot replace an input, since the other slices would be lost');
    const kept = inPlace ? savedAs(output.name, job)?.compression : undefined;
    const compression = named ?? packSetting(kept, request.level, job);
    tellNotices(job, request.onWarning);
    const buffers = takeBuffers(shardBytesFor(job));
    const sources = slice
      ? sourcesOfSlice(request.sources, slice, job, mayBeCut(job, buffers.kernel, request.plugins))
      : request.sources;
    const sizes = sources.map((source) =>
      'path' in source && source.share ? source.share.to - source.share.from : sourceStatus(source)?.size,
    );
    const gzip = packsInKernel(compression)
      ? (await import('./gzip/packer.js')).GzipPacker.create(mostThreadsOf(request))
      : undefined;
    const run = new Run({ ...request, sources, job: { ...job, inPlace } }, output, buffers, sizes, compression, gzip);
    const outcome = await run.run().finally(() => run.close());
    spare = new WeakRef(buffers);
    // Ctrl-C also ends the program that feeds us, which looks like the end of the input. The signal
    // must be heard first, and that takes a whole round of the event loop.
    if (signal) await waiter.serve().then(() => waiter.serve());
    // With the only copy at stake, a power cut must find the old file or the new.
    await output.commit?.(inPlace, request.onWarning);
    return outcome;
  } finally {
    output.close();
  }
}
