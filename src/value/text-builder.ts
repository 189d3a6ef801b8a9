// Makes a long text from many outputs. A string for each would have the garbage collector copy them
// all, more than once, so bytes are gathered outside its heap and converted at the end.

import { ByteList, fromUtf8, nodeBufferOver } from '../kernel/bytes.js';
import type { Kernel } from '../kernel/kernel.js';
import { weakly } from '../kernel/weak.js';

/** Node.js keeps a string of over a million characters outside the heap, where nothing has to copy it. */
export const OFF_HEAP_UNITS = 1024 * 1024;
/** V8 asks the system for fresh pages for each string of 128 KiB or more that is in its heap. */
const SMALL_STRING_BYTES = 120 * 1024;

/** Fresh memory costs more than filling it, so the last builder's is used again until it is collected. */
let spare: WeakRef<ByteList> | undefined;

export class TextBuilder {
  private readonly pending = spare?.deref() ?? new ByteList();
  private readonly parts: string[] = [];
  /** What `pending` holds. Only Node.js has conversions that are faster than that from UTF-8. */
  private form: 'latin1' | 'utf16le' | 'utf8';

  /** `inParts` is for a caller that has no need of one string. */
  constructor(
    private readonly kernel: Kernel,
    private readonly inParts: boolean,
  ) {
    if (spare?.deref() !== this.pending) spare = weakly(this.pending);
    this.pending.length = 0;
    // Growing by steps would touch twice as many fresh pages.
    if (inParts) this.pending.reserve(2 * OFF_HEAP_UNITS);
    this.form = nodeBufferOver(kernel.inbox) ? 'latin1' : 'utf8';
  }

  /** About how many code units there are so far. */
  get length(): number {
    return this.parts.reduce((units, part) => units + part.length, this.pendingUnits);
  }

  private get pendingUnits(): number {
    return this.form === 'utf16le' ? this.pending.length / 2 : this.pending.length;
  }

  /** `bytes` are whole characters of UTF-8, or invalid. */
  add(bytes: Uint8Array): void {
    if (this.form === 'utf8' || (this.form === 'latin1' && this.kernel.isAscii(bytes)))
      return this.pending.append(bytes);
    const units = this.kernel.toUtf16(bytes);
    if (units) {
      if (this.form === 'latin1') this.widen();
      this.pending.append(units);
    } else {
      this.convertPending();
      this.parts.push(fromUtf8(bytes));
    }
  }

  /** The text, in parts that may end anywhere. */
  finish(): string[] {
    this.convertPending();
    return this.parts;
  }

  /** From ASCII to UTF-16, in place. A string of each would be copied again when they are joined. */
  private widen(): void {
    const units = this.pending.length;
    this.pending.repeat(0, units);
    const { bytes } = this.pending;
    for (let i = units - 1; i > 0; i--) {
      bytes[2 * i] = bytes[i] as number;
      bytes[i] = 0;
    }
    this.form = 'utf16le';
  }

  private convertPending(): void {
    const { bytes } = this.pending;
    const buffer = nodeBufferOver(bytes);
    if (!buffer || this.form === 'utf8') this.parts.push(fromUtf8(bytes));
    else {
      const step = this.inParts && this.pendingUnits < OFF_HEAP_UNITS ? SMALL_STRING_BYTES : bytes.length;
      for (let at = 0; at < bytes.length; at += step) this.parts.push(buffer.toString(this.form, at, at + step));
    }
    this.pending.length = 0;
  }
}
