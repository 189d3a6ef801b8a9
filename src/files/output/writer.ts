// Writes the output of a run, on whichever thread has the turn.

import type { RecordCounts } from '../../engine/codec.js';
import { BYTE_ORDER_MARK, toUtf8 } from '../../kernel/bytes.js';
import type { GzipPacker } from '../gzip/packer.js';
import { fs, getSystemErrorMap } from '../system/built-ins.js';
import { Channel } from '../system/channel.js';
import { type Descriptor, writeAll } from '../system/descriptor.js';
import { ioError } from '../system/errors.js';
import type { Waiter } from '../system/waiter.js';

// Numbers in shared memory, which may pass 2^32.
const BYTES_WRITTEN = 0;
const FINDINGS = 1;
const BOM = 2;
/** The system's number for why a write after the turn has failed. */
const ERRNO = 3;
const RECORDS_READ = 4;
const RECORDS_KEPT = 5;
const NUMBERS = 8;

// The byte-order mark waits for the first bytes of output, so that a run that is refused writes nothing.
const UNDECIDED = 0;
const OWED = 1;
const TOO_LATE = 2;

/** With `isByPosition`, it is a new file that nothing else writes to. */
type Target = Descriptor & { isByPosition: boolean };

/** It does not throw: a failure is raised at a later turn, or at the end. */
export type LateWrite = () => void;

/** Another thread makes its writer from this. */
export interface WriterSetting {
  /** A descriptor, or the memory of a channel that the main thread drains. */
  target: Target | SharedArrayBuffer;
  numbers: Float64Array;
}

export class OutputWriter {
  readonly setting: WriterSetting;
  private readonly target: Target | Channel;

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

  /** Those of the current input. */
  get records(): RecordCounts {
    return { read: this.numbers[RECORDS_READ] as number, kept: this.numbers[RECORDS_KEPT] as number };
  }

  set records({ read, kept }: RecordCounts) {
    this.numbers.set([read, kept], RECORDS_READ);
  }

  addRecords({ read, kept }: RecordCounts): void {
    if (read > 0) this.records = { read: this.records.read + read, kept: this.records.kept + kept };
  }

  private async emit(bytes: Uint8Array, waiter: Waiter): Promise<void> {
    const { target } = this;
    if (target instanceof Channel) await target.write(bytes, waiter);
    else if (!target.isByPosition) await writeAll(target, bytes, waiter);
    else this.writeAt(this.bytesWritten, target, bytes);
    this.expectWritten();
    this.numbers[BYTES_WRITTEN] = this.bytesWritten + bytes.length;
  }

  private writeAt(at: number, { fd }: Descriptor, bytes: Uint8Array): void {
    try {
      for (let done = 0; done < bytes.length;) done += fs.writeSync(fd, bytes, done, bytes.length - done, at + done);
    } catch (error) {
      this.numbers[ERRNO] = (error as NodeJS.ErrnoException).errno ?? NaN;
    }
  }

  private expectWritten(): void {
    const errno = this.numbers[ERRNO] as number;
    if (errno === 0) return;
    const [code = 'EIO'] = getSystemErrorMap().get(errno) ?? [];
    throw ioError({ errno, code }, 'write', (this.target as Target).name);
  }

  /** In place of `write`: keeps the bytes' place in the file. Nothing if they can only be written in turn. */
  reserve(bytes: Uint8Array): LateWrite | undefined {
    const { target, bytesWritten } = this;
    if (target instanceof Channel || !target.isByPosition || this.gzip || this.numbers[BOM] !== TOO_LATE)
      return undefined;
    this.expectWritten();
    this.numbers[BYTES_WRITTEN] = bytesWritten + bytes.length;
    return () => this.writeAt(bytesWritten, target, bytes);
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

  /** Call it once no other thread writes. */
  async end(waiter: Waiter): Promise<void> {
    this.expectWritten();
    await this.writeStart(waiter);
    await this.gzip?.end((packed) => this.emit(packed, waiter), waiter);
  }
}
