// gzip files that any thread of a run can unpack. Each file has a lane: an inflater whose slots make a ring. Each slot is
// filled, has its CRC checked, and is emptied by whoever reads the input. One thread at a time takes each of those steps.
//
// So no thread is set aside for unpacking. One that finds the current file's ring nearly empty fills it while the others
// check and code, and one that would otherwise wait gets on with the files that come next.

import { copyShared } from '../io/channel.js';
import { fs } from '../io/built-ins.js';
import { now, type Pacer } from '../io/pacer.js';
import { ioError } from '../io/system-errors.js';
import { fromUtf8, toUtf8 } from '../kernel/bytes.js';
import { CUT_SHORT, damaged } from './damage.js';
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
const HUNGER = 5;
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
/** All slots are checked, up to a failure if there is one. From here on, its reader alone touches the lane. */
const FINISHED = 3;

const HUNGERS = [undefined, 'needed', 'possible'] as const;

/** What ended a lane, as plain data: a fault of the data, or the system's error in reading it. */
type Breakdown = { cause: string; offset: number } | { errno: number | undefined; code: string | undefined };

export class Lane {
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
    for (const index of [HUNGER, FILLED, CHECKED, EMPTIED, TAKEN]) this.words[index] = 0;
    for (const failure of this.failures) failure[0] = 0;
    this.words[FD] = fd;
    this.words[ORDER] = order;
    Atomics.store(this.words, STATUS, UNPACKING);
  }

  /** Gives the file up. No other thread may be working on it. */
  stop(): void {
    Atomics.store(this.words, STATUS, IDLE);
  }

  private note(lock: number, breakdown: Breakdown): void {
    this.failures[lock]?.set(toUtf8(`${JSON.stringify(breakdown)}\0`));
  }

  private endFilling(breakdown: Breakdown | undefined): void {
    if (breakdown) this.note(FILL_LOCK, breakdown);
    Atomics.compareExchange(this.words, STATUS, UNPACKING, UNPACKED);
  }

  /** False if the file has nothing more for now, or for good. */
  private feed(hunger: NonNullable<Unpacking['more']>): boolean {
    const room = this.inflater.room();
    let breakdown: Breakdown | undefined =
      hunger === 'needed' ? { cause: CUT_SHORT, offset: this.bytesRead } : undefined;
    try {
      const length = fs.readSync(this.word(FD), room, 0, room.length, null);
      this.inflater.added(length);
      this.packed[0] = this.bytesRead + length;
      if (length > 0) return true;
    } catch (error) {
      const { errno, code } = error as NodeJS.ErrnoException;
      if (code === 'EAGAIN') return false;
      // Windows reports the end of a pipe as an error.
      if (code !== 'EOF') breakdown = { errno, code };
    }
    this.endFilling(breakdown);
    return false;
  }

  private fillSlot(): boolean {
    const hunger = HUNGERS[this.word(HUNGER)];
    if (hunger && !this.feed(hunger)) return this.word(STATUS) !== UNPACKING;
    const slot = this.word(FILLED) % SLOTS;
    const { length, more, cause } = this.inflater.unpack(slot);
    this.words[HUNGER] = HUNGERS.indexOf(more);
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
    if (cause !== undefined) this.note(CHECK_LOCK, { cause, offset: this.bytesRead });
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

  /** That of a check comes earlier in the file than that of filling. */
  private expectNoFailure(name: string): void {
    const failure = this.failures.findLast((bytes) => bytes[0] !== 0);
    if (!failure) return;
    const breakdown = JSON.parse(fromUtf8(failure.slice(0, failure.indexOf(0)))) as Breakdown;
    throw 'cause' in breakdown ? damaged('gzip', breakdown.cause, breakdown.offset) : ioError(breakdown, 'read', name);
  }

  /** Waits for at least one byte. 0 is the end. While another thread unpacks, it does what `meanwhile` finds to do. */
  async read(target: Uint8Array, name: string, pacer: Pacer, meanwhile: () => boolean): Promise<number> {
    for (let since: number | undefined; ;) {
      const [changes, status] = [this.word(CHANGES), this.word(STATUS)];
      const length = this.take(target);
      if (length === 0 && status === FINISHED) this.expectNoFailure(name);
      if (length > 0 || status === FINISHED || status === IDLE) return length;
      const isTaken = this.word(FILL_LOCK) + this.word(CHECK_LOCK) > 0;
      if (isTaken ? meanwhile() : this.unpack(SLOTS)) await pacer.breathe();
      else if (isTaken) await pacer.whileEqual(this.words, CHANGES, changes);
      else if (this.word(STATUS) === UNPACKING) await pacer.backOff((since ??= now()));
    }
  }
}

/** For another thread to make its lanes from. */
export interface LanesMemory {
  module: WebAssembly.Module;
  memories: WebAssembly.Memory[];
}

export class Lanes {
  private readonly lanes: Lane[];
  /** The main thread's own. */
  private readonly free: number[];
  private files = 0;

  static create(count: number): Lanes {
    return new Lanes({ module: inflateModule(), memories: Array.from({ length: count }, () => inflaterMemory(SLOTS)) });
  }

  constructor(readonly memory: LanesMemory) {
    this.lanes = memory.memories.map((one) => new Lane(memory.module, one));
    this.free = [...this.lanes.keys()];
  }

  lane(index: number): Lane {
    return this.lanes[index] as Lane;
  }

  /** Gives a file a lane, of which one must be free, and returns its index. */
  open(fd: number, head: Uint8Array): number {
    const index = this.free.pop() as number;
    this.lane(index).start(fd, head, this.files++);
    return index;
  }

  close(index: number): void {
    this.lane(index).stop();
    this.free.push(index);
  }

  private inOrder(): Lane[] {
    return this.lanes.filter((lane) => lane.order < Infinity).sort((a, b) => a.order - b.order);
  }

  /** Fills a slot of the earliest file, if its reader would else soon have to wait. */
  keepAhead(): boolean {
    return this.inOrder()[0]?.unpack(LOW_SLOTS) ?? false;
  }

  /** Fills or checks a slot of the earliest file that it can. */
  readonly help = (): boolean => this.inOrder().some((lane) => lane.unpack(SLOTS) || lane.check());

  read(index: number, target: Uint8Array, name: string, pacer: Pacer): Promise<number> {
    return this.lane(index).read(target, name, pacer, this.help);
  }
}
