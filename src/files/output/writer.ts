// Writes the output of a run, on whichever thread has the turn.

import { BYTE_ORDER_MARK, toUtf8 } from '../../kernel/bytes.js';
import type { GzipPacker } from '../gzip/packer.js';
import { Channel } from '../system/channel.js';
import { type Descriptor, writeAll } from '../system/descriptor.js';
import type { Waiter } from '../system/waiter.js';

// Numbers in shared memory, which may pass 2^32.
const BYTES_WRITTEN = 0;
const FINDINGS = 1;
const BOM = 2;
const NUMBERS = 8;

// The byte-order mark waits for the first bytes of output, so that a run that is refused writes nothing.
const UNDECIDED = 0;
const OWED = 1;
const TOO_LATE = 2;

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
    target: WriterSetting['target'] | Channel,
    readonly gzip: GzipPacker | undefined,
    private readonly numbers: Float64Array = new Float64Array(new SharedArrayBuffer(8 * NUMBERS)),
  ) {
    this.setting = { target: target instanceof Channel ? target.memory : target, numbers };
    this.target = 'byteLength' in target ? new Channel(target) : target;
  }

  /** The bytes that the target has got, for all inputs so far. */
  get bytesWritten(): number {
    return this.numbers[BYTES_WRITTEN] as number;
  }

  get findings(): number {
    return this.numbers[FINDINGS] as number;
  }

  private async emit(bytes: Uint8Array, waiter: Waiter): Promise<void> {
    const { target } = this;
    await (target instanceof Channel ? target.write(bytes, waiter) : writeAll(target, bytes, waiter));
    this.numbers[BYTES_WRITTEN] = this.bytesWritten + bytes.length;
  }

  async write(bytes: Uint8Array, waiter: Waiter, findings = 0): Promise<void> {
    if (bytes.length === 0) return;
    if (this.numbers[BOM] !== TOO_LATE) await this.writeStart(waiter);
    this.numbers[FINDINGS] = this.findings + findings;
    await (this.gzip?.write(bytes, (packed) => this.emit(packed, waiter), waiter) ?? this.emit(bytes, waiter));
  }

  oweBom(): void {
    if (this.numbers[BOM] === UNDECIDED) this.numbers[BOM] = OWED;
  }

  private async writeStart(waiter: Waiter): Promise<void> {
    const state = this.numbers[BOM];
    this.numbers[BOM] = TOO_LATE;
    if (state === OWED) await this.write(toUtf8(BYTE_ORDER_MARK), waiter);
  }

  /** Call it after the last turn. */
  async end(waiter: Waiter): Promise<void> {
    await this.writeStart(waiter);
    await this.gzip?.end((packed) => this.emit(packed, waiter), waiter);
  }
}
