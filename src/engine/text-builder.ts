// Makes a long text from many outputs. A string for each would have the garbage collector copy them
// all, more than once, so bytes are gathered outside its heap and converted at the end.

import { ByteList, fromUtf8, nodeBufferOver } from '../kernel/bytes.js';
import type { Kernel } from '../kernel/kernel.js';
import { weakly } from '../kernel/weak.js';

/** Fresh memory costs more than filling it, so the last builder's is used again until it is collected. */
let spare: WeakRef<ByteList> | undefined;

export class TextBuilder {
  private readonly pending = spare?.deref() ?? new ByteList();
  private readonly parts: string[] = [];
  /** What `pending` holds. Only Node.js has conversions that are faster than that from UTF-8. */
  private form: 'latin1' | 'utf16le' | 'utf8';

  constructor(private readonly kernel: Kernel) {
    // A job may build another text meanwhile.
    spare = undefined;
    this.pending.length = 0;
    this.form = nodeBufferOver(kernel.inbox) ? 'latin1' : 'utf8';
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

  finish(): string {
    this.convertPending();
    spare = weakly(this.pending);
    return this.parts.join('');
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
    this.parts.push(!buffer || this.form === 'utf8' ? fromUtf8(bytes) : buffer.toString(this.form));
    this.pending.length = 0;
  }
}
