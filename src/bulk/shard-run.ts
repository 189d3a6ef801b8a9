// The main thread's part in sharding one input: it codes shards like any worker, and besides calls in
// the pool, passes on warnings and failures, and ends the input.

import type { Codec } from '../codec/codec.js';
import { errorOf, UrlmillError } from '../errors/errors.js';
import type { Input } from '../io/input.js';
import type { Pacer } from '../io/pacer.js';
import type { Plugins } from '../job/plugins.js';
import { isLineEnd } from '../kernel/boundaries.js';
import { type Kernel, kernelModule } from '../kernel/kernel.js';
import { unclosedRegion } from '../stream/feeder.js';
import { WarningLog } from '../stream/warnings.js';
import type { BulkJob } from '../threads/bulk-job.js';
import type { Pool } from '../threads/pool.js';
import type { Relay } from '../threads/relay.js';
import { codeShards } from '../threads/shards.js';
import type { Sink } from './sink.js';

/** Settings for tests, which need many shards and busy workers from little input. */
export interface Tuning {
  shardBytes?: number;
  /** The main thread leaves all shards to the workers. */
  workersOnly?: boolean;
}

/** What all inputs of a run share. */
export interface RunSetting {
  job: BulkJob;
  plugins: Plugins;
  kernel: Kernel;
  sink: Sink;
  pool: Pool;
  /** The input from which the pool is worth its start. */
  poolFromBytes: number;
  pacer: Pacer;
  tuning: Tuning;
}

export interface InputSetting extends RunSetting {
  /** The input's name in the output. */
  source: string;
  codec: Codec;
  warn: (warning: UrlmillError) => void;
}

export class ShardRun {
  private helping: Promise<void> | undefined;
  private warningsTold = 0;
  private over = false;

  constructor(
    private readonly setting: InputSetting,
    private readonly input: Input,
    readonly relay: Relay,
  ) {}

  /** Call at each of the main thread's pauses. */
  attend(): void {
    if (this.over) return;
    this.tellWarnings();
    const { failure } = this.relay.ledger;
    if (failure) throw new UrlmillError(failure.code, failure.message, failure);
    this.helping ??= this.callPoolIfWorthIt();
  }

  private tellWarnings(): void {
    const { warnings } = this.relay.ledger;
    for (let fault; (fault = warnings[this.warningsTold]);) {
      this.warningsTold++;
      if (fault.count === undefined) this.setting.warn(errorOf(fault));
    }
  }

  private callPoolIfWorthIt(): Promise<void> | undefined {
    const { job, source, sink, pool, poolFromBytes, tuning } = this.setting;
    const { input, relay } = this;
    // gzip output is one stream, which only this thread can write.
    if (pool.workers === 0 || sink.compressor) return undefined;
    if (Math.max(input.stats.isFile() ? input.stats.size : 0, relay.place.offset) < poolFromBytes) return undefined;
    return pool.help({
      job,
      source,
      input: { fd: input.fd, name: input.name },
      output: { fd: sink.output.fd, name: sink.output.name },
      relay: relay.memory,
      module: kernelModule(),
      shardBytes: tuning.shardBytes,
    });
  }

  /** Returns whether the input's last line lacks its end. */
  async run(): Promise<boolean> {
    const { job, codec, kernel, sink, pacer, tuning, warn } = this.setting;
    const { input, relay } = this;
    const write = (bytes: Uint8Array): Promise<void> => sink.write(bytes);
    try {
      await pacer.breathe();
      if (tuning.workersOnly) await this.helping;
      pacer.attend();
      await codeShards({ relay, input, write, job, codec, kernel, pacer, shardBytes: tuning.shardBytes });
      await relay.awaitLastTurn(pacer);
    } catch (error) {
      relay.stop();
      throw error;
    } finally {
      this.over = true;
      this.tellWarnings();
    }

    const { regionStart, warnings } = relay.ledger;
    if (relay.inRegion && regionStart) {
      const unclosed = errorOf(unclosedRegion(regionStart));
      if (job.strict) throw unclosed;
      warn(unclosed);
    }
    new WarningLog((fault) => warn(errorOf(fault)), warnings).finish();
    return relay.lastByte >= 0 && !isLineEnd(relay.lastByte);
  }
}
