// What the threads that work on one input share. They read it one at a time, each taking a ticket
// with its shard; code side by side; and write one at a time, in the order of their tickets.

import type { Fault, Position } from '../errors/errors.js';
import { now, type Pacer } from '../io/pacer.js';
import { fromUtf8, toUtf8 } from '../kernel/bytes.js';
import type { Place } from '../stream/feeder.js';
import { SAMPLE_BYTES } from '../stream/sniff.js';

/** An error as plain data. */
export interface Failure {
  code: string;
  message: string;
  offset?: number | undefined;
  line?: number | undefined;
}

/** What the shards so far have found. It changes seldom, so it travels as JSON. */
export interface Ledger {
  warnings: Fault[];
  regionStart?: Position | undefined;
  failure?: Failure;
}

// Words, which threads wait on. Those that different threads write are a cache line apart.
const READ_LOCK = 0;
const TURN = 16;
const STOPPED = 32;
const IN_REGION = 33;
const LEDGER_VERSION = 34;
const WORDS = 48;

// Numbers, which may pass 2^32. All but the last belong to whoever holds the read lock.
const TICKETS = 0;
const OFFSET = 1;
const LINE = 2;
const LAST_BYTE = 3;
const HEAD_START = 4;
const HEAD_END = 5;
const LEFTOVER_LENGTH = 6;
const BYTES_WRITTEN = 8;
const NUMBERS = 16;

const FREE = 0;
const HELD = 1;
/** In place of the read lock, once the input has ended. */
const ENDED = 2;

/** Room for a few messages, each of which may hold a path. */
const LEDGER_BYTES = 64 * 1024;
/** Checks before a thread sleeps: a neighbour's turn is usually over sooner than a sleeper wakes. */
const SPINS = 1000;

function spinWhileEqual(words: Int32Array, index: number, value: number): void {
  for (let spins = 0; spins < SPINS && Atomics.load(words, index) === value; spins++);
}

export class Relay {
  private readonly words: Int32Array;
  private readonly numbers: Float64Array;
  private readonly head: Uint8Array;
  private readonly leftover: Uint8Array;
  private readonly ledgerBytes: Uint8Array;
  private cached: Ledger = { warnings: [] };
  private cachedVersion = 0;

  static create(head: Uint8Array, offset: number, pieceBytes: number): Relay {
    const relay = new Relay(
      new SharedArrayBuffer(4 * WORDS + 8 * NUMBERS + SAMPLE_BYTES + 2 * LEDGER_BYTES + 2 * pieceBytes),
    );
    relay.head.set(head);
    relay.numbers[HEAD_END] = head.length;
    relay.numbers[OFFSET] = offset;
    relay.numbers[LINE] = 1;
    relay.numbers[LAST_BYTE] = -1;
    return relay;
  }

  constructor(readonly memory: SharedArrayBuffer) {
    const after = (view: ArrayBufferView): number => view.byteOffset + view.byteLength;
    this.words = new Int32Array(memory, 0, WORDS);
    this.numbers = new Float64Array(memory, after(this.words), NUMBERS);
    this.head = new Uint8Array(memory, after(this.numbers), SAMPLE_BYTES);
    this.ledgerBytes = new Uint8Array(memory, after(this.head), 2 * LEDGER_BYTES);
    this.leftover = new Uint8Array(memory, after(this.ledgerBytes));
  }

  private number(index: number): number {
    return this.numbers[index] ?? 0;
  }

  private async whileEqual(index: number, value: number, pacer: Pacer): Promise<void> {
    spinWhileEqual(this.words, index, value);
    for (const since = now(); Atomics.load(this.words, index) === value;) {
      await pacer.wait(since, (ms) => Atomics.wait(this.words, index, value, ms));
    }
  }

  private announce(index: number, value: number): void {
    Atomics.store(this.words, index, value);
    Atomics.notify(this.words, index);
  }

  // Reading

  /** Takes the read lock, and with it a ticket. Nothing once the input has ended. */
  async startReading(pacer: Pacer): Promise<number | undefined> {
    for (;;) {
      const lock = Atomics.compareExchange(this.words, READ_LOCK, FREE, HELD);
      if (lock === ENDED) return undefined;
      if (lock === FREE) return (this.numbers[TICKETS] = this.number(TICKETS) + 1) - 1;
      await this.whileEqual(READ_LOCK, HELD, pacer);
    }
  }

