// Text on its way to the kernel's encoder, in which ready-made escapes are marked to be copied.

import { INSIDE, OUTSIDE } from '../../../assembly/coding/contract.js';
import { ByteList } from '../../kernel/bytes.js';
import type { CodingJob } from '../job.js';

export class MarkedText {
  readonly text = new ByteList();
  readonly marks = new ByteList();
  /** A `%` as it stands after all rounds. */
  private readonly percent: string;

  constructor(private readonly job: CodingJob) {
    this.percent = `%${'25'.repeat(job.rounds - 1)}`;
  }

  append(bytes: Uint8Array, mark: number): void {
    this.text.append(bytes);
    this.marks.repeat(mark, bytes.length);
  }

  /** Adds ASCII that is not to be encoded again. */
  appendVerbatim(ascii: string): void {
    for (let i = 0; i < ascii.length; i++) {
      this.text.push(ascii.charCodeAt(i));
      this.marks.push(OUTSIDE);
    }
  }

  appendEscape(prefix: '' | 'u', value: number): void {
    const digits = value.toString(16).padStart(prefix === 'u' ? 4 : 2, '0');
    this.appendVerbatim(this.percent + prefix + (this.job.lower ? digits : digits.toUpperCase()));
  }

  /** Adds bytes that are escaped whatever the set keeps. */
  appendEscaped(bytes: Uint8Array): void {
    for (const byte of bytes) {
      // No set keeps a byte beyond ASCII, and the kernel is quicker to escape it.
      if (byte < 0x80) this.appendEscape('', byte);
      else this.push(byte);
    }
  }

  private push(byte: number): void {
    this.text.push(byte);
    this.marks.push(INSIDE);
  }

  /** Adds text as JavaScript's `escape` takes it. */
  appendUnits(text: string): void {
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      if (unit > 0xff) this.appendEscape('u', unit);
      else this.push(unit);
    }
  }

  clear(): void {
    this.text.length = this.marks.length = 0;
  }
}
