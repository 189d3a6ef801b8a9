// Gives a text file as people save it as UTF-8, a chunk at a time: sniff, drop the mark, convert.

import type { Plugins } from '../codec/plugins.js';
import type { Fault } from '../errors/errors.js';
import { type InputJob, UTF8 } from '../job/job.js';
import { ByteList } from '../kernel/bytes.js';
import { type Saved, sniff, unreadable } from './sniff.js';
import { ToUtf8 } from './to-utf8.js';

export class SavedText {
  /** The offset at which the text starts. It is known once the first text has been given. */
  start = 0;
  private readonly head = new ByteList();
  private convert: ((bytes: Uint8Array, last: boolean) => Iterable<Uint8Array>) | undefined;

  /** `raise` gets the first place at which the input is not valid in its encoding. */
  constructor(
    private readonly job: InputJob,
    private readonly plugins: Plugins,
    private readonly raise: (fault: Fault) => void,
  ) {}

  get hasStarted(): boolean {
    return this.convert !== undefined;
  }

  /** Each text lasts until the next is asked for. */
  write(chunk: Uint8Array, last: boolean): Iterable<Uint8Array> {
    if (this.convert) return this.convert(chunk, last);
    if (this.head.length > 0) this.head.append(chunk);
    const head = this.head.length > 0 ? this.head.bytes : chunk;
    const saved = sniff(head, last, this.job);
    if (!saved && head === chunk) this.head.append(chunk);
    if (!saved) return [];
    this.convert = this.converterFor(saved);
    return this.convert(head.subarray(saved.markLength), last);
  }

  private converterFor({ compression, encoding, markLength }: Saved): NonNullable<SavedText['convert']> {
    if (compression) {
      const remedy = compression === 'gzip' ? 'with gunzip or a DecompressionStream' : `with ${compression} -d`;
      throw unreadable(
        `the input is ${compression} twice over, within another compression, or in a web stream; unpack it ${remedy}`,
      );
    }
    if (encoding === UTF8) {
      this.start = markLength;
      return (bytes) => [bytes];
    }
    const converter = new ToUtf8(encoding, this.job, this.plugins, this.raise);
    return (bytes, last) => converter.write(bytes, last);
  }
}
