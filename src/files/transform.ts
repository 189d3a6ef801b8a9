// A Node.js Transform over a chunk stream. It gives output only as fast as it is read, even where one
// chunk of input, a compressed one above all, makes a great deal.

import { Transform, type TransformCallback } from 'node:stream';
import { ChunkQueue, type Filtering } from './compression/chunk-queue.js';
import { peek, unpack } from './compression/unpack.js';
import { STOPPED } from './system/waiter.js';
import { NO_DATA } from '../kernel/bytes.js';
import type { ChunkStream } from '../streams/chunk-stream.js';

export class CodingTransform extends Transform {
  /** It holds no more than the chunk that is in use. */
  private readonly input = new ChunkQueue(0);
  private readonly running: Promise<void>;
  private unpacking: Filtering | undefined;
  private onDemand: (() => void) | undefined;

  constructor(
    private readonly stream: ChunkStream,
    highWaterMark?: number,
  ) {
    super({ highWaterMark });
    this.running = this.run().catch((error: unknown) => void this.destroy(error as Error));
  }

  private async run(): Promise<void> {
    const { saved, chunks } = await peek(this.input, this.stream.job);
    if (this.destroyed) return;
    this.unpacking = saved.compression && unpack(saved.compression, chunks);
    for await (const chunk of this.unpacking?.output ?? chunks) await this.send(this.stream.write(chunk, false));
    await this.send(this.stream.write(NO_DATA, true));
  }

  private async send(outputs: Iterable<Uint8Array>): Promise<void> {
    for (const output of outputs) {
      if (this.destroyed) throw STOPPED;
      // Set first: `push` may ask for more before it returns.
      const demand = new Promise<void>((resolve) => (this.onDemand = resolve));
      if (!this.push(output)) await demand;
    }
  }

  override _transform(chunk: Uint8Array, _encoding: string, done: TransformCallback): void {
    void Promise.resolve(this.input.put(chunk)).then(() => done(this.errored));
  }

  override _flush(done: TransformCallback): void {
    this.input.end();
    void this.running.then(() => done(this.errored));
  }

  override _read(size: number): void {
    this.onDemand?.();
    super._read(size);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.onDemand?.();
    this.input.end({ error: STOPPED });
    void Promise.resolve(this.unpacking?.close()).then(() => done(error));
  }
}
