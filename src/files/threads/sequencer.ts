// Keeps the threads of a run in order. They read an input one at a time, each taking a ticket with its shard;
// code side by side; and write one at a time, in the order of their tickets.

import type { State } from '../../engine/codec.js';
import { startOfInput } from '../../engine/place.js';
import type { Fault, Position } from '../../errors/faults.js';
import type { Failure } from '../system/errors.js';
import { SharedJson } from '../system/shared-json.js';
import type { IdleWork, Waiter } from '../system/waiter.js';

// Words, which threads wait on. Those that different threads write are a cache line apart.
const READ_LOCK = 0;
/** The holder of the read lock counts these. Like the turns, they wrap at 32 bits. */
const TICKETS = 1;
const TURN = 16;
const STOP = 32;
const WORDS = 48;

// The states of the read lock. It is closed while there is no input to read.
const CLOSED = 0;
const FREE = 1;
const HELD = 2;

/** What the shards of an input have found, up to the last turn. */
interface Found {
  state: State;
  regionStart?: Position | undefined;
  warnings: Fault[];
  failure?: Failure;
}

export type SequencerMemory = Record<'words' | 'found', SharedArrayBuffer>;

export class Sequencer {
  private readonly words: Int32Array;
  private readonly shared: SharedJson<Found>;

  constructor(memory?: SequencerMemory) {
    this.words = new Int32Array(memory?.words ?? new SharedArrayBuffer(4 * WORDS));
    this.shared = new SharedJson<Found>({ state: startOfInput().state, warnings: [] }, memory?.found);
  }

  /** Another thread makes its sequencer from this. */
  get memory(): SequencerMemory {
    return { words: this.words.buffer as SharedArrayBuffer, found: this.shared.memory };
  }

  get found(): Readonly<Found> {
    return this.shared.value;
  }

  /** Only the thread whose turn it is may call this. */
  record(changes: Partial<Found>): void {
    this.shared.value = { ...this.found, ...changes };
  }

  private word(index: number): number {
    return Atomics.load(this.words, index);
  }

  private announce(index: number, value: number): void {
    Atomics.store(this.words, index, value);
    Atomics.notify(this.words, index);
  }

  /** Offers the next input to all threads. The one before has had its last turn. */
  open(state: State): void {
    this.shared.value = { state, warnings: [] };
    this.announce(READ_LOCK, FREE);
  }

  /** Takes the read lock, and with it a ticket. It gives nothing once the input has ended. */
  async startReading(waiter: Waiter, first: IdleWork, meanwhile: IdleWork): Promise<number | undefined> {
    for (;;) {
      while (first()) await waiter.pause();
      const lock = Atomics.compareExchange(this.words, READ_LOCK, FREE, HELD);
      if (lock === CLOSED) return undefined;
      if (lock === FREE) return Atomics.add(this.words, TICKETS, 1);
      await waiter.whileEqual(this.words, READ_LOCK, HELD, meanwhile);
    }
  }

  stopReading(hasEnded: boolean): void {
    this.announce(READ_LOCK, hasEnded ? CLOSED : FREE);
  }

  isTurnOf(ticket: number): boolean {
    return this.word(TURN) === ticket;
  }

  async awaitTurn(ticket: number, waiter: Waiter, meanwhile?: IdleWork): Promise<void> {
    for (let turn; (turn = this.word(TURN)) !== ticket;) await waiter.whileEqual(this.words, TURN, turn, meanwhile);
  }

  /** Waits until the input has been read to its end, and all its shards are written. */
  async awaitLastTurn(waiter: Waiter, meanwhile: IdleWork): Promise<void> {
    for (let lock; (lock = this.word(READ_LOCK)) !== CLOSED;)
      await waiter.whileEqual(this.words, READ_LOCK, lock, meanwhile);
    await this.awaitTurn(this.word(TICKETS), waiter, meanwhile);
  }

  endTurn(ticket: number): void {
    this.announce(TURN, ticket + 1);
  }

  /** Undoes a stop, once no other thread uses it. */
  reset(): void {
    this.words.fill(0);
    this.shared.value = { state: startOfInput().state, warnings: [] };
  }

  get stopped(): boolean {
    return this.word(STOP) === 1;
  }

  stop(): void {
    Atomics.store(this.words, STOP, 1);
    Atomics.notify(this.words, READ_LOCK);
    Atomics.notify(this.words, TURN);
  }
}
