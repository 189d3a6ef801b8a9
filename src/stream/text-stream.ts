// Codes a text file as people save it, a chunk at a time: sniff, convert, code.

import type { Codec } from '../codec/codec.js';
import { errorOf, type UrlmillError } from '../errors/errors.js';
import { type InputJob, UTF8 } from '../job/job.js';
import type { Plugins } from '../job/plugins.js';
import { isLineEnd } from '../kernel/boundaries.js';
import { ByteList } from '../kernel/bytes.js';
import type { Kernel } from '../kernel/kernel.js';
import { Feeder } from './feeder.js';
import { GZIP, sniff, unreadable } from './sniff.js';
import { ToUtf8 } from './to-utf8.js';
import { WarningLog } from './warnings.js';

export class TextStream {
  /** The text so far is not empty, and its last line has no end. */
  lineIsOpen = false;
  private readonly head = new ByteList();
  private readonly warnings: WarningLog | undefined;
  private readonly feeder: Feeder;
  private reader: Pick<Feeder, 'write'> | undefined;

  constructor(
    codec: Codec,
    kernel: Kernel,
    private readonly job: InputJob,
    private readonly plugins: Plugins,
    onWarning?: (warning: UrlmillError) => void,
  ) {
    this.warnings = onWarning && new WarningLog((fault) => onWarning(errorOf(fault)));
    this.feeder = new Feeder(codec, kernel, job, this.warnings);
  }

  /** Takes the input as UTF-8 whatever its first bytes are. */
  skipSniffing(): void {
    this.reader = this.readerFor(UTF8);
  }

  /** Each output lasts until the kernel's next call. */
  *write(chunk: Uint8Array, last: boolean): Generator<Uint8Array, undefined> {
    let bytes = chunk;
    if (!this.reader) {
      if (this.head.length > 0) this.head.append(chunk);
      const head = this.head.length > 0 ? this.head.bytes : chunk;
      const saved = sniff(head, last, this.job);
      if (!saved && head === chunk) this.head.append(chunk);
      if (!saved) return;
      this.reader = this.readerFor(saved.encoding);
      this.feeder.place.offset = saved.encoding === UTF8 ? saved.markLength : 0;
      bytes = head.subarray(saved.markLength);
    }
    yield* this.reader.write(bytes, last);
    if (!last) return;
    this.feeder.finish();
    this.warnings?.finish();
  }

  private readerFor(encoding: string): Pick<Feeder, 'write'> {
    if (encoding === GZIP)
      throw unreadable(
        'the input is gzip twice over, or gzip in a web stream; unpack it with gunzip or a DecompressionStream',
      );
    const utf8: Pick<Feeder, 'write' | 'reportHere'> = {
      write: (text, last) => {
        if (text.length > 0) this.lineIsOpen = !isLineEnd(text.at(-1));
        return this.feeder.write(text, last);
      },
      reportHere: (code, reason) => this.feeder.reportHere(code, reason),
    };
    return encoding === UTF8 ? utf8 : new ToUtf8(encoding, utf8, this.job, this.plugins);
  }
}
