// The loop that every thread runs, the main one too: read a shard, code it, write it in turn. In a file of our own,
// the turn only gives the output its place, and the thread writes afterwards.
//
// A shard ends where the feeder can hand over, nearly always at a line end. If what was read has no such
// place, the shard goes on: its thread keeps the read lock, and codes and writes as it reads.
// All that a shard cannot know is the state at its start, such as an open region. It guesses, checks at
// its turn, and codes its bytes again if it was wrong. Nor does it know its first line's number, since lines are not counted
// under the read lock. Where it turns out to need that, as for the first warning of a kind, it is coded again too. Only
// findings need the number every time.

import { ANY_BYTES } from '../../../assembly/coding/contract.js';
import { cuttingOf, owesBom, settledWith, type State } from '../../engine/codec.js';
import { NO_COLLECTOR } from '../../engine/command.js';
import { Feeder } from '../../engine/feeder.js';
import { UrlmillError } from '../../errors/errors.js';
import { type Fault, isWanted, WarningLog, type Warnings } from '../../errors/faults.js';
import { afterLastLineEnd } from '../../kernel/boundaries.js';
import type { InputReader } from '../input/reader.js';
import type { LateWrite, OutputWriter } from '../output/writer.js';
import { failureOf } from '../system/errors.js';
import type { IdleWork, Waiter } from '../system/waiter.js';
import type { Sequencer } from './sequencer.js';
import type { ThreadContext } from './thread-context.js';

const SHARD_GROWTH = 1.25;
/** Of a regular file, only so much of a shard's end is read under the read lock, to find the cut there. */
const TAIL_BYTES = 16 * 1024;
/** The feeder copies the chunks that show the layout, and the next. In a folder, large copies would pile up as garbage. */
const OPENING_BYTES = 32 * 1024;

/** What the threads of a run are working on. */
export type Stage = 'input' | 'summary';

export interface ShardSetting {
  thread: ThreadContext;
  sequencer: Sequencer;
  reader: InputReader;
  writer: OutputWriter;
  waiter: Waiter;
  /** Smaller than the feeder's choice, for tests. */
  shardBytes: number | undefined;
}

interface Chunk {
  text: Uint8Array;
  /** The shard ends with it, and the read lock has been passed on. */
  last: boolean;
  /** Which bytes occur in it. It can spare some checks. */
  byteRange: number;
  /** Its line ends, unless the reader counts those itself. */
  lines: number;
  /** The input broke off after it. */
  failure?: UrlmillError;
}

/** A chunk whose first output is ready: nearly always its only one. A failure waits for the turn too. */
interface Coded {
  first: Uint8Array | undefined;
  rest: Iterator<Uint8Array, undefined>;
  failure?: { error: unknown };
}

function asBreak(error: unknown): UrlmillError {
  if (error instanceof UrlmillError) return error;
  throw error;
}

function isSameState(a: State, b: State): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}

export class ShardLoop {
  private readonly feeder: Feeder;
  private readonly mostShardBytes: number;
  /** Found by the shard in hand, and not yet recorded in the sequencer. */
  private faults: Fault[] = [];
  private readonly numbersFindings: boolean;
  /** The feeder knew the layout when the last chunk was read. */
  private wasOpen = true;

  constructor(private readonly setting: ShardSetting) {
    const { thread, sequencer } = setting;
    const warnings: Warnings = {
      wants: (code) => isWanted(code, sequencer.found.warnings),
      add: (fault) => this.faults.push(fault),
    };
    this.feeder = new Feeder(thread.codec, thread.kernel, thread.job, warnings);
    this.numbersFindings = thread.job.output === 'findings';
    this.mostShardBytes = Math.min(setting.shardBytes ?? Infinity, this.feeder.pieceBytes);
  }

