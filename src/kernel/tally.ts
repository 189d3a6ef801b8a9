// The table of `count` or `unique`, in a memory of its own. All its state lies there, so threads that share the memory can
// take turns at it.
//
//   Table | slots and rows ... free | output | input

import { Span } from '../../assembly/contract.js';
import { PRINT_SLOT_BYTES, ROW_SLOT_BYTES, SAMPLED_ROWS_A_PART, Table } from '../../assembly/tables/contract.js';
import { UrlmillError } from '../errors/errors.js';
import { NO_DATA } from './bytes.js';
import type { TallyExports } from './exports.js';
import { bytesIn, placesIn, wordsOf } from './struct.js';
import { aligned, instantiate, tooLongToHold } from './wasm.js';

const MIB = 1024 * 1024;
const PAGE = 64 * 1024;
const TABLE = /* @__PURE__ */ placesIn(Table);
const SPAN = /* @__PURE__ */ placesIn(Span);
const FIRST_SLOTS = 4096;
/** A search is quickest where it ends at its first slot, so a table stays sparse while that costs little memory. */
const SMALL_SLOTS = 128 * 1024;
const SMALL_LOAD = 0.25;
/** After the slots of fingerprints, for those that overflow the last. As much again takes those that are put by. */
const SPARE_BYTES = 64 * 1024;
/** What tells `count` where its rows go on after some slots. */
const GAP_MARK_BYTES = 12;
/** What the kernel may touch after a buffer. */
const SLACK = 512;
/** `count` sorts its rows in parts of at least this size, which fit the processor's cache. */
const PART_BYTES = 256 * 1024;
const MOST_PARTS = 2048;
const FIRST_OUTPUT_BYTES = 2 * MIB;
/** Up to so many rows are found sooner by a partial sort of one part. */
const FEW_TOP_ROWS = 65536;
/** WebAssembly has 4 GiB. */
export const MOST_TALLY_BYTES = 4080 * MIB;

export interface TallyHost {
  wasm: TallyExports;
  mostBytes: number;
  /** For a memory into which `set` is slow. */
  copy?: (source: Uint8Array, target: Uint8Array) => void;
}

/** For one thread alone. */
export function ownTally(module: WebAssembly.Module): TallyHost {
  return { wasm: instantiate(module, tooLongToHold), mostBytes: MOST_TALLY_BYTES };
}

abstract class Tally {
  protected readonly wasm: TallyExports;
  protected readonly table: number;
  private bytes = NO_DATA;
  protected words = new Uint32Array();
  /** The share of the slots that may be taken in a large table. */
  protected abstract readonly load: number;
  /** What to use where the table is too large. */
  protected abstract readonly advice: string;

  constructor(private readonly host: TallyHost) {
    this.wasm = host.wasm;
    this.table = aligned(host.wasm.TABLE_AT.value);
  }

  protected indexOf(field: keyof Table): number {
    return this.table / 4 + TABLE[field];
  }

  protected get(field: keyof Table): number {
    return this.words[this.indexOf(field)] as number;
  }

  protected set(field: keyof Table, value: number): void {
    this.words[this.indexOf(field)] = value;
  }

  protected view(at: number, end: number): Uint8Array {
    return this.bytes.subarray(at, end);
  }

  private tooMany(limit: string): UrlmillError {
    const count = this.words.length > 0 ? this.get('taken') : 0;
    return new UrlmillError('too-many', `after ${count} distinct values, ${limit}; ${this.advice}`);
  }

  /** Makes the memory reach an address. */
  protected reach(address: number): void {
    const { memory } = this.wasm;
    const { mostBytes } = this.host;
    const end = address + SLACK;
    if (end > mostBytes) throw this.tooMany(`the table would need more than ${Math.floor(mostBytes / MIB)} MiB`);
    if (end <= this.bytes.length) return;
    // Another thread may have grown it, which growing by nothing tells.
    const size = memory.grow(0) * PAGE;
    try {
      if (end > size) memory.grow(Math.ceil((Math.min(end + Math.min(end, 64 * MIB), mostBytes) - size) / PAGE));
    } catch {
      throw this.tooMany('there is no more memory');
    }
    this.bytes = new Uint8Array(memory.buffer);
    this.words = new Uint32Array(memory.buffer);
  }

  /** Makes all from the free end up to an address 0. */
  protected clearUpTo(end: number): void {
    this.reach(end + SPARE_BYTES);
    this.bytes.fill(0, this.get('free'), Math.min(end, this.get('dirtyEnd')));
  }

  protected abstract grow(): void;

  /** The first thread that comes makes the table. */
  protected open(slotBytes: number): void {
    const slots = aligned(this.table + bytesIn(Table));
    const free = slots + slotBytes * FIRST_SLOTS + SPARE_BYTES;
    this.reach(free);
    if (this.get('slots') !== 0) return this.reach(this.get('free'));
    const fields = { slots, slotCount: FIRST_SLOTS, most: SMALL_LOAD * FIRST_SLOTS, free, rows: free };
    this.words.set(wordsOf(Table, [fields]), this.table / 4);
  }

