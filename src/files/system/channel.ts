// A pipe in shared memory. Through it any thread reads bytes that only the main thread can make, such as
// unpacked ones, and writes bytes that only the main thread can pass on. One reads and one writes at a time.

import { NO_DATA } from '../../kernel/bytes.js';
import type { Waiter } from './waiter.js';

// Words. The two counts wrap, which the ring's size, a power of two, allows.
const TAKEN = 0;
const PUT = 1;
const HAS_ENDED = 2;
/** Counts all changes, so that there is one word to wait on. */
const CHANGES = 3;
const WORDS = 16;

/** Enough to be filled for some milliseconds while a shard is coded. */
const RING_BYTES = 4 * 1024 * 1024;

/** `set` moves shared memory a word or a byte at a time. Filling with a pattern of the full length is one memcpy. */
export function copyShared(source: Uint8Array, target: Uint8Array): void {
  if (source.length > 0) Buffer.from(target.buffer, target.byteOffset, source.length).fill(source);
}

export class Channel {
  private readonly words: Int32Array;
  private readonly ring: Uint8Array;
  /** While the reader is known to use this very object, it takes its bytes from the writer's, which saves a copy. */
  private isLocal = false;
  private lent: Uint8Array = NO_DATA;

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

  setLocal(isLocal: boolean): void {
    this.isLocal = isLocal;
    this.change(HAS_ENDED, this.word(HAS_ENDED));
  }

  /** Returns how many of the bytes have been taken by the next change. */
  private async lend(bytes: Uint8Array, waiter: Waiter): Promise<number> {
    this.lent = bytes;
    this.change(PUT, this.word(PUT));
    try {
      await waiter.whileEqual(this.words, CHANGES, this.word(CHANGES));
      return bytes.length - this.lent.length;
    } finally {
      this.lent = NO_DATA;
    }
  }

  /** Empties and opens it, while no other thread uses it. */
  reset(): void {
    this.isLocal = false;
    for (const index of [TAKEN, PUT, HAS_ENDED]) Atomics.store(this.words, index, 0);
  }

  async write(bytes: Uint8Array, waiter: Waiter): Promise<void> {
    for (let done = 0; done < bytes.length;) {
      if (this.isLocal) {
        done += await this.lend(bytes.subarray(done), waiter);
        continue;
      }
      const changes = this.word(CHANGES);
      const room = this.stretch(this.word(PUT), Math.min(bytes.length - done, RING_BYTES - this.length));
      if (room.length === 0) {
        await waiter.whileEqual(this.words, CHANGES, changes);
        continue;
      }
      copyShared(bytes.subarray(done, (done += room.length)), room);
      this.change(PUT, this.word(PUT) + room.length);
    }
  }

  /** The reader learns of it after the last byte. */
  end(): void {
    this.change(HAS_ENDED, 1);
  }

  get isEmpty(): boolean {
    return this.length === 0;
  }

  /** Waits for at least one byte. 0 is the end. */
  async read(target: Uint8Array, waiter: Waiter): Promise<number> {
    return (await this.take(() => target, waiter)).length;
  }

  /** The same, into a target that is chosen for the length that is waiting. */
  async take(targetFor: (length: number) => Uint8Array, waiter: Waiter): Promise<Uint8Array> {
    for (;;) {
      const changes = this.word(CHANGES);
      const hasEnded = this.word(HAS_ENDED) === 1;
      const isLent = this.isEmpty;
      const waiting = isLent ? this.lent : this.stretch(this.word(TAKEN), this.length);
      if (waiting.length > 0) {
        const target = targetFor(waiting.length);
        const bytes = waiting.subarray(0, target.length);
        copyShared(bytes, target);
        if (isLent) this.lent = waiting.subarray(bytes.length);
        this.change(TAKEN, this.word(TAKEN) + (isLent ? 0 : bytes.length));
        return target.subarray(0, bytes.length);
      }
      if (hasEnded) return waiting;
      await waiter.whileEqual(this.words, CHANGES, changes);
    }
  }
}
