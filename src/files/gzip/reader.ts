// gzip files that any thread of a run can unpack. Each file has a reader: an inflater whose slots make a ring. Each slot is
// filled, has its CRC checked, and is emptied by whoever reads the input. One thread at a time takes each of those steps.
//
// So no thread is set aside for unpacking. One that finds the current file's ring nearly empty fills it while the others
// check and code, and one that would otherwise wait gets on with the files that come next.

import { fromUtf8, toUtf8 } from '../../kernel/bytes.js';
import { CUT_SHORT, damaged } from '../compression/chunk-queue.js';
import { fs } from '../system/built-ins.js';
import { copyShared } from '../system/channel.js';
import { ioError } from '../system/errors.js';
import { type IdleWork, now, type Waiter } from '../system/waiter.js';
import { inflateModule, Inflater, inflaterMemory, type Unpacking } from './inflater.js';

/** How far a file can be unpacked ahead: 12 MiB. */
const SLOTS = 24;
/** With fewer slots filled, unpacking goes before coding. */
const LOW_SLOTS = 4;
const FAILURE_BYTES = 1024;

// Words.
const FILL_LOCK = 0;
const CHECK_LOCK = 1;
const STATUS = 2;
/** Counts the files of the run, so that the earliest is served first. */
const ORDER = 3;
const FD = 4;
const WANTS_INPUT = 5;
/** Counts all changes, so that there is one word to wait on. */
const CHANGES = 6;
/** Slots so far. */
const FILLED = 7;
const CHECKED = 8;
const EMPTIED = 9;
/** The bytes that have been read of the oldest slot. */
const TAKEN = 10;
const LENGTHS = 16;
const WORDS = LENGTHS + SLOTS;

// Statuses.
const IDLE = 0;
const UNPACKING = 1;
/** All slots are filled. */
const UNPACKED = 2;
/** All slots are checked, up to a failure if there is one. From here on, its reader alone touches the reader. */
const FINISHED = 3;

const INPUT_NEEDS = [undefined, 'needed', 'possible'] as const;

/** What ended a reader, as plain data: a fault of the data, or the system's error in reading it. */
type ReadFailure = { cause: string; offset: number } | { errno: number | undefined; code: string | undefined };

export class GzipReader {
  private readonly inflater: Inflater;
  private readonly words: Int32Array;
  private readonly packed: Float64Array;
  /** One for the holder of each lock. */
  private readonly failures: Uint8Array[];

  constructor(module: WebAssembly.Module, memory: WebAssembly.Memory) {
    this.inflater = new Inflater(module, memory);
    const { buffer, at } = this.inflater.own;
    this.packed = new Float64Array(buffer, at, 1);
    this.words = new Int32Array(buffer, at + 8, WORDS);
    this.failures = [FILL_LOCK, CHECK_LOCK].map(
      (lock) => new Uint8Array(buffer, at + 8 + 4 * WORDS + lock * FAILURE_BYTES, FAILURE_BYTES),
    );
  }

  private word(index: number): number {
    return Atomics.load(this.words, index);
  }

  /** As they are on the disk. */
  get bytesRead(): number {
    return this.packed[0] as number;
  }

  /** Its place among the files that are being worked on; Infinity if it has none. */
  get order(): number {
    return [UNPACKING, UNPACKED].includes(this.word(STATUS)) ? this.word(ORDER) : Infinity;
  }

  /** Takes up a file, whose first bytes have been read already. */
  start(fd: number, head: Uint8Array, order: number): void {
    this.inflater.reset();
    this.inflater.room().set(head);
    this.inflater.added(head.length);
    this.packed[0] = head.length;
    for (const index of [WANTS_INPUT, FILLED, CHECKED, EMPTIED, TAKEN]) this.words[index] = 0;
    for (const failure of this.failures) failure[0] = 0;
    this.words[FD] = fd;
    this.words[ORDER] = order;
    Atomics.store(this.words, STATUS, UNPACKING);
  }

  /** Gives the file up. No other thread may be working on it. */
  stop(): void {
    Atomics.store(this.words, STATUS, IDLE);
  }

  private recordFailure(lock: number, failure: ReadFailure): void {
    this.failures[lock]?.set(toUtf8(`${JSON.stringify(failure)}\0`));
  }

  private endFilling(failure: ReadFailure | undefined): void {
    if (failure) this.recordFailure(FILL_LOCK, failure);
    Atomics.compareExchange(this.words, STATUS, UNPACKING, UNPACKED);
  }

  /** False if the file has nothing more for now, or for good. */
  private feed(need: NonNullable<Unpacking['more']>): boolean {
    const room = this.inflater.room();
    let failure: ReadFailure | undefined = need === 'needed' ? { cause: CUT_SHORT, offset: this.bytesRead } : undefined;
    try {
      const length = fs.readSync(this.word(FD), room, 0, room.length, null);
      this.inflater.added(length);
      this.packed[0] = this.bytesRead + length;
      if (length > 0) return true;
    } catch (error) {
      const { errno, code } = error as NodeJS.ErrnoException;
      if (code === 'EAGAIN') return false;
      // Windows reports the end of a pipe as an error.
      if (code !== 'EOF') failure = { errno, code };
    }
    this.endFilling(failure);
    return false;
  }

  private fillSlot(): boolean {
    const need = INPUT_NEEDS[this.word(WANTS_INPUT)];
    if (need && !this.feed(need)) return this.word(STATUS) !== UNPACKING;
    const slot = this.word(FILLED) % SLOTS;
    const { length, more, cause } = this.inflater.unpack(slot);
    this.words[WANTS_INPUT] = INPUT_NEEDS.indexOf(more);
    this.words[LENGTHS + slot] = length;
    Atomics.add(this.words, FILLED, 1);
    if (cause !== undefined) this.endFilling({ cause, offset: this.bytesRead - this.inflater.unread });
    return true;
  }

