// Where the main thread's output goes: to the descriptor, through gzip if the output's name asks for it.

import type { ZlibPump } from '../compression/gzip.js';
import { type Descriptor, writeAll } from '../io/descriptor.js';
import type { Pacer } from '../io/pacer.js';

export class Sink {
  /** What the compressor has given so far. */
  bytesPacked = 0;

  constructor(
    readonly output: Descriptor,
    readonly compressor: ZlibPump | undefined,
    private readonly pacer: Pacer,
  ) {}

  private async put(packed: AsyncIterable<Uint8Array>): Promise<void> {
    for await (const bytes of packed) {
      await writeAll(this.output, bytes, this.pacer);
      this.bytesPacked += bytes.length;
    }
  }

  write(bytes: Uint8Array): Promise<void> {
    const { compressor } = this;
    return compressor && bytes.length > 0
      ? this.put(compressor.write(bytes))
      : writeAll(this.output, bytes, this.pacer);
  }

  async end(): Promise<void> {
    if (this.compressor) await this.put(this.compressor.end());
  }
}
