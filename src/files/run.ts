// Takes inputs in turn to one output.
//
//   open -> unpack -> to UTF-8 -> cut into shards -> code, on any thread -> write in turn -> pack
//   '--------- Input --------'    '------------------- ShardLoop -----------------------'   Drain
//
// The thread that leads a run codes shards like any worker. At each of its pauses it checks whether the run has failed.
import { NUL_ENDS, TEXT_ENDS } from '../../assembly/contract.js';
import { type Between, type Earlier, type Layout, outputBetween, owesBom, settledWith } from '../engine/codec.js';
import { Feeder } from '../engine/feeder.js';
import { type Place, startOfInput } from '../engine/place.js';
import { UrlmillError } from '../errors/errors.js';
import { errorOf, type Fault, WarningLog } from '../errors/faults.js';
import { visible } from '../errors/quote.js';
import { describeChoice } from '../formats/choice.js';
import { isLineEnd } from '../kernel/boundaries.js';
import { NO_DATA, toUtf8 } from '../kernel/bytes.js';
import { UTF8 } from '../options/charsets.js';
import { blankValue } from '../options/input.js';
import { textStart } from '../streams/saved-text.js';
import type { Saved } from '../streams/sniff.js';
import type { Chunks } from './compression/chunk-queue.js';
import { pack, type PackSetting, packsInKernel } from './compression/pack.js';
import type { GzipPacker } from './gzip/packer.js';
import { Input } from './input/input.js';
import { skipWarning } from './input/not-text.js';
import type { OpeningSetting } from './input/open.js';
import { InputQueue, inputsAtOnce } from './input/queue.js';
import { type FileSource, isStream, sizeOf, type Source, sourceStatus } from './input/source.js';
import { expectFields } from './missing-fields.js';
import { Monitor } from './monitor.js';
import { Drain } from './output/drain.js';
import type { Output } from './output/open.js';
import { OutputWriter } from './output/writer.js';
import type { JobRequest, Outcome } from './request.js';
import { IS_NODE } from './system/built-ins.js';
import { aboutFile, codeOf, errorFor, inInput, IoError } from './system/errors.js';
import { Waiter, yieldingWaiter } from './system/waiter.js';
import type { Pool } from './threads/pool.js';
import type { Sequencer } from './threads/sequencer.js';
import { ShardWorkers } from './threads/shard-workers.js';
import { ShardLoop, type Stage } from './threads/shards.js';
import type { ThreadContext } from './threads/thread-context.js';

export interface RunRequest extends Pick<
  JobRequest,
  'sources' | 'slice' | 'bom' | 'jobs' | 'onProgress' | 'onWarning' | 'onFailure' | 'onInput' | 'tuning'
> {
  output: Output;
  packing: PackSetting | undefined;
  /** Whether a file is refused unless it is text. */
  needsText: OpeningSetting['needsText'];
  signal?: Pick<AbortSignal, 'throwIfAborted'> | undefined;
}

export interface RunOutcome extends Outcome {
  /** How the last input's text was saved, and for a job that `notesChange`, whether it has changed. And the fields that it lacks. */
  last: { saved: Saved; hasChanged: boolean; unseen: Layout['unseen'] } | undefined;
}

/** Whether the output of one input differs from that, in its text or in its byte-order mark. */
export function isChanged({ last }: RunOutcome, bom: boolean | undefined): boolean {
  return !last || last.hasChanged || (bom !== undefined && bom !== last.saved.bomLength > 0);
}

/** For an input whose place the output takes. */
export function warnOfEncoding({ last }: RunOutcome, name: string, onWarning: RunRequest['onWarning']): void {
  const encoding = last?.saved.encoding ?? UTF8;
  if (encoding !== UTF8) onWarning?.(aboutFile(name, 'became-utf8', `it was ${encoding}, and is written as UTF-8`));
}

/** A plain file of this size is done sooner than a worker hears of it. */
const UNSHARED_BYTES = 128 * 1024;

const NEVER_STOPS = /* @__PURE__ */ yieldingWaiter(() => undefined);