  /** Where the next shard starts. Whether a region is open there is a guess: it is so after the last turn. */
  get place(): Place {
    return { offset: this.number(OFFSET), line: this.number(LINE), inRegion: this.inRegion };
  }

  /** The last byte of the shards so far; -1 before the first. */
  get lastByte(): number {
    return this.number(LAST_BYTE);
  }

  /** Copies what the last reader read beyond its shard, and returns its length. */
  takeLeftover(target: Uint8Array): number {
    const length = this.number(LEFTOVER_LENGTH);
    target.set(this.leftover.subarray(0, length));
    return length;
  }

  /** Copies bytes that were read to sniff the input, for as long as there are any. */
  takeHead(target: Uint8Array): number {
    const start = this.number(HEAD_START);
    const length = Math.min(target.length, this.number(HEAD_END) - start);
    if (length > 0) target.set(this.head.subarray(start, (this.numbers[HEAD_START] = start + length)));
    return length;
  }

  advance(text: Uint8Array, lines: number): void {
    this.numbers[OFFSET] = this.number(OFFSET) + text.length;
    this.numbers[LINE] = this.number(LINE) + lines;
    this.numbers[LAST_BYTE] = text.at(-1) ?? this.lastByte;
  }

  stopReading(leftover: Uint8Array, ended: boolean): void {
    this.leftover.set(leftover);
    this.numbers[LEFTOVER_LENGTH] = leftover.length;
    this.announce(READ_LOCK, ended ? ENDED : FREE);
  }

  // Writing

  isTurnOf(ticket: number, turn = Atomics.load(this.words, TURN)): boolean {
    // Turns are 32-bit and wrap.
    return turn === (ticket | 0);
  }

  async awaitTurn(ticket: number, pacer: Pacer): Promise<void> {
    for (let turn; !this.isTurnOf(ticket, (turn = Atomics.load(this.words, TURN)));) {
      await this.whileEqual(TURN, turn, pacer);
    }
  }

  /** Call once `startReading` has given nothing. */
  awaitLastTurn(pacer: Pacer): Promise<void> {
    return this.awaitTurn(this.number(TICKETS), pacer);
  }

  get inRegion(): boolean {
    return Atomics.load(this.words, IN_REGION) === 1;
  }

  get bytesWritten(): number {
    return this.number(BYTES_WRITTEN);
  }

  wrote(length: number): void {
    this.numbers[BYTES_WRITTEN] = this.bytesWritten + length;
  }

  endTurn(ticket: number, inRegion: boolean): void {
    Atomics.store(this.words, IN_REGION, Number(inRegion));
    this.announce(TURN, ticket + 1);
  }

  // The ledger

  /** Versions take the two halves in turn, so a reader needs no lock that a dead thread could hold. */
  private ledgerSlot(version: number): Uint8Array {
    return this.ledgerBytes.subarray((version & 1) * LEDGER_BYTES).subarray(0, LEDGER_BYTES);
  }

  /** The same object for as long as nothing has changed. */
  get ledger(): Readonly<Ledger> {
    for (let version; (version = Atomics.load(this.words, LEDGER_VERSION)) !== this.cachedVersion;) {
      const slot = this.ledgerSlot(version);
      const json = slot.slice(0, slot.indexOf(0));
      if (Atomics.load(this.words, LEDGER_VERSION) !== version) continue;
      this.cached = JSON.parse(fromUtf8(json)) as Ledger;
      this.cachedVersion = version;
    }
    return this.cached;
  }

  /** Only the thread whose turn it is may call this. */
  record(changes: Partial<Ledger>): void {
    const json = toUtf8(`${JSON.stringify({ ...this.ledger, ...changes })}\0`);
    this.ledgerSlot(this.cachedVersion + 1).set(json);
    Atomics.add(this.words, LEDGER_VERSION, 1);
  }

  // Stopping

  get stopped(): boolean {
    return Atomics.load(this.words, STOPPED) === 1;
  }

  stop(): void {
    Atomics.store(this.words, STOPPED, 1);
    Atomics.notify(this.words, READ_LOCK);
    Atomics.notify(this.words, TURN);
  }
}
