// Writes the output of a run, on whichever thread has the turn.

import { BYTE_ORDER_MARK, toUtf8 } from '../../kernel/bytes.js';
import { Channel } from '../system/channel.js';
import { type Descriptor, writeAll } from '../system/descriptor.js';
import type { Waiter } from '../system/waiter.js';

// Numbers in shared memory, which may pass 2^32.
const BYTES_WRITTEN = 0;
const FINDINGS = 1;
const OWES_BOM = 2;
const NUMBERS = 8;

/** Another thread makes its writer from this. */
export interface WriterSetting {
  /** A descriptor, or the memory of a channel that the main thread drains. */
  target: Descriptor | SharedArrayBuffer;
  numbers: Float64Array;
}

export class OutputWriter {
  readonly setting: WriterSetting;
  private readonly target: Descriptor | Channel;

  constructor(
    target: WriterSetting['target'],
    private readonly numbers: Float64Array = new Float64Array(new SharedArrayBuffer(8 * NUMBERS)),
  ) {
    this.setting = { target, numbers };
    this.target = 'fd' in target ? target : new Channel(target);
  }

  /** For all inputs so far, before any compression. */
  get bytesWritten(): number {
    return this.numbers[BYTES_WRITTEN] as number;
  }

  get findings(): number {
    return this.numbers[FINDINGS] as number;
  }

  async write(bytes: Uint8Array, waiter: Waiter, findings = 0): Promise<void> {
    const { target } = this;
    if (bytes.length > 0 && this.numbers[OWES_BOM]) await this.writeOwedBom(waiter);
    await (target instanceof Channel ? target.write(bytes, waiter) : writeAll(target, bytes, waiter));
    this.numbers.set([this.bytesWritten + bytes.length, this.findings + findings]);
  }

  /** The byte-order mark waits for the first bytes of output, so that a run that is refused writes nothing. */
  oweBom(): void {
    if (this.bytesWritten === 0) this.numbers[OWES_BOM] = 1;
  }

  async writeOwedBom(waiter: Waiter): Promise<void> {
    if (!this.numbers[OWES_BOM]) return;
    this.numbers[OWES_BOM] = 0;
    await this.write(toUtf8(BYTE_ORDER_MARK), waiter);
  }
}
