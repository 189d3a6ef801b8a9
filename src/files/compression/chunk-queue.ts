// Chunks on their way from a maker that runs ahead to a taker, within a bound.

import type { Readable } from 'node:stream';
import { STOPPED } from '../system/waiter.js';
import { UrlmillError } from '../../errors/errors.js';
import { visible } from '../../errors/quote.js';
import type { Compression } from '../../streams/sniff.js';

/** Bytes in order. Each chunk lasts until the next is asked for. */
export type Chunks = AsyncIterable<Uint8Array>;

/** Turns chunks into others, for as long as `signal` has not stopped it. It has cleaned up when it settles. */
export type Filter = (input: Chunks, output: ChunkQueue, signal: AbortSignal) => Promise<void>;

export class ChunkQueue implements Chunks {
  private readonly chunks: Uint8Array[] = [];
  /** Those of the chunk that was taken last too: it is still in use. */
  private bytes = 0;
  private ending: { failure?: { error: unknown } } | undefined;
  private wakeTaker = (): void => undefined;
  private readonly onRoom: (() => void)[] = [];

  constructor(private readonly mostBytes: number) {}

  /** Gives a promise if the maker should wait for it. */
  put(chunk: Uint8Array, wake = this.wakeTaker): Promise<void> | undefined {
    if (this.ending) return undefined;
    this.chunks.push(chunk);
    this.bytes += chunk.length;
    wake();
    return this.bytes > this.mostBytes ? new Promise((resolve) => this.onRoom.push(resolve)) : undefined;
  }

  /** Puts all that a stream gives, and pauses it while there is no room. */
  takeFrom(stream: Readable): void {
    stream.on('data', (chunk: Uint8Array) => {
      // Later, so that the stream has been given its next work before the taker takes the thread.
      const room = this.put(chunk, () => void setImmediate(() => this.wakeTaker()));
      if (!room) return;
      stream.pause();
      void room.then(() => stream.resume());
    });
  }

  /** The taker learns of it after the last chunk. */
  end(failure?: { error: unknown }): void {
    this.ending ??= failure ? { failure } : {};
    this.wakeTaker();
    this.wakeMaker();
  }

  private wakeMaker(): void {
    for (const wake of this.onRoom.splice(0)) wake();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array, undefined> {
    for (;;) {
      const chunk = this.chunks.shift();
      if (chunk) {
        yield chunk;
        this.bytes -= chunk.length;
        if (this.bytes <= this.mostBytes) this.wakeMaker();
      } else if (this.ending?.failure) throw this.ending.failure.error;
      else if (this.ending) return;
      else await new Promise<void>((resolve) => (this.wakeTaker = resolve));
    }
  }
}

/** What a filter may make before any of it is taken. */
const AHEAD_BYTES = 3 * 1024 * 1024;

/** A filter at work. */
export interface Filtering {
  output: Chunks;
  /** Stops it, and resolves once nothing is left of it. */
  close(): Promise<void>;
}

/** The filter is a promise because its module is loaded only when it is needed. */
export function startFilter(filter: Promise<Filter>, input: Chunks): Filtering {
  const output = new ChunkQueue(AHEAD_BYTES);
  const stopper = new AbortController();
  const done = filter
    .then((run) => run(input, output, stopper.signal))
    .then(
      () => output.end(),
      (error: unknown) => output.end({ error }),
    );
  return {
    output,
    close() {
      stopper.abort(STOPPED);
      output.end({ error: STOPPED });
      return done;
    },
  };
}

export const CUT_SHORT = 'unexpected end of file';
export const DATA_AFTER_END = 'more data follows its end';

/** `offset` is how much of the packed data had been taken. */
export function damaged(compression: Compression, cause: string, offset: number): UrlmillError {
  return new UrlmillError('unreadable-input', `the ${compression} data is damaged or cut short: ${visible(cause)}`, {
    offset,
  });
}
