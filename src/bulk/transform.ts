// A Node.js Transform over the chunk stream. It gives output only as fast as it is read, even where one
// chunk of input, gzip above all, makes a great deal.

import { Transform, type TransformCallback } from 'node:stream';
import { Unpacker } from '../compression/gzip.js';
import { NO_DATA } from '../kernel/bytes.js';
import type { ChunkStream } from '../stream/chunks.js';

export class CodingTransform extends Transform {
  private readonly unpacker: Unpacker | undefined;
  private onDemand: (() => void) | undefined;

  constructor(private readonly stream: ChunkStream) {
    super();
    this.unpacker = stream.raw ? undefined : new Unpacker();
  }

  private async send(outputs: Iterable<Uint8Array>): Promise<void> {
    for (const output of outputs) {
      if (this.destroyed) return;
      // Set first: `push` may ask for more before it returns.
      const demand = new Promise<void>((resolve) => (this.onDemand = resolve));
      if (!this.push(output)) await demand;
    }
  }

  private async feed(chunk: Uint8Array, last: boolean): Promise<void> {
    for await (const bytes of this.unpacker?.write(chunk, last) ?? [chunk]) {
      if (this.destroyed) return;
      await this.send(this.stream.write(bytes, false));
    }
    if (last) await this.send(this.stream.write(NO_DATA, true));
  }

  override _transform(chunk: Uint8Array, _encoding: string, done: TransformCallback): void {
    this.feed(chunk, false).then(() => done(), done);
  }

  override _flush(done: TransformCallback): void {
    this.feed(NO_DATA, true).then(() => done(), done);
  }

  override _read(size: number): void {
    this.onDemand?.();
    super._read(size);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.onDemand?.();
    this.unpacker?.close();
    done(error);
  }
}