class Run {
  private readonly sequencer: Sequencer;
  private readonly drain: Drain | undefined;
  private readonly writer: OutputWriter;
  private readonly workers: ShardWorkers;
  private readonly monitor: Monitor;
  private readonly inputs: InputQueue;
  private readonly shards: ShardLoop;
  private readonly waiter: Waiter;
  /** It gets no text. It raises the current input's faults that are found before its shards and after them. */
  private feeder: Feeder | undefined;
  private earlier: Earlier | undefined;
  private last: RunOutcome['last'];
  private readonly unseen: Layout['unseen'][] = [];
  /** The threads are at work, so a failure in the sequencer is news. */
  private isSequencing = false;
  /** The first error of any part of the run. */
  private failure: { error: unknown } | undefined;

  constructor(
    private readonly request: RunRequest,
    private readonly thread: ThreadContext,
    pool: Pool | undefined,
    gzip: GzipPacker | undefined,
  ) {
    const { sources, output, packing, needsText, tuning } = request;
    const { job, plugins, reader } = thread;
    const { fail, raise } = this;
    const mayBlock = (): boolean => !this.drain && this.monitor.input?.isPumped !== true;
    const waiter = (this.waiter = new Waiter(() => this.check(), mayBlock, sources.some(isStream)));
    const sequencer = (this.sequencer = thread.sequencer());
    const packer = packing && !gzip ? (text: Chunks) => pack(packing, text, thread.mostThreads) : undefined;
    const drain = (this.drain =
      (packer ?? output.writeSome ?? output.sink) ? new Drain(output, packer, fail) : undefined);
    const target = { fd: output.fd, name: output.name, isByPosition: IS_NODE && output.commit !== undefined };
    const writer = (this.writer = new OutputWriter(drain?.channel ?? target, gzip));
    const workers = (this.workers = new ShardWorkers(pool, fail));
    const sizes = sources.map(sizeOf);
    this.monitor = new Monitor({
      request,
      job,
      workload: thread.workload,
      sequencer,
      reader,
      writer,
      drain,
      workers,
      sizes,
    });
    this.shards = new ShardLoop({ thread, sequencer, reader, writer, waiter, shardBytes: tuning?.shardBytes });
    const opening = { job, plugins, needsText, gzipReaders: () => thread.gzipReaders(), raise };
    // A command that writes rows takes an empty value for a blank line.
    const orBlank = (source: Source): Source =>
      'text' in source && job.output ? { text: source.text || blankValue(job) } : source;
    this.inputs = new InputQueue(sources, sizes, (source) => new Input(orBlank(source), opening));
    // Only the first slice has the output's start, and it may have no input at all.
    if (request.bom && (request.slice?.[0] ?? 1) === 1) writer.oweBom();
  }

  private readonly fail = (error: unknown): void => void (this.failure ??= { error });

  private readonly raise = (fault: Fault): void => {
    // What could not be converted would be gone for good.
    if (this.thread.job.inPlace && fault.code === 'invalid-text') throw errorOf(fault);
    this.feeder?.raise(fault);
  };

  private check(): void {
    this.monitor.update(this.waiter.waitedMs);
    this.request.signal?.throwIfAborted();
    const { failure } = this.sequencer.found;
    if (failure && this.isSequencing) this.fail(errorFor(failure));
    if (this.failure) throw this.failure.error;
  }

