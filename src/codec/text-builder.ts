// Makes one long string from many outputs. Joining a string for each would have the garbage collector
// copy them all, more than once, so bytes are gathered outside its heap and converted at the end.

import { ByteList, fromLatin1, fromUtf8, nodeBufferOver } from './bytes.js';
import type { Kernel } from './kernel.js';

/** Fresh memory costs more than filling it, so the last builder's is used again until it is collected. */
let spare: WeakRef<ByteList> | undefined;

export class TextBuilder {
  private readonly pending = spare?.deref() ?? new ByteList();
  private text = '';
  /** What `pending` holds. Only Node.js has conversions that are faster than that from UTF-8. */
  private form: 'ascii' | 'utf16' | 'utf8';

  constructor(private readonly kernel: Kernel) {
    if (spare?.deref() !== this.pending) spare = new WeakRef(this.pending);
    this.pending.length = 0;
    this.form = nodeBufferOver(kernel.inbox) ? 'ascii' : 'utf8';
  }

  /** About how many code units there are so far. */
  get length(): number {
    return this.text.length + (this.form === 'utf16' ? this.pending.length / 2 : this.pending.length);
  }

  /** `bytes` are whole characters of UTF-8, or invalid. */
  add(bytes: Uint8Array): void {
    if (this.form === 'utf8' || (this.form === 'ascii' && this.kernel.isAscii(bytes)))
      return this.pending.append(bytes);
    const units = this.kernel.toUtf16(bytes);
    if (!units || this.form === 'ascii') this.finish();
    this.form = 'utf16';
    if (units) this.pending.append(units);
    else this.text += fromUtf8(bytes);
  }

  finish(): string {
    const { bytes } = this.pending;
    if (this.form === 'utf16') this.text += nodeBufferOver(bytes)?.toString('utf16le') ?? '';
    else this.text += this.form === 'ascii' ? fromLatin1(bytes) : fromUtf8(bytes);
    this.pending.length = 0;
    return this.text;
  }
}
