// What the shards of an input have found so far. It changes seldom, so it travels as JSON.

import type { State } from '../codec/codec.js';
import type { Fault, Position } from '../errors/errors.js';
import type { Descriptor } from '../io/descriptor.js';
import { fromUtf8, toUtf8 } from '../kernel/bytes.js';
import { startOfInput } from '../stream/place.js';

/** An error as plain data. */
export interface Failure {
  code: string;
  message: string;
  offset?: number | undefined;
  line?: number | undefined;
}

/** What any thread can read an input from: a descriptor, or the lane in which it is unpacked. */
export type Readout = Descriptor | { lane: number; name: string };

export interface Entries {
  /** What is read after the bytes in the incoming channel. */
  input?: Readout | undefined;
  /** After the last turn. */
  state: State;
  regionStart?: Position | undefined;
  warnings: Fault[];
  failure?: Failure;
}

/** Room for a few messages, each of which may hold a path. */
const SLOT_BYTES = 128 * 1024;
const VERSION_BYTES = 4;

export class Ledger {
  private readonly version: Int32Array;
  private cached: Entries = { state: startOfInput().state, warnings: [] };
  private cachedVersion = 0;

  constructor(readonly memory = new SharedArrayBuffer(VERSION_BYTES + 2 * SLOT_BYTES)) {
    this.version = new Int32Array(memory, 0, 1);
  }

  /** Versions take the two slots in turn, so a reader needs no lock that a dead thread could hold. */
  private slot(version: number): Uint8Array {
    return new Uint8Array(this.memory, VERSION_BYTES + (version & 1) * SLOT_BYTES, SLOT_BYTES);
  }

  /** The same object for as long as nothing has changed. */
  get entries(): Readonly<Entries> {
    for (let version; (version = Atomics.load(this.version, 0)) !== this.cachedVersion;) {
      const slot = this.slot(version);
      const json = slot.slice(0, slot.indexOf(0));
      if (Atomics.load(this.version, 0) !== version) continue;
      this.cached = JSON.parse(fromUtf8(json)) as Entries;
      this.cachedVersion = version;
    }
    return this.cached;
  }

  /** Only the thread whose turn it is may call this, or the main thread between inputs. */
  replace(entries: Entries): void {
    this.slot(Atomics.load(this.version, 0) + 1).set(toUtf8(`${JSON.stringify(entries)}\0`));
    this.cachedVersion = (Atomics.add(this.version, 0, 1) + 1) | 0;
    this.cached = entries;
  }

  record(changes: Partial<Entries>): void {
    this.replace({ ...this.entries, ...changes });
  }
}
