// The table of `count` or `unique`, in a memory of its own. All its state lies there, so threads that share the memory can
// take turns at it.
//
//   Table | key | slots and rows ... free | output | input

import { HASH_KEY_BYTES, PRINT_SLOT_BYTES, ROW_SLOT_BYTES, Table } from '../../assembly/contract.js';
import { UrlmillError } from '../errors/errors.js';
import { NO_DATA } from './bytes.js';
import type { TallyExports } from './exports.js';
import { randomKey } from './row-set.js';
import { bytesIn, placesIn, wordsOf } from './struct.js';
import { aligned, instantiate, tooLongToHold } from './wasm.js';

const MIB = 1024 * 1024;
const PAGE = 64 * 1024;
const TABLE = /* @__PURE__ */ placesIn(Table);
const FIRST_SLOTS = 4096;
/** After the slots of fingerprints, for those that overflow the last. As much again takes those that are put by. */
const SPARE_BYTES = 64 * 1024;
/** What tells `count` where its rows go on after some slots. */
const GAP_MARK_BYTES = 12;
/** What the kernel may touch after a buffer. */
const SLACK = 512;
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
  private words = new Uint32Array();
  /** The share of the slots that may be taken. */
  protected abstract readonly load: number;
  /** What to use where the table is too large. */
  protected abstract readonly advice: string;

  constructor(private readonly host: TallyHost) {
    this.wasm = host.wasm;
    this.table = aligned(host.wasm.TABLE_AT.value);
  }

  protected get(field: keyof Table): number {
    return this.words[this.table / 4 + TABLE[field]] as number;
  }

  protected set(field: keyof Table, value: number): void {
    this.words[this.table / 4 + TABLE[field]] = value;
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
    const key = aligned(this.table + bytesIn(Table));
    const slots = aligned(key + HASH_KEY_BYTES);
    const free = slots + slotBytes * FIRST_SLOTS + SPARE_BYTES;
    this.reach(free);
    if (this.get('key') !== 0) return this.reach(this.get('free'));
    this.bytes.set(randomKey(), key);
    const fields = { key, slots, slotCount: FIRST_SLOTS, most: this.load * FIRST_SLOTS, free, rows: free };
    this.words.set(wordsOf(Table, [fields]), this.table / 4);
  }

  /** Has the kernel take some of the input, which lies as far after the free end as it is long. Gives the rest. */
  protected step(input: Uint8Array, take: TallyExports['countRows']): Uint8Array {
    if (this.get('taken') >= this.get('most')) {
      this.grow();
      this.set('most', this.load * this.get('slotCount'));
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

  protected grow(): void {
    const free = aligned(this.get('free') + GAP_MARK_BYTES) + 2 * ROW_SLOT_BYTES * this.get('slotCount');
    this.clearUpTo(free);
    this.wasm.doubleRows(this.table, free);
  }

  /** Each ends in LF. */
  add(rows: Uint8Array): void {
    this.open(ROW_SLOT_BYTES);
    while (rows.length > 0) rows = this.step(rows, this.wasm.countRows);
  }

  /** The most frequent rows, each after its count and a tab. Nothing can be added after that. */
  *sorted(top: number): Generator<Uint8Array, undefined> {
    this.open(ROW_SLOT_BYTES);
    this.wasm.sortCounts(this.table, Math.min(top, this.get('taken')));
    const free = this.get('free');
    for (let room = MIB; this.get('written') < this.get('taken');) {
      this.reach(free + room);
      const end = this.wasm.writeCounts(this.table, free + room) >>> 0;
      if (end > free) yield this.view(free, end);
      else room *= 2;
    }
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
  *kept(frames: Uint8Array): Generator<Uint8Array, undefined> {
    this.open(PRINT_SLOT_BYTES);
    while (frames.length > 0) {
      frames = this.step(frames, this.wasm.takeFrames);
      yield this.view(this.get('free'), this.get('written'));
    }
  }
}
