// Reads a Node.js stream as one reads a descriptor: into a buffer, when asked.

import type { Readable } from 'node:stream';
import { NO_DATA } from '../../kernel/bytes.js';

/** At the start of a line, it ends what is typed at a Windows console. */
const CTRL_Z = 0x1a;

/** A stream on a file has no handle to hold the process. */
type Stream = Readable & { isTTY?: boolean; ref?(): void; unref?(): void };

export class StreamInput {
  private readonly chunks: AsyncIterator<Uint8Array>;
  private unread: Uint8Array = NO_DATA;
  private hasEnded = false;

  constructor(private readonly stream: Stream) {
    this.chunks = stream[Symbol.asyncIterator]();
  }

  /** Waits for at least one byte. 0 is the end. */
  async read(target: Uint8Array): Promise<number> {
    while (this.unread.length === 0 && !this.hasEnded) {
      // The stream keeps the process alive only while it is waited for.
      this.stream.ref?.();
      const next = await this.chunks.next();
      this.stream.unref?.();
      if (next.done || (this.stream.isTTY && next.value[0] === CTRL_Z)) this.hasEnded = true;
      else this.unread = next.value;
    }
    const bytes = this.unread.subarray(0, target.length);
    target.set(bytes);
    this.unread = this.unread.subarray(bytes.length);
    return bytes.length;
  }

  close(): void {
    this.stream.destroy();
  }
}
