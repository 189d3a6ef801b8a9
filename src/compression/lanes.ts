// gzip files that any thread of a run can unpack. Each file has a lane: an inflater whose slots make a ring. One thread
// at a time fills the next slot, and whoever reads the input empties the oldest.
//
// So no thread is set aside for unpacking. One that finds the current file's ring nearly empty fills it while the others
// code, and one that would otherwise wait gets on with the files that come next.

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
const FAILURE_BYTES = 2048;

// Words.
const LOCK = 0;
const STATUS = 1;
/** Counts the files of the run, so that the earliest is served first. */
const ORDER = 2;
const FD = 3;
const HUNGER = 4;
/** Counts all changes, so that there is one word to wait on. */
const CHANGES = 5;
/** Slots so far. */
const FILLED = 6;
const EMPTIED = 7;
/** The bytes that have been read of the oldest slot. */
const TAKEN = 8;
const LENGTHS = 16;
const WORDS = LENGTHS + SLOTS;

// Statuses. A lane that is not UNPACKING is touched by its reader alone.
const IDLE = 0;
const UNPACKING = 1;
const FAILED = 2;

const HUNGERS = [undefined, 'needed', 'possible'] as const;

/** What ended a lane, as plain data: a fault of the data, or the system's error in reading it. */
type Breakdown = { cause: string; offset: number } | { errno: number | undefined; code: string | undefined };

export class Lane {
  private readonly inflater: Inflater;
  private readonly words: Int32Array;
  private readonly packed: Float64Array;
  private readonly failure: Uint8Array;

  constructor(module: WebAssembly.Module, memory: WebAssembly.Memory) {
    this.inflater = new Inflater(module, memory);
    const { buffer, at } = this.inflater.own;
    this.packed = new Float64Array(buffer, at, 1);
    this.words = new Int32Array(buffer, at + 8, WORDS);
    this.failure = new Uint8Array(buffer, at + 8 + 4 * WORDS, FAILURE_BYTES);
  }

  private word(index: number): number {
    return Atomics.load(this.words, index);
  }

  /** As they are on the disk. */
  get bytesRead(): number {
    return this.packed[0] as number;
  }

  /** Its place among the files that are being unpacked; Infinity if it has none. */
  get order(): number {
    return this.word(STATUS) === UNPACKING ? this.word(ORDER) : Infinity;
  }

  private get backlog(): number {
    return this.word(FILLED) - this.word(EMPTIED);
  }

  /** Takes up a file, whose first bytes have been read already. */
  start(fd: number, head: Uint8Array, order: number): void {
    this.inflater.reset();
    this.inflater.room().set(head);
    this.inflater.added(head.length);
    this.packed[0] = head.length;
    for (const index of [HUNGER, FILLED, EMPTIED, TAKEN]) this.words[index] = 0;
    this.words[FD] = fd;
    this.words[ORDER] = order;
    Atomics.store(this.words, STATUS, UNPACKING);
  }

  /** Gives the file up. No other thread may be unpacking it. */
  stop(): void {
    Atomics.store(this.words, STATUS, IDLE);
  }

  private fail(breakdown: Breakdown): void {
    this.failure.set(toUtf8(`${JSON.stringify(breakdown)}\0`));
    Atomics.store(this.words, STATUS, FAILED);
  }

  /** False if the file has nothing more for now, or for good. */
  private feed(hunger: NonNullable<Unpacking['more']>): boolean {
    const room = this.inflater.room();
    try {
      const length = fs.readSync(this.word(FD), room, 0, room.length, null);
      this.inflater.added(length);
      this.packed[0] = this.bytesRead + length;
      if (length > 0) return true;
    } catch (error) {
      const { errno, code } = error as NodeJS.ErrnoException;
      if (code === 'EAGAIN') return false;
      // Windows reports the end of a pipe as an error.
      if (code !== 'EOF') this.fail({ errno, code });
    }
    if (this.word(STATUS) !== UNPACKING) return false;
    if (hunger === 'needed') this.fail({ cause: CUT_SHORT, offset: this.bytesRead });
    else this.stop();
    return false;
  }

  private fillSlot(): boolean {
    const hunger = HUNGERS[this.word(HUNGER)];
    if (hunger && !this.feed(hunger)) return false;
    const slot = this.word(FILLED) % SLOTS;
    const { length, more, cause } = this.inflater.unpack(slot);
    this.words[HUNGER] = HUNGERS.indexOf(more);
    this.words[LENGTHS + slot] = length;
    if (length > 0) Atomics.add(this.words, FILLED, 1);
    if (cause !== undefined) this.fail({ cause, offset: this.bytesRead - this.inflater.unread });
    return true;
  }

  /** Fills a slot if fewer than `most` are filled, no other thread is at it, and there is input. */
  unpack(most: number): boolean {
    const isDue = (): boolean => this.word(STATUS) === UNPACKING && this.backlog < most;
    if (!isDue() || Atomics.compareExchange(this.words, LOCK, 0, 1) !== 0) return false;
    try {
      return isDue() && this.fillSlot();
    } finally {
      Atomics.store(this.words, LOCK, 0);
      Atomics.add(this.words, CHANGES, 1);
      Atomics.notify(this.words, CHANGES);
    }
  }

  private take(target: Uint8Array): number {
    let length = 0;
    while (length < target.length && this.backlog > 0) {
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

  private errorOf(name: string): unknown {
    const breakdown = JSON.parse(fromUtf8(this.failure.slice(0, this.failure.indexOf(0)))) as Breakdown;
    return 'cause' in breakdown ? damaged('gzip', breakdown.cause, breakdown.offset) : ioError(breakdown, 'read', name);
  }

  /** Waits for at least one byte. 0 is the end. While another thread unpacks, it does what `meanwhile` finds to do. */
  async read(target: Uint8Array, name: string, pacer: Pacer, meanwhile: () => boolean): Promise<number> {
    for (let since: number | undefined; ;) {
      const [changes, status] = [this.word(CHANGES), this.word(STATUS)];
      const length = this.take(target);
      if (length > 0 || status === IDLE) return length;
      if (status === FAILED) throw this.errorOf(name);
      const isTaken = this.word(LOCK) === 1;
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

  /** Fills a slot of the earliest file that it can. */
  readonly help = (): boolean => this.inOrder().some((lane) => lane.unpack(SLOTS));

  read(index: number, target: Uint8Array, name: string, pacer: Pacer): Promise<number> {
    return this.lane(index).read(target, name, pacer, this.help);
  }
}
