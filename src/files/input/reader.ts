// Reads the current input of a run, on whichever thread holds the read lock.

import type { Place } from '../../engine/place.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { GzipReaders } from '../gzip/reader.js';
import { Channel } from '../system/channel.js';
import { type Descriptor, readAll, readSome } from '../system/descriptor.js';
import { errorFor, type Failure } from '../system/errors.js';
import { SharedJson } from '../system/shared-json.js';
import type { Waiter } from '../system/waiter.js';

/** A regular file, which is read by position. A slice ends at `to`. Any other is read to its end, since it may have grown. */
interface FileRange extends Descriptor {
  from: number;
  to: number;
  isSlice: boolean;
}

/** Where any thread can read an input: a descriptor, a regular file, or the gzip reader with this index. */
export type SharedSource = Descriptor | FileRange | { gzip: number; name: string };

/** The text is the channel's bytes, and then those of `rest`. `failure` says why it ends early. */
interface Feed {
  rest?: SharedSource | undefined;
  failure?: Failure;
}

// Numbers in shared memory, which may pass 2^32.
const OFFSET = 0;
const LINE = 1;
const LAST_BYTE = 2;
const LEFTOVER_LENGTH = 3;
/** The offset of the next read by position. */
const READ_AT = 4;
/** The offset up to which lines have been counted, and the byte before that. */
const COUNTED_TO = 5;
const LAST_COUNTED = 6;
const NUMBERS = 8;

export type ReaderMemory = Record<'own' | 'feed' | 'channel', SharedArrayBuffer>;

export class InputReader {
  /** The main thread writes to this what other threads cannot read for themselves. */
  readonly channel: Channel;
  readonly feed: SharedJson<Feed>;
  /** It is set once an input is gzip. */
  gzip: GzipReaders | undefined;
  private readonly numbers: Float64Array;
  private readonly leftover: Uint8Array;

  static create(shardBytes: number): InputReader {
    return new InputReader({ own: new SharedArrayBuffer(8 * NUMBERS + 2 * shardBytes) });
  }

  constructor({ own, feed, channel }: Partial<ReaderMemory> & Pick<ReaderMemory, 'own'>) {
    this.numbers = new Float64Array(own, 0, NUMBERS);
    this.leftover = new Uint8Array(own, 8 * NUMBERS);
    this.feed = new SharedJson<Feed>({}, feed);
    this.channel = new Channel(channel);
  }

  /** Another thread makes its reader from this. */
  get memory(): ReaderMemory {
    return { own: this.numbers.buffer as SharedArrayBuffer, feed: this.feed.memory, channel: this.channel.memory };
  }

  /** Gets ready for an input, while no other thread reads. */
  start({ offset, line, lastByte }: Place, rest?: SharedSource): void {
    this.numbers.set([offset, line, lastByte, 0, rest && 'from' in rest ? rest.from : 0, offset, lastByte]);
    this.feed.value = { rest };
    this.channel.reset();
  }

  /** Where the next shard starts. The line is that up to which lines have been counted. */
  get place(): Omit<Place, 'state'> {
    const { numbers } = this;
    return { offset: numbers[OFFSET] as number, line: numbers[LINE] as number, lastByte: numbers[LAST_BYTE] as number };
  }

  /** Moves the place past a shard's text. */
  advance(text: Uint8Array): void {
    const { offset, lastByte } = this.place;
    this.numbers[OFFSET] = offset + text.length;
    this.numbers[LAST_BYTE] = text.at(-1) ?? lastByte;
  }

  /** The input, if it is a regular file. Its lines are counted only once a number is needed, by reading it again. */
  get file(): FileRange | undefined {
    const { rest } = this.feed.value;
    return rest && 'from' in rest ? rest : undefined;
  }

  isCountedTo(offset: number): boolean {
    return this.numbers[COUNTED_TO] === offset;
  }

  /** Moves the count past the next text, which has so many line ends. It needs no read lock as long as threads add in turn. */
  addLines(text: Uint8Array, count: number): void {
    const { numbers } = this;
    numbers[LINE] = this.place.line + count;
    numbers[COUNTED_TO] = (numbers[COUNTED_TO] as number) + text.length;
    numbers[LAST_COUNTED] = text.at(-1) ?? (numbers[LAST_COUNTED] as number);
  }

  /** The number of the line at which the shard starts that has the turn. It overwrites the kernel's buffers, all but the inbox. */
  async lineAt(offset: number, kernel: Kernel, waiter: Waiter): Promise<number> {
    const { numbers, file } = this;
    let room: Uint8Array | undefined;
    for (let at; file && (at = numbers[COUNTED_TO] as number) < offset; await waiter.pause()) {
      const text = (room ??= new Uint8Array(kernel.pieceBytes)).subarray(0, offset - at);
      readAll(file, text, at);
      this.addLines(text, kernel.survey(text, numbers[LAST_COUNTED] as number).lines);
    }
    return this.place.line;
  }

  /** Keeps what was read beyond a shard for the thread that reads next. */
  putLeftover(bytes: Uint8Array): void {
    this.leftover.set(bytes);
    this.numbers[LEFTOVER_LENGTH] = bytes.length;
  }

  /** Copies those bytes, and returns their length. */
  takeLeftover(target: Uint8Array): number {
    const leftover = this.leftover.subarray(0, this.numbers[LEFTOVER_LENGTH]);
    target.set(leftover);
    return leftover.length;
  }

  /**
   * Skips as many bytes as fill the target, and gives the function that reads them, which needs no read lock. Nothing unless
   * they lie in a regular file, and more follow.
   */
  defer(target: Uint8Array): (() => void) | undefined {
    const { file } = this;
    const at = this.numbers[READ_AT] as number;
    if (!file || !this.channel.isEmpty || at + target.length >= file.to) return undefined;
    this.numbers[READ_AT] = at + target.length;
    return () => readAll(file, target, at);
  }

  /** Waits for at least one byte. 0 is the end. */
  async read(target: Uint8Array, waiter: Waiter): Promise<number> {
    const { rest } = this.feed.value;
    let length = rest && this.channel.isEmpty ? await this.readFrom(rest, target, waiter) : 0;
    // The channel ends last, once it is known whether the unpacker has failed.
    length ||= await this.channel.read(target, waiter);
    const { failure } = this.feed.value;
    if (length === 0 && failure) throw errorFor(failure);
    return length;
  }

  private async readFrom(rest: SharedSource, target: Uint8Array, waiter: Waiter): Promise<number> {
    if ('gzip' in rest) return (this.gzip as GzipReaders).read(rest.gzip, target, rest.name, waiter);
    if (!('from' in rest)) return readSome(rest, target, waiter);
    const at = this.numbers[READ_AT] as number;
    const length = await readSome(rest, rest.isSlice ? target.subarray(0, rest.to - at) : target, waiter, at);
    this.numbers[READ_AT] = at + length;
    return length;
  }
}