  /** Gets an input ready, and gives the place at which its shards start. */
  private async prepare(input: Input): Promise<Place> {
    const { thread, waiter, raise } = this;
    const { bom, output } = this.request;
    const { file, compression, saved } = await waiter.during(input.opening);
    if (compression) this.inputs.openAhead(inputsAtOnce(thread.mostThreads));
    if (file && file.status.id === output.direct?.id && file.status.size !== 0)
      throw new UrlmillError('EINVAL', `${visible(input.name)} is also the output; name it with -o to replace it`);
    const { job, codec } = thread;
    const { path, share, first }: Partial<FileSource> = 'path' in input.source ? input.source : {};
    if (first) this.earlier ??= await (await import('./slices/part.js')).settledBy(first, thread);
    const hadBom = saved.bomLength > 0 && bom === undefined && !this.earlier && !share?.from;
    if (hadBom && (job.inPlace || job.notesChange)) this.writer.oweBom();
    const isPipe = sizeOf(input.source) === undefined;
    const start = startOfInput(textStart(saved), {
      source: visible(path ?? '-'),
      isPipe,
      hadBom,
      earlier: this.earlier,
    });
    if (!share || !file) {
      await waiter.during(input.feed(thread.reader, start, this.fail));
      return start;
    }
    const { findPart } = await import('./slices/part.js');
    const part = await findPart(share, start, { file, size: file.status.size, job, codec, waiter, raise });
    if (owesBom(part.place.state)) this.writer.oweBom();
    if (share.from === 0) await this.writeBetween(part.header, 'header', part.place.state);
    input.feedPart(thread.reader, file, part);
    return part.place;
  }

  /** Has the workers join in. */
  private offer(stage: Stage): void {
    const { sequencer, writer } = this;
    const { reader } = this.thread;
    this.workers.begin({
      stage,
      sequencer: sequencer.memory,
      reader: reader.memory,
      gzip: reader.gzip?.memory,
      writer: writer.setting,
      packer: writer.gzip?.memory,
      shardBytes: this.request.tuning?.shardBytes,
    });
  }

  /** Takes this thread's share of the shards, and ends once all are written. */
  private async work(stage: Stage): Promise<void> {
    const { sequencer, waiter, shards } = this;
    this.isSequencing = true;
    try {
      await waiter.pause();
      if (!this.request.tuning?.workersOnly) await shards.run(stage);
      await sequencer.awaitLastTurn(waiter, shards.pack);
      await this.workers.dismiss(waiter, shards.help);
    } catch (error) {
      sequencer.stop();
      throw error;
    } finally {
      this.isSequencing = false;
    }
  }

  /** Whether the input was found in a folder, and is none to work on. A warning then says so. */
  private async isSkipped(input: Input): Promise<boolean> {
    if (!('path' in input.source && input.source.isFound)) return false;
    const { output, onWarning } = this.request;
    const warning = await this.waiter.during(input.opening).then(
      ({ file }) =>
        file?.status.id === output.direct?.id
          ? aboutFile(input.name, 'own-output', 'skipped, since it is the output')
          : undefined,
      (error: unknown) => {
        // A file that is replaced would be lost.
        const isReplaced = output.replaces !== undefined && sourceStatus(input.source)?.id === output.replaces.id;
        return isReplaced ? undefined : skipWarning(input.name, error, this.thread.job);
      },
    );
    if (warning) onWarning?.(warning);
    return warning !== undefined;
  }

  /** Takes one input through the shards. */
  private async code(input: Input): Promise<void> {
    const { sequencer, monitor } = this;
    const { job, codec, kernel, reader } = this.thread;
    const log = new WarningLog((fault) => monitor.warn(input, fault));
    const feeder = (this.feeder = new Feeder(codec, kernel, job, log));
    this.writer.records = { read: 0, kept: 0 };
    sequencer.open((await this.prepare(input)).state);
    if ((input.size ?? Infinity) > UNSHARED_BYTES || input.opened?.compression || this.request.tuning)
      this.offer('input');
    await monitor.over(input, () => this.work('input'));
    const { state, regionStart, warnings } = sequencer.found;
    log.faults.push(...warnings);
    feeder.resume({ ...reader.place, state }, regionStart);
    // The warnings may tell why no record has a field.
    log.finish();
    feeder.finish();
    this.earlier = settledWith(state);
    const textBytes = reader.place.offset - input.skipped;
    this.request.onInput?.({ choice: describeChoice(job, state), textBytes, ...this.writer.records });
    this.last = {
      saved: (await input.opening).saved,
      hasChanged: state.hasChanged === true,
      unseen: state.layout?.unseen,
    };
    this.unseen.push(this.last.unseen);
  }

