// Takes one input from its first byte to its last: in shards if it is UTF-8 as it stands, otherwise
// as a stream on the main thread.

import { isLineEnd } from '../codec/boundaries.js';
import { NO_DATA, toUtf8 } from '../codec/bytes.js';
import type { Codec, Host } from '../codec/codec.js';
import { unclosedRegion } from '../codec/coder.js';
import { errorOf, UrlmillError } from '../codec/errors.js';
import { UTF8 } from '../codec/job.js';
import { type Kernel, kernelModule, PIECE_BYTES } from '../codec/kernel.js';
import { SAMPLE_BYTES, type Saved, sniff } from '../codec/sniff.js';
import { TextStream } from '../codec/text-stream.js';
import { WarningLog } from '../codec/warnings.js';
import { type BulkJob, codecFor } from './bulk-job.js';
import { readSome } from './descriptor.js';
import { Unpacker } from './gzip.js';
import type { Input } from './input.js';
import type { Pacer } from './pacer.js';
import type { Pool } from './pool.js';
import { type Ledger, Relay } from './relay.js';
import { codeShards } from './shards.js';
import type { Sink } from './sink.js';

/** Settings for tests, which need many shards and busy workers from little input. */
export interface Tuning {
  shardBytes?: number;
  /** The main thread leaves all shards to the workers. */
  workersOnly?: boolean;
}

export interface RunSetting {
  job: BulkJob;
  host: Host;
  kernel: Kernel;
  sink: Sink;
  pool: Pool;
  /** The input from which the pool is worth its start. */
  poolFromBytes: number;
  pacer: Pacer;
  tuning: Tuning;
}

export class InputRun {
  /** The input is not empty, and its last line has no end. */
  lineIsOpen = false;
  readonly codec: Codec;
  private relay: Relay | undefined;
  private bytesStreamed = 0;
  private bytesWrittenHere = 0;
  private attendToShards: (() => void) | undefined;

  /** `source` is the input's name in the output. */
  constructor(
    private readonly setting: RunSetting,
    private readonly source: string,
    private readonly warn: (warning: UrlmillError) => void,
  ) {
    this.codec = codecFor(setting.job, source, setting.kernel, setting.host);
  }

  get bytesRead(): number {
    return this.relay?.place.offset ?? this.bytesStreamed;
  }

  /** Before any compression. */
  get bytesProduced(): number {
    return this.relay?.bytesWritten ?? this.bytesWrittenHere;
  }

  /** Call at each of the main thread's pauses. */
  attend(): void {
    this.attendToShards?.();
  }

  async codeText(text: string): Promise<void> {
    const bytes = toUtf8(text);
    this.bytesStreamed = bytes.length;
    const stream = this.textStream();
    stream.skipSniffing();
    await this.write(stream.write(bytes, true));
  }

  async codeInput(input: Input): Promise<void> {
    const sample = new Uint8Array(SAMPLE_BYTES);
    let saved: Saved | undefined;
    let ended = false;
    while (!(saved = sniff(sample.subarray(0, this.bytesStreamed), ended, this.setting.job))) {
      const length = await readSome(input, sample.subarray(this.bytesStreamed), this.setting.pacer);
      this.bytesStreamed += length;
      ended = length === 0;
    }
    const head = sample.subarray(0, this.bytesStreamed);
    // A terminal that has given its end of file would wait for more if it were read again.
    if (saved.encoding !== UTF8 || ended) return this.codeStream(input, head, ended);
    return this.codeInShards(
      input,
      Relay.create(head.subarray(saved.markLength), saved.markLength, this.setting.kernel.pieceBytes),
    );
  }

  private textStream(): TextStream {
    const { kernel, job, host } = this.setting;
    return new TextStream(this.codec, kernel, job, host, this.warn);
  }

  private async write(outputs: Iterable<Uint8Array>): Promise<void> {
    for (const output of outputs) {
      await this.setting.sink.write(output);
      this.bytesWrittenHere += output.length;
    }
  }

  private async codeStream(input: Input, head: Uint8Array, ended: boolean): Promise<void> {
    const { pacer } = this.setting;
    const stream = this.textStream();
    const unpacker = new Unpacker();
    const buffer = new Uint8Array(PIECE_BYTES);
    try {
      for (let chunk = head, last = ended; ; last = chunk.length === 0) {
        for await (const bytes of unpacker.write(chunk, last)) {
          await this.write(stream.write(bytes, false));
          await pacer.breathe();
        }
        if (last) break;
        chunk = buffer.subarray(0, await readSome(input, buffer, pacer));
        this.bytesStreamed += chunk.length;
      }
    } finally {
      unpacker.close();
    }
    await this.write(stream.write(NO_DATA, true));
    this.lineIsOpen = stream.lineIsOpen;
  }

  private async codeInShards(input: Input, relay: Relay): Promise<void> {
    const { job, kernel, sink, pool, poolFromBytes, pacer, tuning } = this.setting;
    const { shardBytes } = tuning;
    this.relay = relay;
    let helping: Promise<void> | undefined;
    let told = 0;
    const tell = (ledger: Readonly<Ledger>): void => {
      for (const fault of ledger.warnings.slice(told, (told = ledger.warnings.length))) {
        if (fault.count === undefined) this.warn(errorOf(fault));
      }
    };
    this.attendToShards = () => {
      const { ledger } = relay;
      if (ledger.warnings.length > told) tell(ledger);
      const { failure } = ledger;
      if (failure) throw new UrlmillError(failure.code, failure.message, failure);
      // gzip output is one stream, which only this thread can write.
      if (helping || pool.workers === 0 || sink.compressor) return;
      if (Math.max(input.stats.isFile() ? input.stats.size : 0, this.bytesRead) < poolFromBytes) return;
      const [from, to] = [
        { fd: input.fd, name: input.name },
        { fd: sink.output.fd, name: sink.output.name },
      ];
      helping = pool.help({
        job,
        source: this.source,
        input: from,
        output: to,
        relay: relay.memory,
        module: kernelModule(),
        shardBytes,
      });
    };

    try {
      await pacer.breathe();
      if (tuning.workersOnly) await helping;
      pacer.attend();
      await codeShards({
        relay,
        input,
        write: (bytes) => sink.write(bytes),
        job,
        codec: this.codec,
        kernel,
        pacer,
        shardBytes,
      });
      await relay.awaitLastTurn(pacer);
    } catch (error) {
      relay.stop();
      throw error;
    } finally {
      this.attendToShards = undefined;
      tell(relay.ledger);
    }

    const { regionStart, warnings } = relay.ledger;
    if (relay.inRegion && regionStart) {
      const unclosed = errorOf(unclosedRegion(regionStart));
      if (job.strict) throw unclosed;
      this.warn(unclosed);
    }
    new WarningLog((fault) => this.warn(errorOf(fault)), warnings).finish();
    this.lineIsOpen = relay.lastByte >= 0 && !isLineEnd(relay.lastByte);
  }
}