  private async read(fresh: boolean): Promise<Chunk> {
    const { thread, sequencer, reader, waiter } = this.setting;
    const { kernel } = thread;
    const { state } = this.feeder.place;
    const shardBytes = Math.min(thread.shardBytes, this.mostShardBytes);
    const cutsByTail = !this.numbersFindings && !cuttingOf(thread.codec, state).lookingBack?.lastCut;
    const leftover = fresh ? reader.takeLeftover(kernel.inbox) : 0;
    const wanted = this.wasOpen && this.feeder.isOpen ? shardBytes : Math.min(shardBytes, OPENING_BYTES);
    this.wasOpen = this.feeder.isOpen;
    const room = kernel.inbox.subarray(leftover, Math.max(wanted, leftover + 1));
    thread.shardBytes = Math.ceil(SHARD_GROWTH * shardBytes);
    const front = room.subarray(0, -TAIL_BYTES);
    const readFront = fresh && cutsByTail && front.length > 0 ? reader.defer(front) : undefined;
    const tailAt = leftover + (readFront ? front.length : 0);
    const length = await reader.read(room.subarray(tailAt - leftover), waiter).catch(asBreak);
    if (length instanceof UrlmillError) return this.lastLines(kernel.inbox.subarray(0, leftover), length);
    const read = kernel.inbox.subarray(0, tailAt + length);
    const tailCut = readFront ? this.feeder.handover(read.subarray(tailAt), false) : 0;
    const isCutInTail = tailCut > 0;
    if (!isCutInTail) readFront?.();
    const cut = isCutInTail ? tailAt + tailCut : length === 0 ? read.length : this.feeder.handover(read, fresh);
    const last = length === 0 || cut > 0;
    const text = last ? read.subarray(0, cut) : read;
    const { lastByte } = reader.place;
    const early = this.numbersFindings ? kernel.survey(text, lastByte) : undefined;
    if (early) reader.addLines(text, early.lines);
    reader.advance(text);
    if (last) {
      reader.putLeftover(read.subarray(cut));
      sequencer.stopReading(length === 0);
    }
    if (isCutInTail) readFront?.();
    const { lines, byteRange } = early ?? kernel.survey(text, lastByte, !reader.file);
    return { text, last, byteRange, lines };
  }

  /** The whole lines that are still in hand where an input breaks off. */
  private lastLines(leftover: Uint8Array, failure: UrlmillError): Chunk {
    this.feeder.dropUnfinishedLine();
    return {
      text: leftover.subarray(0, afterLastLineEnd(leftover)),
      last: true,
      byteRange: ANY_BYTES,
      lines: 0,
      failure,
    };
  }

  private codeAhead({ text, last, byteRange, failure }: Chunk): Coded {
    const rest = this.feeder.write(text, last, byteRange);
    try {
      return { first: rest.next().value, rest };
    } catch (error) {
      // Where the input broke off, that is also why a header or a closing quote is missing.
      return { first: undefined, rest, failure: { error: failure ?? error } };
    }
  }

  /** Gives what is left to do after the turn: the writing of a last output, where the writer can keep a place for that. */
  private async write(chunk: Chunk, { first, rest, failure }: Coded): Promise<LateWrite | undefined> {
    const { thread, sequencer, reader, writer, waiter } = this.setting;
    const { kernel, collector } = thread;
    const mayBeLate = collector === NO_COLLECTOR && !this.numbersFindings;
    if (!this.numbersFindings && !reader.file) reader.addLines(chunk.text, chunk.lines);
    try {
      if (failure) throw failure.error;
      if (owesBom(this.feeder.place.state)) writer.oweBom();
      for (let output = first; output; output = rest.next().value) {
        const lateWrite = mayBeLate && this.feeder.isThrough && writer.reserve(output);
        if (lateWrite) return lateWrite;
        for (const bytes of collector.take(output, this.feeder.records))
          await writer.write(bytes, waiter, this.numbersFindings ? kernel.survey(bytes, -1).lines : 0);
      }
      return undefined;
    } finally {
      const { state } = this.feeder.place;
      writer.addRecords(this.feeder.records);
      this.feeder.records = { read: 0, kept: 0 };
      if (!isSameState(state, sequencer.found.state)) sequencer.record({ state });
      if (this.faults.length > 0) {
        const log = new WarningLog(undefined, structuredClone(sequencer.found.warnings));
        for (const fault of this.faults.splice(0)) log.add(fault);
        sequencer.record({ warnings: log.faults });
      }
    }
  }

