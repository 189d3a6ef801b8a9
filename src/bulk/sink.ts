// Where the main thread's output goes: to the descriptor, through gzip if the output's name asks for it.

import { type Descriptor, writeAll } from './descriptor.js';
import type { ZlibPump } from './gzip.js';
import type { Pacer } from './pacer.js';

export class Sink {
  /** What has reached the descriptor from this thread. */
  bytesWritten = 0;

  constructor(
    readonly output: Descriptor,
    readonly compressor: ZlibPump | undefined,
    private readonly pacer: Pacer,
  ) {}

  private async put(bytes: Uint8Array): Promise<void> {
    await writeAll(this.output, bytes, this.pacer);
    this.bytesWritten += bytes.length;
  }

  async write(bytes: Uint8Array): Promise<void> {
    if (!this.compressor) return this.put(bytes);
    if (bytes.length > 0) for await (const packed of this.compressor.write(bytes)) await this.put(packed);
  }

  async end(): Promise<void> {
    if (this.compressor) for await (const packed of this.compressor.end()) await this.put(packed);
  }
}
