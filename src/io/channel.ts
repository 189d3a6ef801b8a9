// A pipe in shared memory. Through it any thread reads bytes that only the main thread can make, such as
// unpacked ones, and writes bytes that only the main thread can pass on. One reads and one writes at a time.

import { UrlmillError } from '../errors/errors.js';
import type { Pacer } from './pacer.js';

// Words. The two counts wrap, which the ring's size, a power of two, allows.
const TAKEN = 0;
const PUT = 1;
const ENDING = 2;
/** Counts all changes, so that there is one word to wait on. */
const CHANGES = 3;
const WORDS = 16;

const OPEN = 0;
const ENDED = 1;
const BROKEN = 2;

/** Enough to be filled for some milliseconds while a shard is coded. */
const RING_BYTES = 4 * 1024 * 1024;

/** The code of the error that a reader gets where the writer failed. The writer knows why. */
export const BROKEN_CHANNEL = 'broken-channel';

/** `set` moves shared memory a word or a byte at a time. Filling with a pattern of the full length is one memcpy. */
export function copyShared(source: Uint8Array, target: Uint8Array): void {
  if (source.length > 0) Buffer.from(target.buffer, target.byteOffset, source.length).fill(source);
}

export class Channel {
  private readonly words: Int32Array;
  private readonly ring: Uint8Array;

  constructor(readonly memory = new SharedArrayBuffer(4 * WORDS + RING_BYTES)) {
    this.words = new Int32Array(memory, 0, WORDS);
    this.ring = new Uint8Array(memory, 4 * WORDS);
  }

  private word(index: number): number {
    return Atomics.load(this.words, index);
  }

  private change(index: number, value: number): void {
    Atomics.store(this.words, index, value);
    Atomics.add(this.words, CHANGES, 1);
    Atomics.notify(this.words, CHANGES);
  }

  private get length(): number {
    return (this.word(PUT) - this.word(TAKEN)) | 0;
  }

  /** Up to `most` bytes of the ring from a count on, as far as they lie in one stretch. */
  private stretch(count: number, most: number): Uint8Array {
    const start = count & (RING_BYTES - 1);
    return this.ring.subarray(start, start + most);
  }

  /** Empties and opens it, while no other thread uses it. */
  reset(): void {
    for (const index of [TAKEN, PUT, ENDING]) Atomics.store(this.words, index, 0);
  }

  async write(bytes: Uint8Array, pacer: Pacer): Promise<void> {
    for (let done = 0; done < bytes.length;) {
      const changes = this.word(CHANGES);
      const room = this.stretch(this.word(PUT), Math.min(bytes.length - done, RING_BYTES - this.length));
      if (room.length === 0) {
        await pacer.whileEqual(this.words, CHANGES, changes);
        continue;
      }
      copyShared(bytes.subarray(done, (done += room.length)), room);
      this.change(PUT, this.word(PUT) + room.length);
    }
  }

  /** The reader learns of it after the last byte. */
  end(broken = false): void {
    this.change(ENDING, broken ? BROKEN : ENDED);
  }

  get isEmpty(): boolean {
    return this.length === 0;
  }

  /** Waits for at least one byte. 0 is the end. */
  async read(target: Uint8Array, pacer: Pacer): Promise<number> {
    for (;;) {
      const changes = this.word(CHANGES);
      const ending = this.word(ENDING);
      const bytes = this.stretch(this.word(TAKEN), Math.min(target.length, this.length));
      if (bytes.length > 0) {
        copyShared(bytes, target);
        this.change(TAKEN, this.word(TAKEN) + bytes.length);
        return bytes.length;
      }
      if (ending === BROKEN) throw new UrlmillError(BROKEN_CHANNEL, 'the input broke off');
      if (ending !== OPEN) return 0;
      await pacer.whileEqual(this.words, CHANGES, changes);
    }
  }
}