  /** Whether a line's number may be told: in an error, in the first warning of a kind, or for a region that stays open. */
  private needsLine(chunk: Chunk, { first, failure }: Coded): boolean {
    const { isThrough, isFailing, place, regionStart } = this.feeder;
    const { warnings } = this.setting.sequencer.found;
    const isNew = ({ code }: Fault): boolean => !warnings.some((known) => known.code === code);
    const hasMore = !chunk.last || (first !== undefined && !isThrough);
    return hasMore || !!failure || isFailing || this.faults.some(isNew) || (place.state.inRegion && !!regionStart);
  }

  private async codeShard(ticket: number): Promise<void> {
    const { thread, sequencer, reader, waiter } = this.setting;
    const { feeder } = this;
    const knowsLine = this.numbersFindings || (sequencer.isTurnOf(ticket) && reader.isCountedTo(reader.place.offset));
    const guess = { ...reader.place, state: sequencer.found.state };
    feeder.resume(guess);
    let chunk = await this.read(true);
    let coded = this.codeAhead(chunk);
    if (!sequencer.isTurnOf(ticket)) await sequencer.awaitTurn(ticket, waiter, this.pack);
    const { state } = sequencer.found;
    const codeAgain = (line: number): Coded => {
      this.faults = [];
      feeder.resume({ ...guess, line, state });
      return this.codeAhead(chunk);
    };
    if (!isSameState(state, guess.state)) coded = codeAgain(guess.line);
    if (!knowsLine && this.needsLine(chunk, coded))
      coded = codeAgain(await reader.lineAt(guess.offset, thread.kernel, waiter));
    let lateWrite = await this.write(chunk, coded);
    while (!chunk.last) {
      await waiter.pause();
      chunk = await this.read(false);
      lateWrite = await this.write(chunk, this.codeAhead(chunk));
    }
    if (chunk.failure) throw chunk.failure;
    const { place, regionStart } = feeder;
    if (place.state.inRegion && regionStart) sequencer.record({ regionStart });
    sequencer.endTurn(ticket);
    lateWrite?.();
  }

  /** A share of the summary takes the place of a shard: it is taken under the read lock, and written in turn. */
  private async writeShare(ticket: number): Promise<void> {
    const { thread, sequencer, writer, waiter } = this.setting;
    const share = thread.collector.summary?.nextShare(settledWith(sequencer.found.state).separator);
    sequencer.stopReading(!share);
    let output = share?.next().value;
    await sequencer.awaitTurn(ticket, waiter, this.pack);
    for (; output; output = share?.next().value) await writer.write(output, waiter);
    sequencer.endTurn(ticket);
  }

  /** Packs a block of the output, if one is waiting. */
  readonly pack: IdleWork = () => this.setting.writer.gzip?.help() ?? false;

  /** What the thread does before it takes a shard. */
  private readonly keepUp: IdleWork = () => (this.setting.reader.gzip?.keepAhead() ?? false) || this.pack();

  /** What it does while it would otherwise wait for input. */
  readonly help: IdleWork = () => this.pack() || (this.setting.reader.gzip?.help() ?? false);

  /** Ends when the input or the summary has, or throws. Other threads may still have their last shards to write. */
  async run(stage: Stage): Promise<void> {
    const { sequencer, waiter } = this.setting;
    // An input that has failed may have left some.
    this.faults = [];
    for (let ticket; (ticket = await sequencer.startReading(waiter, this.keepUp, this.help)) !== undefined;) {
      try {
        await (stage === 'input' ? this.codeShard(ticket) : this.writeShare(ticket));
      } catch (error) {
        if (!(error instanceof UrlmillError) || sequencer.stopped) throw error;
        // In turn, so that the failure which counts is the first in the input.
        await sequencer.awaitTurn(ticket, waiter);
        sequencer.record({ failure: failureOf(error) });
        sequencer.stop();
        throw error;
      }
      await waiter.pause();
    }
  }
}
