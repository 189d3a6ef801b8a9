// The loop that every thread runs, the main one too: read a shard, code it, write it in turn.
//
// A shard ends where the feeder can hand over, nearly always at a line end. If what was read has no such
// place, the shard goes on: its thread keeps the read lock, and codes and writes as it reads.
// All that a shard cannot know is the state at its start, such as an open region. It guesses, checks at
// its turn, and codes its bytes again if it was wrong.

import { ANY_BYTES } from '../../assembly/contract.js';
import type { Codec, State } from '../codec/codec.js';
import { type Fault, UrlmillError } from '../errors/errors.js';
import { BROKEN_CHANNEL } from '../io/channel.js';
import type { Descriptor } from '../io/descriptor.js';
import type { Pacer } from '../io/pacer.js';
import type { InputJob } from '../job/job.js';
import { afterLastLineEnd } from '../kernel/boundaries.js';
import type { Kernel } from '../kernel/kernel.js';
import { Feeder, type Warnings } from '../stream/feeder.js';
import { isWanted, WarningLog } from '../stream/warnings.js';
import type { Relay } from './relay.js';

/** A thread's first shards are small: V8 optimises the kernel between calls, and until then it is ten times slower. */
const FIRST_SHARD_BYTES = 128 * 1024;
const SHARD_GROWTH = 1.25;

export interface ShardSetting {
  relay: Relay;
  /** Without one, output goes to the relay's channel. */
  output: Descriptor | undefined;
  job: InputJob;
  codec: Codec;
  kernel: Kernel;
  pacer: Pacer;
  /** Smaller than the feeder's choice, for tests. */
  shardBytes: number | undefined;
}

interface Chunk {
  text: Uint8Array;
  /** The shard ends with it, and the read lock has been passed on. */
  last: boolean;
  /** Which checks it can do without. */
  variety: number;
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
  if (error instanceof UrlmillError && [BROKEN_CHANNEL, 'unreadable-input'].includes(error.code)) return error;
  throw error;
}

function isSameState(a: State, b: State): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}

export class ShardLoop {
  private readonly feeder: Feeder;
  private readonly mostShardBytes: number;
  private shardBytes: number;
  /** Found by the shard in hand, and not yet in the ledger. */
  private faults: Fault[] = [];

  constructor(private readonly setting: ShardSetting) {
    const { codec, kernel, job, relay } = setting;
    const warnings: Warnings = {
      wants: (code) => isWanted(code, relay.ledger.entries.warnings),
      add: (fault) => this.faults.push(fault),
    };
    this.feeder = new Feeder(codec, kernel, job, warnings);
    this.mostShardBytes = Math.min(setting.shardBytes ?? Infinity, this.feeder.pieceBytes);
    this.shardBytes = Math.min(FIRST_SHARD_BYTES, this.mostShardBytes);
  }

  private async read(fresh: boolean): Promise<Chunk> {
    const { relay, kernel, pacer } = this.setting;
    const leftover = fresh ? relay.takeLeftover(kernel.inbox) : 0;
    const room = kernel.inbox.subarray(leftover, Math.max(this.shardBytes, leftover + 1));
    this.shardBytes = Math.min(this.mostShardBytes, Math.ceil(SHARD_GROWTH * this.shardBytes));
    const length = await relay.read(room, pacer).catch(asBreak);
    if (length instanceof UrlmillError) return this.lastLines(kernel.inbox.subarray(0, leftover), length);
    const read = kernel.inbox.subarray(0, leftover + length);
    const cut = length === 0 ? read.length : this.feeder.handover(read, fresh);
    const last = length === 0 || cut > 0;
    const text = last ? read.subarray(0, cut) : read;
    const { lines, variety } = kernel.survey(text, relay.place.lastByte);
    relay.advance(text, lines);
    if (last) relay.stopReading(read.subarray(cut), length === 0);
    return { text, last, variety };
  }

  /** The whole lines that are still in hand where an input breaks off. */
  private lastLines(leftover: Uint8Array, failure: UrlmillError): Chunk {
    this.feeder.dropUnfinishedLine();
    return { text: leftover.subarray(0, afterLastLineEnd(leftover)), last: true, variety: ANY_BYTES, failure };
  }

  private codeAhead({ text, last, variety, failure }: Chunk): Coded {
    const rest = this.feeder.write(text, last, variety);
    try {
      return { first: rest.next().value, rest };
    } catch (error) {
      // Where the input broke off, that is also why a header or a closing quote is missing.
      return { first: undefined, rest, failure: { error: failure ?? error } };
    }
  }

  private async write({ first, rest, failure }: Coded): Promise<void> {
    const { relay, output, codec, kernel, pacer } = this.setting;
    try {
      if (failure) throw failure.error;
      for (let bytes = first; bytes; bytes = rest.next().value) {
        if (codec.listsFindings) relay.countFindings(kernel.survey(bytes, -1).lines);
        await relay.write(output, bytes, pacer);
      }
    } finally {
      const { state } = this.feeder.place;
      if (!isSameState(state, relay.ledger.entries.state)) relay.ledger.record({ state });
      if (this.faults.length > 0) {
        const log = new WarningLog(undefined, structuredClone(relay.ledger.entries.warnings));
        for (const fault of this.faults.splice(0)) log.add(fault);
        relay.ledger.record({ warnings: log.faults });
      }
    }
  }

  private async codeShard(ticket: number): Promise<void> {
    const { relay, pacer } = this.setting;
    const { feeder } = this;
    const guess = relay.place;
    feeder.resume(guess);
    let chunk = await this.read(true);
    let coded = this.codeAhead(chunk);
    if (!relay.isTurnOf(ticket)) await relay.awaitTurn(ticket, pacer);
    const { state } = relay.ledger.entries;
    if (!isSameState(state, guess.state)) {
      this.faults = [];
      feeder.resume({ ...guess, state });
      coded = this.codeAhead(chunk);
    }
    await this.write(coded);
    while (!chunk.last) {
      await pacer.breathe();
      chunk = await this.read(false);
      await this.write(this.codeAhead(chunk));
    }
    if (chunk.failure) throw chunk.failure;
    const { place, regionStart } = feeder;
    if (place.state.inRegion && regionStart) relay.ledger.record({ regionStart });
    relay.endTurn(ticket);
  }

  /** Ends when the input has, or throws. Other threads may still have their last shards to write. */
  async run(): Promise<void> {
    const { relay, pacer } = this.setting;
    for (let ticket; (ticket = await relay.startReading(pacer)) !== undefined;) {
      try {
        await this.codeShard(ticket);
      } catch (error) {
        if (!(error instanceof UrlmillError) || relay.stopped) throw error;
        // In turn, so that the failure which counts is the first in the input.
        await relay.awaitTurn(ticket, pacer);
        relay.ledger.record({
          failure: { code: error.code, message: error.message, offset: error.offset, line: error.line },
        });
        relay.stop();
        throw error;
      }
      await pacer.breathe();
    }
  }
}