  /** Has the kernel take some of the input, which lies as far after the free end as it is long. Gives the rest. */
  protected step(input: Uint8Array, take: TallyExports['countRows']): Uint8Array {
    if (this.get('taken') >= this.get('most')) {
      this.grow();
      const slotCount = this.get('slotCount');
      this.set('most', slotCount * (slotCount > SMALL_SLOTS ? this.load : SMALL_LOAD));
    }
    const at = aligned(this.get('free') + input.length + SLACK);
    const end = at + input.length;
    this.reach(end);
    this.set('dirtyEnd', Math.max(this.get('dirtyEnd'), end + SLACK));
    if (this.host.copy) this.host.copy(input, this.view(at, end));
    else this.bytes.set(input, at);
    return input.subarray((take(this.table, at, end) >>> 0) - at);
  }
}

export class RowCounts extends Tally {
  protected readonly load = 0.75;
  protected readonly advice = 'for so many, pipe urlmill get into sort and uniq -c';
  /** This thread's own: the `Span` of the slots in hand, and the room for its output. */
  private share = 0;
  private output = { at: 0, bytes: 0 };

  protected grow(): void {
    const free = aligned(this.get('free') + GAP_MARK_BYTES) + 2 * ROW_SLOT_BYTES * this.get('slotCount');
    this.clearUpTo(free);
    this.wasm.doubleRows(this.table, free);
  }

  /** Takes what `frameRows` has written. */
  add(frames: Uint8Array): void {
    this.open(ROW_SLOT_BYTES);
    while (frames.length > 0) frames = this.step(frames, this.wasm.countRows);
  }

  /** Gets each round ready in turn, for a table of which the `top` rows are wanted. Nothing can be added after that. */
  *rounds(top: number): Generator<undefined, undefined> {
    this.open(ROW_SLOT_BYTES);
    const end = this.get('free');
    const worthHaving = Math.min(
      (end - this.get('rows')) / PART_BYTES,
      this.get('taken') / SAMPLED_ROWS_A_PART,
      top <= FEW_TOP_ROWS ? 1 : MOST_PARTS,
    );
    const partCount = 2 ** Math.floor(Math.log2(Math.max(1, worthHaving)));
    this.set('partCount', partCount);
    this.set('splitters', this.allot(ROW_SLOT_BYTES * SAMPLED_ROWS_A_PART * partCount));
    this.wasm.listRows(this.table, end);
    if (partCount > 1) yield;
    this.wasm.groupRows(this.table);
    yield;
  }

  /** Takes room from the free end, which other threads may be doing too. */
  private allot(bytes: number): number {
    for (;;) {
      const free = Atomics.load(this.words, this.indexOf('free'));
      const end = aligned(free) + bytes + SLACK;
      this.reach(end);
      if (Atomics.compareExchange(this.words, this.indexOf('free'), free, end) === free) return aligned(free);
    }
  }

  /** One thread at a time may call this, but they can go through their shares side by side. Nothing once the round is over. */
  nextShare(top: number): Generator<Uint8Array, undefined> | undefined {
    this.open(ROW_SLOT_BYTES);
    const { wasm, table } = this;
    const share = (this.share ||= this.allot(bytesIn(Span)));
    const wanted = Math.min(top, this.get('taken'));
    const isTaken = this.get('splitters') === 0 ? wasm.takePart(table, share, wanted) : wasm.takeStretch(table, share);
    return isTaken ? this.workOnShare(wanted) : undefined;
  }

  /** The first round has no output. The second has the most frequent rows first, each after its count and a tab. */
  private *workOnShare(top: number): Generator<Uint8Array, undefined> {
    const { wasm, table, share } = this;
    if (this.get('splitters') !== 0) {
      wasm.findParts(table, share);
      return;
    }
    wasm.sortPart(table, share, top);
    while (this.words[share / 4 + SPAN.length]) {
      const { at, bytes } = this.output;
      const end = wasm.writePart(share, at, at + bytes) >>> 0;
      const larger = Math.max(2 * bytes, FIRST_OUTPUT_BYTES);
      if (end > at) yield this.view(at, end);
      else this.output = { at: this.allot(larger), bytes: larger };
    }
  }

  /** Adds to the count that all threads keep, and gives the sum. */
  addFormulas(count: number): number {
    return Atomics.add(this.words, this.indexOf('formulas'), count) + count;
  }
}

export class FingerprintSet extends Tally {
  protected readonly load = 0.8;
  protected readonly advice = 'for so many, use sort -u, which works on disk';

  protected grow(): void {
    const free = this.get('free') + PRINT_SLOT_BYTES * this.get('slotCount');
    this.clearUpTo(free);
    this.wasm.doublePrints(this.table, free);
    this.set('dirtyEnd', Math.max(this.get('dirtyEnd'), free + SPARE_BYTES));
  }

  /** The records of the frames that are to be kept. Each part lasts until the next is asked for. */
  *kept(frames: Uint8Array, records = { kept: 0 }): Generator<Uint8Array, undefined> {
    this.open(PRINT_SLOT_BYTES);
    while (frames.length > 0) {
      frames = this.step(frames, this.wasm.takeFrames);
      records.kept -= this.get('repeats');
      yield this.view(this.get('free'), this.get('written'));
    }
  }
}