  /** False once there is no more to check. */
  private checkSlot(): boolean {
    if (this.word(CHECKED) === this.word(FILLED)) return false;
    const slot = this.word(CHECKED) % SLOTS;
    const { length, cause } = this.inflater.check(slot, this.word(LENGTHS + slot));
    this.words[LENGTHS + slot] = length;
    Atomics.add(this.words, CHECKED, 1);
    if (cause !== undefined) this.recordFailure(CHECK_LOCK, { cause, offset: this.bytesRead });
    return cause === undefined;
  }

  /** Takes a step if it is due, and no other thread is at it. */
  private attempt(lock: number, isDue: () => boolean, step: () => boolean): boolean {
    if (!isDue() || Atomics.compareExchange(this.words, lock, 0, 1) !== 0) return false;
    try {
      return isDue() && step();
    } finally {
      Atomics.store(this.words, lock, 0);
      Atomics.add(this.words, CHANGES, 1);
      Atomics.notify(this.words, CHANGES);
    }
  }

  /** Fills a slot if fewer than `most` are filled, and there is input. */
  unpack(most: number): boolean {
    const isDue = (): boolean => this.word(STATUS) === UNPACKING && this.word(FILLED) - this.word(EMPTIED) < most;
    return this.attempt(FILL_LOCK, isDue, () => this.fillSlot());
  }

  check(): boolean {
    const isDue = (): boolean =>
      this.word(STATUS) === UNPACKED || (this.word(STATUS) === UNPACKING && this.word(CHECKED) < this.word(FILLED));
    return this.attempt(CHECK_LOCK, isDue, () => {
      if (!this.checkSlot()) Atomics.store(this.words, STATUS, FINISHED);
      return true;
    });
  }

  private take(target: Uint8Array): number {
    let length = 0;
    while (length < target.length && (this.word(EMPTIED) < this.word(CHECKED) || this.check())) {
      if (this.word(EMPTIED) === this.word(CHECKED)) continue;
      const slot = this.word(EMPTIED) % SLOTS;
      const rest = this.inflater.output(slot, this.word(LENGTHS + slot)).subarray(this.word(TAKEN));
      const bytes = rest.subarray(0, target.length - length);
      copyShared(bytes, target.subarray(length));
      length += bytes.length;
      this.words[TAKEN] = bytes.length < rest.length ? this.word(TAKEN) + bytes.length : 0;
      if (bytes.length === rest.length) Atomics.add(this.words, EMPTIED, 1);
    }
    return length;
  }

  /** A failed check goes first, since it lies earlier in the file than a failure in filling. */
  private expectNoFailure(name: string): void {
    const json = this.failures.findLast((bytes) => bytes[0] !== 0);
    if (!json) return;
    const failure = JSON.parse(fromUtf8(json.slice(0, json.indexOf(0)))) as ReadFailure;
    throw 'cause' in failure ? damaged('gzip', failure.cause, failure.offset) : ioError(failure, 'read', name);
  }

  /** Waits for at least one byte. 0 is the end. While another thread unpacks, it does what `meanwhile` finds to do. */
  async read(target: Uint8Array, name: string, waiter: Waiter, meanwhile: IdleWork): Promise<number> {
    for (let since: number | undefined; ;) {
      const [changes, status] = [this.word(CHANGES), this.word(STATUS)];
      const length = this.take(target);
      if (length === 0 && status === FINISHED) this.expectNoFailure(name);
      if (length > 0 || status === FINISHED || status === IDLE) return length;
      const isTaken = this.word(FILL_LOCK) + this.word(CHECK_LOCK) > 0;
      if (isTaken) await waiter.whileEqual(this.words, CHANGES, changes, meanwhile);
      else if (this.unpack(SLOTS)) await waiter.pause();
      else if (this.word(STATUS) === UNPACKING) await waiter.backOff((since ??= now()));
    }
  }
}

/** For another thread to make its readers from. */
export interface GzipMemory {
  module: WebAssembly.Module;
  memories: WebAssembly.Memory[];
}

export class GzipReaders {
  private readonly readers: GzipReader[];
  /** The main thread's own. */
  private readonly free: number[];
  private files = 0;

  static create(count: number): GzipReaders {
    return new GzipReaders({
      module: inflateModule(),
      memories: Array.from({ length: count }, () => inflaterMemory(SLOTS)),
    });
  }

  constructor(readonly memory: GzipMemory) {
    this.readers = memory.memories.map((one) => new GzipReader(memory.module, one));
    this.free = [...this.readers.keys()];
  }

  reader(index: number): GzipReader {
    return this.readers[index] as GzipReader;
  }

  /** Gives a file a reader, of which one must be free, and returns its index. */
  open(fd: number, head: Uint8Array): number {
    const index = this.free.pop() as number;
    this.reader(index).start(fd, head, this.files++);
    return index;
  }

  close(index: number): void {
    this.reader(index).stop();
    this.free.push(index);
  }

  private inOrder(): GzipReader[] {
    return this.readers.filter((reader) => reader.order < Infinity).sort((a, b) => a.order - b.order);
  }

  /** Fills a slot of the earliest file, if its reader would else soon have to wait. */
  keepAhead(): boolean {
    return this.inOrder()[0]?.unpack(LOW_SLOTS) ?? false;
  }

  /** Fills or checks a slot of the earliest file that it can. */
  readonly help = (): boolean => this.inOrder().some((reader) => reader.unpack(SLOTS) || reader.check());

  read(index: number, target: Uint8Array, name: string, waiter: Waiter): Promise<number> {
    return this.reader(index).read(target, name, waiter, this.help);
  }
}
