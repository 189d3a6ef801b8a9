// Where the shards' output goes. Threads write the descriptor themselves if they can. Otherwise they write
// a channel, which the main thread drains: through a packer, or in the way that the output needs.

import type { Chunks, Filtering } from '../compression/chunk-queue.js';
import type { Channel } from '../io/channel.js';
import { type Descriptor, writeAll } from '../io/descriptor.js';
import type { Output } from '../io/output.js';
import { STOPPED, unlessStopped, yieldingPacer } from '../io/pacer.js';

const DRAIN_BYTES = 512 * 1024;

export class Sink {
  /** For threads to write to. */
  readonly descriptor: Descriptor | undefined;
  /** What the drain ended with. */
  failure: { error: unknown } | undefined;
  /** By the drain. */
  bytesWritten = 0;
  private readonly pacer = yieldingPacer(() => this.stopper?.signal.throwIfAborted());
  private readonly stopper: AbortController | undefined;
  private readonly packer: Filtering | undefined;
  private readonly draining: Promise<void> | undefined;

  constructor(
    private readonly output: Output,
    private readonly channel: Channel,
    packer: ((text: Chunks) => Filtering) | undefined,
  ) {
    if (!packer && !output.writeSome) {
      this.descriptor = { fd: output.fd, name: output.name };
      return;
    }
    this.stopper = new AbortController();
    this.packer = packer?.(this.read());
    this.draining = unlessStopped(this.drain(this.packer?.output ?? this.read()), this.stopper.signal).catch(
      (error: unknown) => void (this.failure = { error }),
    );
  }

  private async *read(): AsyncGenerator<Uint8Array, undefined> {
    const buffer = new Uint8Array(DRAIN_BYTES);
    for (let length; (length = await this.channel.read(buffer, this.pacer)) > 0;) {
      yield buffer.subarray(0, length);
      this.pacer.attend();
    }
  }

  private async drain(chunks: Chunks): Promise<void> {
    const { output, pacer } = this;
    for await (const chunk of chunks) {
      pacer.attend();
      await writeAll(output, chunk, pacer, output.writeSome);
      this.bytesWritten += chunk.length;
    }
  }

  /** Resolves once all is written, or `failure` is set. */
  async end(): Promise<void> {
    this.channel.end();
    await this.draining;
  }

  /** Gives up what is not written yet. */
  async close(): Promise<void> {
    this.stopper?.abort(STOPPED);
    this.channel.end(true);
    await this.packer?.close();
  }
}
