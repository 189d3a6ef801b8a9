// What the threads of a run share. They read an input one at a time, each taking a ticket with its shard;
// code side by side; and write one at a time, in the order of their tickets.

import type { Lanes } from '../compression/lanes.js';
import { Channel } from '../io/channel.js';
import { type Descriptor, readSome, writeAll } from '../io/descriptor.js';
import type { Pacer } from '../io/pacer.js';
import { BYTE_ORDER_MARK, toUtf8 } from '../kernel/bytes.js';
import { type Place, startOfInput } from '../stream/place.js';
import { Ledger, type Readout } from './ledger.js';

// Words, which threads wait on. Those that different threads write are a cache line apart.
const READ_LOCK = 0;
const TURN = 16;
const STOP = 32;
const WORDS = 48;

// Numbers, which may pass 2^32. The first five belong to whoever holds the read lock, and the rest to the turn.
const TICKETS = 0;
const OFFSET = 1;
const LINE = 2;
const LAST_BYTE = 3;
const LEFTOVER_LENGTH = 4;
const BYTES_WRITTEN = 8;
const FINDINGS = 9;
const OWES_MARK = 10;
const NUMBERS = 16;

/** In place of the read lock, while there is no input to read. */
const CLOSED = 0;
const FREE = 1;
const HELD = 2;

export type RelayMemory = Record<'counters' | 'ledger' | 'incoming' | 'outgoing', SharedArrayBuffer>;

export class Relay {
  readonly ledger: Ledger;
  /** The input, or its start, where that cannot be read from a descriptor. */
  readonly incoming: Channel;
  /** The output, where that cannot be written to a descriptor. */
  readonly outgoing: Channel;
  /** Once an input is gzip. */
  lanes: Lanes | undefined;
  private readonly words: Int32Array;
  private readonly numbers: Float64Array;
  private readonly leftover: Uint8Array;

  static create(shardBytes: number): Relay {
    return new Relay({ counters: new SharedArrayBuffer(4 * WORDS + 8 * NUMBERS + 2 * shardBytes) });
  }

  constructor({ counters, ledger, incoming, outgoing }: Partial<RelayMemory> & Pick<RelayMemory, 'counters'>) {
    this.words = new Int32Array(counters, 0, WORDS);
    this.numbers = new Float64Array(counters, 4 * WORDS, NUMBERS);
    this.leftover = new Uint8Array(counters, 4 * WORDS + 8 * NUMBERS);
    this.ledger = new Ledger(ledger);
    this.incoming = new Channel(incoming);
    this.outgoing = new Channel(outgoing);
  }

  /** For another thread to make its relay from. */
  get memory(): RelayMemory {
    const { words, ledger, incoming, outgoing } = this;
    const counters = words.buffer as SharedArrayBuffer;
    return { counters, ledger: ledger.memory, incoming: incoming.memory, outgoing: outgoing.memory };
  }

  private number(index: number): number {
    return this.numbers[index] ?? 0;
  }

  private announce(index: number, value: number): void {
    Atomics.store(this.words, index, value);
    Atomics.notify(this.words, index);
  }

  /** Makes it as new, once no other thread uses it. */
  reset(): void {
    this.words.fill(0);
    this.numbers.fill(0);
    this.ledger.replace({ state: startOfInput().state, warnings: [] });
    this.outgoing.reset();
    this.lanes = undefined;
  }

  // Reading

  /** Offers the next input to all threads. The one before has had its last turn. */
  open(input: Readout | undefined, { offset, line, lastByte, state }: Place): void {
    this.ledger.replace({ input, state, warnings: [] });
    this.numbers[OFFSET] = offset;
    this.numbers[LINE] = line;
    this.numbers[LAST_BYTE] = lastByte;
    this.announce(READ_LOCK, FREE);
  }

  /** Waits until there is an input to read. */
  awaitInput(pacer: Pacer): Promise<void> {
    return this.awaitChange(READ_LOCK, CLOSED, pacer);
  }

  /** A thread that has to wait unpacks meanwhile, for as long as there is room for that. */
  private async awaitChange(index: number, value: number, pacer: Pacer): Promise<void> {
    while (Atomics.load(this.words, index) === value && this.lanes?.help()) await pacer.breathe();
    await pacer.whileEqual(this.words, index, value);
  }

  /** Takes the read lock, and with it a ticket. Nothing once the input has ended. */
  async startReading(pacer: Pacer): Promise<number | undefined> {
    for (;;) {
      while (this.lanes?.keepAhead()) await pacer.breathe();
      const lock = Atomics.compareExchange(this.words, READ_LOCK, FREE, HELD);
      if (lock === CLOSED) return undefined;
      if (lock === FREE) return (this.numbers[TICKETS] = this.number(TICKETS) + 1) - 1;
      await this.awaitChange(READ_LOCK, HELD, pacer);
    }
  }

