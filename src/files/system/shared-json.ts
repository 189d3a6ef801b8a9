// A value that threads share. It changes seldom, so it travels as JSON. One thread at a time may set it.

import { fromUtf8, toUtf8 } from '../../kernel/bytes.js';

/** Room for a few messages, each of which may hold a path, and for the longest headers with every byte escaped. */
const SLOT_BYTES = 512 * 1024;
const VERSION_BYTES = 4;

export class SharedJson<Value> {
  private readonly version: Int32Array;
  private cachedVersion = 0;

  /** `cached` is the value until one is set. */
  constructor(
    private cached: Value,
    readonly memory = new SharedArrayBuffer(VERSION_BYTES + 2 * SLOT_BYTES),
  ) {
    this.version = new Int32Array(memory, 0, 1);
  }

  /** Versions take the two slots in turn, so a reader needs no lock that a dead thread could hold. */
  private slot(version: number): Uint8Array {
    return new Uint8Array(this.memory, VERSION_BYTES + (version & 1) * SLOT_BYTES, SLOT_BYTES);
  }

  /** It is the same object for as long as nothing has changed. */
  get value(): Value {
    for (let version; (version = Atomics.load(this.version, 0)) !== this.cachedVersion;) {
      const slot = this.slot(version);
      const json = slot.slice(0, slot.indexOf(0));
      if (Atomics.load(this.version, 0) !== version) continue;
      this.cached = JSON.parse(fromUtf8(json)) as Value;
      this.cachedVersion = version;
    }
    return this.cached;
  }

  set value(value: Value) {
    this.slot(Atomics.load(this.version, 0) + 1).set(toUtf8(`${JSON.stringify(value)}\0`));
    this.cachedVersion = (Atomics.add(this.version, 0, 1) + 1) | 0;
    this.cached = value;
  }
}
