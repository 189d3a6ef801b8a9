// A gzip output that any thread of a run can pack. The text is cut into blocks of one size, so the packed bytes depend on
// the text alone. Each block lies in a slot of a ring, behind a copy of the text before it, and takes three steps:
//
//   filled    by the thread whose turn it is to write
//   packed    by any thread, side by side with others; the result takes the text's place
//   written   in order, again by the thread whose turn it is

import { crc32, deflateRawSync } from 'node:zlib';
import { DEFLATE_BYTES, HISTORY_BYTES } from '../../../assembly/gzip/contract.js';
import { copyShared } from '../system/channel.js';
import type { IdleWork, Waiter } from '../system/waiter.js';
import { deflateModule, Deflater } from './deflater.js';
import { gzipHeader, gzipTrailer, joinedCrc } from './member.js';

const SLOT_BYTES = HISTORY_BYTES + DEFLATE_BYTES;
/** Each thread has one slot to pack, and some for the output of its next shard. */
const SLOTS_A_THREAD = 4;
const MOST_SLOTS = 64;

// Words. The first three count blocks.
const FILLED = 0;
const CLAIMED = 1;
const WRITTEN = 2;
/** The bytes in the block that is being filled. */
const FILLING = 3;
/** The CRC of the blocks that are written. */
const CRC = 4;
/** For each slot: its packed length, which is 0 until it is packed, and its text's CRC. */
const PACKED_LENGTHS = 16;
const CRCS = PACKED_LENGTHS + MOST_SLOTS;
const WORDS = CRCS + MOST_SLOTS;

/** Another thread makes its packer from this. */
export interface PackerMemory {
  module: WebAssembly.Module;
  ring: SharedArrayBuffer;
}

type Emit = (bytes: Uint8Array) => Promise<void>;

export class GzipPacker {
  private readonly words: Int32Array;
  private readonly slots: number;
  private ownDeflater: Deflater | undefined;

  static create(threads: number): GzipPacker {
    const slots = Math.min(SLOTS_A_THREAD * (threads + 1), MOST_SLOTS);
    return new GzipPacker({ module: deflateModule(), ring: new SharedArrayBuffer(4 * WORDS + slots * SLOT_BYTES) });
  }

  constructor(readonly memory: PackerMemory) {
    this.words = new Int32Array(memory.ring, 0, WORDS);
    this.slots = (memory.ring.byteLength - 4 * WORDS) / SLOT_BYTES;
  }

  /** Gets ready for another output, while no other thread uses it. */
  reset(): void {
    this.words.fill(0);
  }

  private word(index: number): number {
    return Atomics.load(this.words, index);
  }

  private slotOf(block: number): Uint8Array {
    return new Uint8Array(this.memory.ring, 4 * WORDS + (block % this.slots) * SLOT_BYTES, SLOT_BYTES);
  }

  private deflate(block: number, length: number, isLast: boolean): Uint8Array {
    const history = block > 0 ? HISTORY_BYTES : 0;
    const bytes = this.slotOf(block).subarray(HISTORY_BYTES - history, HISTORY_BYTES + length);
    return (this.ownDeflater ??= new Deflater(this.memory.module)).deflate(bytes, history, isLast);
  }

  /** Packs the next block that is filled, if no other thread has claimed it. */
  readonly help: IdleWork = () => {
    const block = this.word(CLAIMED);
    if (block === this.word(FILLED)) return false;
    if (Atomics.compareExchange(this.words, CLAIMED, block, block + 1) !== block) return true;
    const [slot, index] = [this.slotOf(block), block % this.slots];
    const packed = this.deflate(block, DEFLATE_BYTES, false);
    this.words[CRCS + index] = crc32(slot.subarray(HISTORY_BYTES));
    copyShared(packed, slot);
    Atomics.store(this.words, PACKED_LENGTHS + index, packed.length);
    Atomics.notify(this.words, PACKED_LENGTHS + index);
    return true;
  };

  /** Writes the blocks that are packed, and waits for more of them until at most `left` are unwritten. */
  private async writeBlocks(left: number, emit: Emit, waiter: Waiter): Promise<void> {
    for (let block; (block = this.word(WRITTEN)) < this.word(FILLED);) {
      const index = block % this.slots;
      if (this.word(PACKED_LENGTHS + index) === 0 && this.word(FILLED) - block <= left) return;
      await waiter.whileEqual(this.words, PACKED_LENGTHS + index, 0, this.help);
      if (block === 0) await emit(gzipHeader());
      await emit(this.slotOf(block).subarray(0, this.word(PACKED_LENGTHS + index)));
      this.words[CRC] = joinedCrc(this.word(CRC), this.word(CRCS + index), DEFLATE_BYTES);
      this.words[PACKED_LENGTHS + index] = 0;
      this.words[WRITTEN] = block + 1;
    }
  }

  /** Only the thread whose turn it is may call this. `emit` gets the packed bytes that are ready. */
  async write(text: Uint8Array, emit: Emit, waiter: Waiter): Promise<void> {
    while (text.length > 0) {
      const [block, filling] = [this.word(FILLED), this.word(FILLING)];
      const part = text.subarray(0, DEFLATE_BYTES - filling);
      copyShared(part, this.slotOf(block).subarray(HISTORY_BYTES + filling));
      text = text.subarray(part.length);
      this.words[FILLING] = (filling + part.length) % DEFLATE_BYTES;
      if (this.word(FILLING) > 0) return;
      // The next slot must be free, and get its history before packing overwrites that.
      await this.writeBlocks(this.slots - 2, emit, waiter);
      copyShared(this.slotOf(block).subarray(-HISTORY_BYTES), this.slotOf(block + 1));
      Atomics.store(this.words, FILLED, block + 1);
    }
  }

  async end(emit: Emit, waiter: Waiter): Promise<void> {
    await this.writeBlocks(0, emit, waiter);
    const [block, length] = [this.word(FILLED), this.word(FILLING)];
    const text = this.slotOf(block).subarray(HISTORY_BYTES, HISTORY_BYTES + length);
    // On a short text the kernel's speed counts for nothing, and its lack of short matches for most.
    const packed =
      block === 0 ? Buffer.concat([gzipHeader(), deflateRawSync(text)]) : this.deflate(block, length, true);
    const crc = joinedCrc(this.word(CRC), length > 0 ? crc32(text) : 0, length);
    await emit(Buffer.concat([packed, gzipTrailer(crc, block * DEFLATE_BYTES + length)]));
  }
}