  private async writeBetween(...between: Parameters<Between>): Promise<void> {
    const { codec, collector } = this.thread;
    for (const bytes of collector.take(outputBetween(codec, ...between))) await this.writer.write(bytes, this.waiter);
  }

  /** The line end that belongs after this input, if the output lacks it. */
  private lineEndAfter(source: Source, isLast: boolean): Uint8Array {
    const { raw, ends, output } = this.thread.job;
    if (output) return NO_DATA;
    const lineEnds = ends === NUL_ENDS ? NUL_ENDS : TEXT_ENDS;
    const hasLines = !raw || ends === NUL_ENDS;
    const { lastByte } = this.thread.reader.place;
    const isFollowed = ('path' in source ? source.isFollowed : undefined) ?? !isLast;
    const runsIntoNext = isFollowed && hasLines && lastByte >= 0 && !isLineEnd(lastByte, lineEnds);
    return 'text' in source || runsIntoNext ? toUtf8(ends === NUL_ENDS ? '\0' : '\n') : NO_DATA;
  }

  /** Whether the error is that of one file of a folder, and the run has been made ready for the next. */
  private async goesOnAfter({ source, name }: Input, error: unknown): Promise<boolean> {
    const { onFailure } = this.request;
    const isOfInput = error instanceof IoError ? error.action === 'read' : error instanceof UrlmillError;
    if (!onFailure || !('path' in source && source.isFound) || !isOfInput || codeOf(error) === 'worker-failed')
      return false;
    await this.workers.dismiss(NEVER_STOPS);
    this.sequencer.reset();
    this.failure = undefined;
    onFailure(inInput(name, error as UrlmillError));
    return true;
  }

  private async writeSummary(): Promise<void> {
    const { summary } = this.thread.collector;
    const { onWarning } = this.request;
    if (!summary) return;
    const { state } = startOfInput(0, { earlier: this.earlier });
    await this.writer.write(summary.header(settledWith(state).separator), this.waiter);
    for (const rounds = summary.rounds(); !rounds.next().done;) {
      this.sequencer.open(state);
      this.offer('summary');
      await this.work('summary');
    }
    if (onWarning) summary.warn(onWarning);
  }

  /** Resolves once all the output is written. */
  async run(): Promise<RunOutcome> {
    const { writer, drain, monitor, waiter } = this;
    const { sources, output, packing } = this.request;
    let left = sources.length;
    for (let input; (input = await this.inputs.next());) {
      left--;
      try {
        if (await this.isSkipped(input)) continue;
        await this.code(input);
      } catch (error) {
        this.sequencer.stop();
        if (await this.goesOnAfter(input, error)) continue;
        // The lines before a fault belong in an output that is not thrown away.
        if (error instanceof UrlmillError && !output.commit && !packing) await this.finishDrain();
        throw inInput(input.name, error);
      }
      await this.writeBetween(this.lineEndAfter(input.source, left === 0), 'rest', this.sequencer.found.state);
    }
    await this.writeSummary();
    await writer.end(waiter);
    if (drain) await waiter.during(drain.end());
    this.check();
    if (sources.length > 1 && !this.request.slice) expectFields(this.unseen);
    monitor.tellProgress();
    return {
      ...monitor.totals,
      last: this.last,
      ...(this.thread.job.output === 'findings' && { findings: writer.findings }),
    };
  }

  /** After a failure, only a signal can cut this short. */
  private async finishDrain(): Promise<void> {
    if (this.drain) await yieldingWaiter(() => this.request.signal?.throwIfAborted()).during(this.drain.end());
  }

  /** The order is such that no descriptor is closed under a thread that uses it. */
  async close(): Promise<void> {
    await this.workers.dismiss(NEVER_STOPS);
    await this.drain?.close();
    await this.inputs.close();
  }
}

/** The output is written, and is left for the caller to commit. Without a pool, the calling thread works alone. */
export async function runInputs(request: RunRequest, thread: ThreadContext, pool?: Pool): Promise<RunOutcome> {
  const run = new Run(request, thread, pool, packsInKernel(request.packing) ? await thread.gzipPacker() : undefined);
  return run.run().finally(() => run.close());
}
