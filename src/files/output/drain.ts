// Passes on the output that threads cannot write themselves. They write to a channel, and the main thread drains it:
// through a packer, or in the way that the output needs.

import { locatedAt } from '../../errors/errors.js';
import type { Chunks, Filtering } from '../compression/chunk-queue.js';
import { Channel } from '../system/channel.js';
import { writeAll } from '../system/descriptor.js';
import { STOPPED, unlessStopped, yieldingWaiter } from '../system/waiter.js';
import type { Output } from './open.js';

const DRAIN_BYTES = 512 * 1024;

export class Drain {
  readonly channel = new Channel();
  bytesWritten = 0;
  private readonly stopper = new AbortController();
  /** Whatever it waits for is waited for by the run too. */
  private readonly waiter = yieldingWaiter(() => this.stopper.signal.throwIfAborted(), true);
  private readonly packer: Filtering | undefined;
  private readonly draining: Promise<void>;

  constructor(
    private readonly output: Output,
    pack: ((text: Chunks) => Filtering) | undefined,
    onFailure: (error: unknown) => void,
  ) {
    this.channel.setLocal(output.sink !== undefined);
    this.packer = pack?.(this.read());
    this.draining = unlessStopped(this.write(this.packer?.output ?? this.read()), this.stopper.signal).catch(
      (error: unknown) => onFailure(locatedAt({ file: output.name }, error)),
    );
  }

  private async *read(): AsyncGenerator<Uint8Array, undefined> {
    const buffer = this.output.sink ? undefined : new Uint8Array(DRAIN_BYTES);
    // A sink keeps its bytes, so each read then has a buffer of its own.
    const roomFor = (length: number): Uint8Array => buffer ?? Buffer.allocUnsafe(Math.min(length, DRAIN_BYTES));
    for (let bytes; (bytes = await this.channel.take(roomFor, this.waiter)).length > 0;) {
      yield bytes;
      this.waiter.check();
    }
    // The channel also ends when the run is given up, and a packer must not take that for the end of the text.
    this.waiter.check();
  }

  private async write(chunks: Chunks): Promise<void> {
    const { output, waiter } = this;
    for await (const chunk of chunks) {
      waiter.check();
      await (output.sink ? output.sink(chunk) : writeAll(output, chunk, waiter, output.writeSome));
      this.bytesWritten += chunk.length;
    }
  }

  /** Resolves once all is written, or `onFailure` has been called. */
  end(): Promise<void> {
    this.channel.end();
    return this.draining;
  }

  /** Gives up what is not written yet. */
  async close(): Promise<void> {
    this.stopper.abort(STOPPED);
    this.channel.end();
    await this.packer?.close();
  }
}
