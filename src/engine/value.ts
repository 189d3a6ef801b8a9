// Runs a command on one value, a string or bytes, on the shared kernel. Every value of the library comes this way,
// unless a fast path takes it.

import { NOT_FOUND } from '../../assembly/contract.js';
import { locatedAt, type UrlmillError, withinLimits, wrongArgument } from '../errors/errors.js';
import { errorOf, type Fault, WarningLog } from '../errors/faults.js';
import { BYTE_ORDER_MARK, ByteList, isBytes, NO_DATA, toUtf8 } from '../kernel/bytes.js';
import { type Kernel, sharedKernel } from '../kernel/kernel.js';
import { UTF8 } from '../options/charsets.js';
import { blankValue, type InputJob, tellNotices } from '../options/input.js';
import { OptionReader } from '../options/reader.js';
import type { Codec, Plugins } from './codec.js';
import { type Batch, type BatchPath, type Command, type FastPaths, STEP_UNITS } from './command.js';
import { Feeder } from './feeder.js';
import { TextBuilder } from './text-builder.js';
import { ToUtf8 } from './to-utf8.js';

function loneSurrogate(text: string): UrlmillError {
  const before = text.slice(0, text.search(/\p{Surrogate}/u));
  const line = before.split(/\r\n?|\n/).length;
  const reason = 'the string has half of a surrogate pair, which UTF-8 cannot hold';
  return errorOf({ code: 'invalid-utf8', reason, offset: toUtf8(before).length, line });
}

/** No fast path looks for a byte-order mark after a line end, so they leave such a value to the feeder, which warns of it. */
function withoutJoinedBoms({ short, shortBytes, batch }: FastPaths, kernel: Kernel): FastPaths {
  function code(values: Batch): ReturnType<BatchPath['code']> {
    const { arena, dataAt, offsetsAt } = values;
    const endOf = (count: number): number => (arena.wordAt(offsetsAt + 4 * count) - arena.wordAt(offsetsAt)) | 0;
    const mark = arena.wasm.findJoinedBom((dataAt + arena.wordAt(offsetsAt)) | 0, values.bytes, NOT_FOUND);
    let count = mark === NOT_FOUND ? values.count : 0;
    while (count < values.count && endOf(count + 1) <= mark) count++;
    return count > 0 && batch ? batch.code({ ...values, count, bytes: endOf(count) }) : { at: 0, count: 0 };
  }
  return {
    short: short && ((text) => (text.includes(BYTE_ORDER_MARK) ? undefined : short(text))),
    shortBytes:
      shortBytes &&
      ((value) => (kernel.scan('findJoinedBom', value, NOT_FOUND) === NOT_FOUND ? shortBytes(value) : undefined)),
    batch: batch && { ...batch, code },
  };
}

export class ValueRunner<Job extends InputJob = InputJob> {
  readonly job: Job;
  readonly kernel: Kernel;
  readonly fastPaths: FastPaths;
  readonly onWarning: ((warning: UrlmillError) => void) | undefined;
  private readonly codec: Codec;
  /** The warnings of the value in hand. */
  private readonly untold: Fault[] = [];

  /** `more` has the names of the options that it takes beside the command's. */
  constructor(
    command: Command<Job>,
    options: unknown,
    private readonly plugins: Plugins,
    more: readonly 'onWarning'[] = [],
  ) {
    const reader = new OptionReader(options, [...command.options, ...more]);
    this.job = command.read(reader, 'value', plugins);
    this.onWarning = reader.callback('onWarning');
    this.kernel = sharedKernel(plugins.module());
    this.codec = command.codec(this.job, this.kernel, plugins);
    // The fast paths of a strict job leave every value with a fault to the general way, which is the one that warns.
    const paths = command.fastPaths(this.onWarning ? { ...this.job, strict: true } : this.job, this.kernel, plugins);
    this.fastPaths = this.onWarning ? withoutJoinedBoms(paths, this.kernel) : paths;
    tellNotices(this.job, this.onWarning);
  }

  /** Gives the warnings of the last value. The callback may use the kernel, so call this once the result is safe. */
  tellWarnings(index?: number): void {
    for (const warning of this.untold.splice(0).map(errorOf))
      this.onWarning?.(index === undefined ? warning : locatedAt({ index }, warning));
  }

  private newLog(): WarningLog | undefined {
    this.untold.length = 0;
    return this.onWarning && new WarningLog(undefined, this.untold);
  }

  /** Gives a string for a string, and new bytes for bytes. */
  run(value: string): string;
  run(value: Uint8Array): Uint8Array<ArrayBuffer>;
  run(value: string | Uint8Array): string | Uint8Array<ArrayBuffer>;
  run(value: unknown): string | Uint8Array {
    if (typeof value === 'string') return this.fastPaths.short?.(value) ?? withinLimits(() => this.codeString(value));
    if (!isBytes(value)) throw wrongArgument('the value', 'a string or a Uint8Array', value);
    const result = new ByteList();
    withinLimits(() => this.codeBytes(value, (output) => result.append(output)));
    const { bytes } = result;
    return bytes.length > 0 && bytes.length === bytes.buffer.byteLength ? bytes : bytes.slice();
  }

  /** A command that writes rows takes an empty value for a blank line, and its last line end is left out. */
  private codeString(given: string): string {
    const { job, kernel } = this;
    const text = given || (job.output ? blankValue(job) : '');
    if (job.strict && !text.isWellFormed()) throw loneSurrogate(text);
    // A string is text even under `raw`.
    const feeder = new Feeder(
      this.codec,
      kernel,
      { strict: job.strict, raw: false, output: job.output },
      this.newLog(),
    );
    const result = new TextBuilder(kernel);
    let start = 0;
    do {
      let end = start + STEP_UNITS;
      if (end < text.length && (text.codePointAt(end - 1) ?? 0) > 0xffff) end++;
      const step = text.slice(start, end);
      // A command that writes rows may put strings of its own into the inbox.
      const bytes = job.output ? toUtf8(step) : kernel.inbox.subarray(0, kernel.writeText(step));
      for (const output of feeder.write(bytes, end >= text.length)) result.add(output);
      start = end;
    } while (start < text.length);
    feeder.finish();
    return job.output ? result.finish().slice(0, -1) : result.finish();
  }

  /** Gives the result to `take`, a part at a time. Each part lasts until `take` returns. */
  codeBytes(bytes: Uint8Array, take: (output: Uint8Array) => void): void {
    if (!this.job.output) return this.feed(bytes, take);
    const rows = new ByteList();
    this.feed(bytes, (output) => rows.append(output));
    take(bytes.length > 0 ? rows.bytes.subarray(0, -1) : toUtf8(this.run('')));
  }

  private feed(bytes: Uint8Array, take: (output: Uint8Array) => void): void {
    const { job } = this;
    const { inputEncoding = UTF8 } = job;
    const feeder = new Feeder(this.codec, this.kernel, job, this.newLog());
    if (inputEncoding !== UTF8) {
      const converter = new ToUtf8(inputEncoding, job, this.plugins, (fault) => feeder.raise(fault));
      for (const text of converter.write(bytes, true)) for (const output of feeder.write(text, false)) take(output);
    }
    for (const output of feeder.write(inputEncoding === UTF8 ? bytes : NO_DATA, true)) take(output);
    feeder.finish();
  }
}
