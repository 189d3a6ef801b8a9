// The bridge to the kernel that unpacks gzip. All its state is in its memory, which threads share, so any of them can
// go on with an inflater of its own.

import { crc32 } from 'node:zlib';
import { BINARY } from '../../../build/inflate-binary.js';
import {
  AFTER_INFLATION,
  HISTORY_BYTES,
  INFLATE_SLACK,
  InflateStop,
  Inflation,
  INFLATION,
} from '../../../assembly/gzip/contract.js';
import { bytesIn, placesIn, wordsOf } from '../../kernel/struct.js';
import { compile } from '../../kernel/wasm.js';
import { type Chunks, CUT_SHORT, damaged, DATA_AFTER_END } from '../compression/chunk-queue.js';
import { copyShared } from '../system/channel.js';

/** In zlib's words, which users know and search for. */
const CAUSES: Record<number, string> = {
  [InflateStop.BAD_MAGIC]: 'incorrect header check',
  [InflateStop.BAD_METHOD]: 'unknown compression method',
  [InflateStop.BAD_HEADER_FLAGS]: 'unknown header flags set',
  [InflateStop.BAD_HEADER_CRC]: 'header crc mismatch',
  [InflateStop.BAD_BLOCK_TYPE]: 'invalid block type',
  [InflateStop.BAD_STORED_LENGTH]: 'invalid stored block lengths',
  [InflateStop.TOO_MANY_SYMBOLS]: 'too many length or distance symbols',
  [InflateStop.BAD_LENGTHS_CODE]: 'invalid code lengths set',
  [InflateStop.BAD_REPEAT]: 'invalid bit length repeat',
  [InflateStop.NO_END_OF_BLOCK]: 'invalid code -- missing end-of-block',
  [InflateStop.BAD_LITERAL_CODE]: 'invalid literal/lengths set',
  [InflateStop.BAD_DISTANCE_CODE]: 'invalid distances set',
  [InflateStop.BAD_LITERAL]: 'invalid literal/length code',
  [InflateStop.BAD_DISTANCE]: 'invalid distance code',
  [InflateStop.TOO_FAR_BACK]: 'invalid distance too far back',
  [InflateStop.DATA_AFTER_PADDING]: DATA_AFTER_END,
};

const INPUT_NEEDS: Record<number, Unpacking['more']> = {
  [InflateStop.NEEDS_INPUT]: 'needed',
  [InflateStop.BETWEEN_MEMBERS]: 'possible',
};

const STATE = /* @__PURE__ */ placesIn(Inflation);
const INPUT_AT = AFTER_INFLATION;
const INPUT_BYTES = 512 * 1024;
const OWN_AT = INPUT_AT + INPUT_BYTES + INFLATE_SLACK;
/** The memory that an inflater's owner may keep its own state in. */
const OWN_BYTES = 4096;
const FIRST_SLOT_AT = OWN_AT + OWN_BYTES;
/** What is unpacked at a time. It stays in the cache until it is read. */
export const SLOT_BYTES = 512 * 1024;
/** Of the members that end in a slot: their count, and for each its end, and the CRC and length that it states. */
const MOST_ENDS = 256;
const ENDS_WORDS = 4 + 3 * MOST_ENDS;
const SLOT_SPACING = 4 * ENDS_WORDS + HISTORY_BYTES + SLOT_BYTES + INFLATE_SLACK;
const PAGE = 65536;

/** What one call of `unpack` or `check` came to. */
export interface Unpacking {
  length: number;
  /** All the input so far is used up, and more is `needed` or only `possible`. */
  more?: 'needed' | 'possible' | undefined;
  /** What is wrong with the data. The output before the fault is good. */
  cause?: string | undefined;
}

let compiled: WebAssembly.Module | undefined;

export function inflateModule(): WebAssembly.Module {
  return (compiled ??= compile(BINARY));
}

/** With room for so many outputs. Pages cost nothing until they are used. */
export function inflaterMemory(slots: number): WebAssembly.Memory {
  const pages = Math.ceil((FIRST_SLOT_AT + slots * SLOT_SPACING) / PAGE);
  return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
}

interface InflateExports {
  inflate: () => number;
  moveInput: (target: number) => void;
  moveOutput: (target: number, size: number) => void;
  unreadInput: () => number;
}

export class Inflater {
  readonly own: { buffer: ArrayBufferLike; at: number };
  private readonly wasm: InflateExports;
  private readonly bytes: Uint8Array;
  private readonly state: Uint32Array;

