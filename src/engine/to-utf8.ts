// Converts input that was saved in another encoding than UTF-8.

import type { Fault, Position } from '../errors/faults.js';
import { ByteList, fromLatin1, REPLACEMENT } from '../kernel/bytes.js';
import { type Kernel, sharedKernel } from '../kernel/kernel.js';
import { decoderOf, type StreamDecoder } from '../options/charsets.js';
import type { InputJob } from '../options/input.js';
import { optionName } from '../options/reader.js';
import type { Plugins } from './codec.js';

/** U+FFFD in the encodings that have it. Elsewhere, and beyond these, it means invalid input. */
const SAVED_REPLACEMENT: Record<string, string> = {
  'utf-16le': '\xfd\xff',
  'utf-16be': '\xff\xfd',
  gbk: '\x84\x31\xa4\x37',
  gb18030: '\x84\x31\xa4\x37',
};

/** Small enough that each string stays out of the heap's space for large objects. */
const STEP_BYTES = 32 * 1024;

export class ToUtf8 {
  private readonly decoder: StreamDecoder;
  private readonly kernel: Kernel;
  private readonly utf8 = new ByteList();
  /** The last bytes before this step: a U+FFFD may have begun in them. */
  private recent = '';
  /** The end of the text so far, until the first fault has been raised there. */
  private position: Position | undefined = { offset: 0, line: 1 };
  private lastByte = 0;

  constructor(
    private readonly encoding: string,
    private readonly job: InputJob,
    plugins: Plugins,
    private readonly raise: (fault: Fault) => void,
  ) {
    this.decoder = decoderOf(encoding, plugins.charsets);
    this.kernel = sharedKernel(plugins.module());
  }

  /** Each text lasts until the next is asked for. */
  *write(input: Uint8Array, last: boolean): Generator<Uint8Array, undefined> {
    let start = 0;
    do {
      const bytes = input.subarray(start, (start += STEP_BYTES));
      let text = this.decoder.decode(bytes, { stream: !last || start < input.length });
      const { position } = this;
      const invalid = position ? this.firstInvalid(text, bytes) : -1;
      if (position && invalid >= 0) {
        yield this.bytesOf(text.slice(0, invalid));
        const reason = `the input is not valid ${this.encoding}; check ${optionName(this.job.spelling, 'inputEncoding')}`;
        this.position = undefined;
        this.raise({ code: 'invalid-text', reason, ...position });
        text = text.slice(invalid);
      }
      yield this.bytesOf(text);
    } while (start < input.length);
  }

  private bytesOf(text: string): Uint8Array {
    this.utf8.length = 0;
    this.utf8.appendText(text);
    const { bytes } = this.utf8;
    if (this.position) {
      this.position.offset += bytes.length;
      this.position.line += this.kernel.survey(bytes, this.lastByte).lines;
      this.lastByte = bytes.at(-1) ?? this.lastByte;
    }
    return bytes;
  }

  private firstInvalid(text: string, bytes: Uint8Array): number {
    const saved = SAVED_REPLACEMENT[this.encoding];
    let index = text.indexOf(REPLACEMENT);
    if (saved === undefined) return index;
    let genuine = index < 0 ? 0 : (this.recent + fromLatin1(bytes)).split(saved).length - 1;
    for (; genuine > 0 && index >= 0; genuine--) index = text.indexOf(REPLACEMENT, index + 1);
    this.recent = (this.recent + fromLatin1(bytes.subarray(1 - saved.length))).slice(1 - saved.length);
    return index;
  }
}