  get offset(): number {
    return this.number(OFFSET);
  }

  /** Where the next shard starts. Its state is a guess: it is that after the last turn. */
  get place(): Place {
    const { state } = this.ledger.entries;
    return { offset: this.offset, line: this.number(LINE), lastByte: this.number(LAST_BYTE), state };
  }

  /** Copies what the last reader read beyond its shard, and returns its length. */
  takeLeftover(target: Uint8Array): number {
    const length = this.number(LEFTOVER_LENGTH);
    target.set(this.leftover.subarray(0, length));
    return length;
  }

  /** Reads the input, under the read lock. 0 is its end. */
  async read(target: Uint8Array, pacer: Pacer): Promise<number> {
    const { input } = this.ledger.entries;
    const length = input && this.incoming.isEmpty ? await this.readFrom(input, target, pacer) : 0;
    // After the descriptor's end, the channel's says whether that was all.
    return length || this.incoming.read(target, pacer);
  }

  private readFrom(input: Readout, target: Uint8Array, pacer: Pacer): Promise<number> {
    return 'lane' in input
      ? (this.lanes as Lanes).read(input.lane, target, input.name, pacer)
      : readSome(input, target, pacer);
  }

  advance(text: Uint8Array, lines: number): void {
    this.numbers[OFFSET] = this.offset + text.length;
    this.numbers[LINE] = this.number(LINE) + lines;
    this.numbers[LAST_BYTE] = text.at(-1) ?? this.number(LAST_BYTE);
  }

  stopReading(leftover: Uint8Array, ended: boolean): void {
    this.leftover.set(leftover);
    this.numbers[LEFTOVER_LENGTH] = leftover.length;
    this.announce(READ_LOCK, ended ? CLOSED : FREE);
  }

  // Writing

  isTurnOf(ticket: number, turn = Atomics.load(this.words, TURN)): boolean {
    // Turns are 32-bit and wrap.
    return turn === (ticket | 0);
  }

  async awaitTurn(ticket: number, pacer: Pacer): Promise<void> {
    for (let turn; !this.isTurnOf(ticket, (turn = Atomics.load(this.words, TURN)));) {
      await pacer.whileEqual(this.words, TURN, turn);
    }
  }

  /** Waits until the input has been read to its end, and all its shards are written. */
  async awaitLastTurn(pacer: Pacer): Promise<void> {
    for (let lock; (lock = Atomics.load(this.words, READ_LOCK)) !== CLOSED;)
      await pacer.whileEqual(this.words, READ_LOCK, lock);
    await this.awaitTurn(this.number(TICKETS), pacer);
  }

  /** Writes the output, in turn: to its descriptor, or without one to the outgoing channel. */
  async write(output: Descriptor | undefined, bytes: Uint8Array, pacer: Pacer): Promise<void> {
    if (bytes.length > 0 && this.number(OWES_MARK)) await this.writeOwedMark(output, pacer);
    await (output ? writeAll(output, bytes, pacer) : this.outgoing.write(bytes, pacer));
    this.numbers[BYTES_WRITTEN] = this.bytesWritten + bytes.length;
  }

  /** Has the output start with a byte-order mark. It waits for the first bytes, so that a run that is refused writes none. */
  oweMark(): void {
    if (this.bytesWritten === 0) this.numbers[OWES_MARK] = 1;
  }

  async writeOwedMark(output: Descriptor | undefined, pacer: Pacer): Promise<void> {
    if (!this.number(OWES_MARK)) return;
    this.numbers[OWES_MARK] = 0;
    await this.write(output, toUtf8(BYTE_ORDER_MARK), pacer);
  }

  countFindings(count: number): void {
    this.numbers[FINDINGS] = this.findings + count;
  }

  get findings(): number {
    return this.number(FINDINGS);
  }

  /** For all inputs so far, before any compression. */
  get bytesWritten(): number {
    return this.number(BYTES_WRITTEN);
  }

  endTurn(ticket: number): void {
    this.announce(TURN, ticket + 1);
  }

  // Stopping

  get stopped(): boolean {
    return Atomics.load(this.words, STOP) === 1;
  }

  stop(): void {
    Atomics.store(this.words, STOP, 1);
    Atomics.notify(this.words, READ_LOCK);
    Atomics.notify(this.words, TURN);
  }
}