  constructor(module: WebAssembly.Module, memory: WebAssembly.Memory) {
    this.wasm = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as InflateExports;
    this.bytes = new Uint8Array(memory.buffer);
    this.state = new Uint32Array(memory.buffer, INFLATION, bytesIn(Inflation) / 4);
    this.own = { buffer: memory.buffer, at: OWN_AT };
  }

  private word(place: number): number {
    return this.state[place] as number;
  }

  /** Gets ready for a file's first byte. */
  reset(): void {
    this.state.set(wordsOf(Inflation, [{ position: 8 * INPUT_AT, inputEnd: INPUT_AT }]));
  }

  /** Where more input is to be put, once all is used up. `added` must follow. */
  room(): Uint8Array {
    this.wasm.moveInput(INPUT_AT);
    return this.bytes.subarray(this.word(STATE.inputEnd), INPUT_AT + INPUT_BYTES);
  }

  added(length: number): void {
    this.state[STATE.inputEnd] = this.word(STATE.inputEnd) + length;
  }

  /** The bytes of input that have been added and not passed yet. */
  get unread(): number {
    return this.word(STATE.inputEnd) - this.wasm.unreadInput();
  }

  private endsIn(slot: number): Uint32Array {
    return new Uint32Array(this.bytes.buffer, FIRST_SLOT_AT + slot * SLOT_SPACING, ENDS_WORDS);
  }

  /** The first bytes of a slot. */
  output(slot: number, length: number): Uint8Array {
    const at = FIRST_SLOT_AT + slot * SLOT_SPACING + 4 * ENDS_WORDS + HISTORY_BYTES;
    return this.bytes.subarray(at, at + length);
  }

  /** Unpacks about `size` bytes into a slot, or fewer. The slot before it must still hold its output. */
  unpack(slot: number, size = SLOT_BYTES): Unpacking {
    const [start, ends] = [this.output(slot, 0).byteOffset, this.endsIn(slot)];
    this.wasm.moveOutput(start, size);
    for (ends[0] = 0; ;) {
      const stop = this.wasm.inflate();
      const length = this.word(STATE.out) - start;
      if (stop !== InflateStop.MEMBER_ENDED) return { length, more: INPUT_NEEDS[stop], cause: CAUSES[stop] };
      ends.set([length, this.word(STATE.statedCrc), this.word(STATE.statedLength)], 1 + 3 * ends[0]);
      if (++ends[0] === MOST_ENDS) return { length };
    }
  }

  private count(output: Uint8Array): void {
    if (output.length === 0) return;
    this.state[STATE.crc] = crc32(output, this.word(STATE.crc));
    // It wraps, as the trailer's does.
    this.state[STATE.length] = this.word(STATE.length) + output.length;
  }

  /** Holds a slot's output to its members' trailers. Slots are checked in order, by any thread, while later ones are filled. */
  check(slot: number, length: number): Unpacking {
    const [output, ends] = [this.output(slot, length), this.endsIn(slot)];
    let from = 0;
    for (let index = 0; index < (ends[0] as number); index++) {
      const [end = 0, crc, statedLength] = ends.subarray(1 + 3 * index, 4 + 3 * index);
      this.count(output.subarray(from, (from = end)));
      if (this.word(STATE.crc) !== crc) return { length: end, cause: 'incorrect data check' };
      if (this.word(STATE.length) !== statedLength) return { length: end, cause: 'incorrect length check' };
      this.state[STATE.crc] = this.state[STATE.length] = 0;
    }
    this.count(output.subarray(from));
    return { length };
  }
}

/** Unpacks chunks on the calling thread. Each output lasts until the next is asked for. `size` is for tests. */
export async function* gunzip(packed: Chunks, size = SLOT_BYTES): AsyncGenerator<Uint8Array, undefined> {
  const inflater = new Inflater(inflateModule(), inflaterMemory(1));
  inflater.reset();
  let fed = 0;
  let result: Unpacking = { length: 0, more: 'needed' };
  for await (let chunk of packed) {
    while (chunk.length > 0) {
      const room = inflater.room();
      const taken = chunk.subarray(0, room.length);
      copyShared(taken, room);
      inflater.added(taken.length);
      [chunk, fed] = [chunk.subarray(taken.length), fed + taken.length];
      do {
        result = inflater.unpack(0, size);
        const { length, cause = result.cause } = inflater.check(0, result.length);
        if (length > 0) yield inflater.output(0, length);
        if (cause !== undefined) throw damaged('gzip', cause, fed - inflater.unread);
      } while (!result.more);
    }
  }
  if (result.more === 'needed') throw damaged('gzip', CUT_SHORT, fed);
}
