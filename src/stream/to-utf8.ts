// Feeds a feeder from input that was saved in another encoding than UTF-8.

import { Charset, REPLACEMENT } from '../charset/charset.js';
import type { InputJob } from '../job/job.js';
import { optionName } from '../job/option-reader.js';
import type { Plugins, StreamDecoder } from '../job/plugins.js';
import { ByteList, fromLatin1 } from '../kernel/bytes.js';
import type { Feeder } from './feeder.js';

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
  private readonly utf8 = new ByteList();
  /** The last bytes before this step: a U+FFFD may have begun in them. */
  private recent = '';

  constructor(
    private readonly encoding: string,
    private readonly feeder: Pick<Feeder, 'write' | 'reportHere'>,
    private readonly job: InputJob,
    plugins: Plugins,
  ) {
    this.decoder = new Charset(encoding, plugins.charsets).decoder();
  }

  *write(input: Uint8Array, last: boolean): Generator<Uint8Array, undefined> {
    let start = 0;
    do {
      const bytes = input.subarray(start, (start += STEP_BYTES));
      const final = last && start >= input.length;
      let text = this.decoder.decode(bytes, { stream: !final });
      const invalid = this.firstInvalid(text, bytes);
      if (invalid >= 0) {
        yield* this.writeText(text.slice(0, invalid), false);
        const option = optionName(this.job.spelling, 'inputEncoding');
        this.feeder.reportHere('invalid-text', `the input is not valid ${this.encoding}; check ${option}`);
        text = text.slice(invalid);
      }
      yield* this.writeText(text, final);
    } while (start < input.length);
  }

  private writeText(text: string, last: boolean): Iterable<Uint8Array> {
    this.utf8.length = 0;
    this.utf8.appendText(text);
    return this.feeder.write(this.utf8.bytes, last);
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
