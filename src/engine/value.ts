// Runs a command on one value, a string or bytes, on the shared kernel. Every value of the library comes this way,
// unless a fast path takes it.

import { NO_ENDS } from '../../assembly/contract.js';
import { locatedAt, type UrlmillError, withinLimits, wrongArgument } from '../errors/errors.js';
import { errorOf, type Fault, WarningLog } from '../errors/faults.js';
import { ByteList, copyOf, isBytes, bufferClassOf, NO_DATA, nodeBufferOver, toUtf8 } from '../kernel/bytes.js';
import { type Kernel, sharedKernel } from '../kernel/kernel.js';
import { UTF8 } from '../options/charsets.js';
import { blankValue, type InputJob } from '../options/input.js';
import { OptionReader } from '../options/reader.js';
import type { Codec, Plugins } from './codec.js';
import { type Command, type FastPaths, STEP_UNITS } from './command.js';
import { Feeder } from './feeder.js';
import { startOfInput } from './place.js';
import { TextBuilder } from './text-builder.js';
import { ToUtf8 } from './to-utf8.js';

function loneSurrogate(text: string): UrlmillError {
  const before = text.slice(0, text.search(/\p{Surrogate}/u));
  const line = before.split(/\r\n?|\n/).length;
  const reason = 'the string has half of a surrogate pair, which UTF-8 cannot hold';
  return errorOf({ code: 'invalid-utf8', reason, offset: toUtf8(before).length, line });
}

const LONG_VALUE_BYTES = 16 * 1024 * 1024;

/** How values are coded into text, or into exact bytes. */
interface Way extends FastPaths {
  codec: Codec;
}

/** A value has no header of a table before its rows. */
const START = /* @__PURE__ */ startOfInput(0, { earlier: { separator: ',' } });

export class ValueRunner<Job extends InputJob = InputJob> {
  readonly job: Job;
  readonly kernel: Kernel;
  readonly forText: Way;
  readonly onWarning: ((warning: UrlmillError) => void) | undefined;
  /** It has a filter, which may leave a value out. */
  readonly selects: boolean;
  /** Whether it has left out the last value. */
  hasDropped = false;
  private exactWay: Way | undefined;
  /** The warnings of the value in hand. */
  private readonly untold: Fault[] = [];

  /** `more` has the names of the options that it takes beside the command's. */
  constructor(
    private readonly command: Command<Job>,
    options: unknown,
    private readonly plugins: Plugins,
    more: readonly 'onWarning'[] = [],
  ) {
    const reader = new OptionReader(options, [...command.options, ...more]);
    this.job = command.read(reader, 'value', plugins);
    this.onWarning = reader.callback('onWarning');
    this.selects = [this.job, ...(this.job.steps ?? [])].some(({ command }) => command === 'filter');
    this.kernel = sharedKernel(plugins.module());
    this.forText = this.wayOf(false);
  }

  private wayOf(isExact: boolean): Way {
    const { command, kernel, plugins } = this;
    const job = { ...this.job, isExact };
    // The fast paths of a strict job leave every value with a fault to the general way, which is the one that warns.
    const paths = this.selects
      ? {}
      : command.fastPaths(this.onWarning ? { ...job, strict: true } : job, kernel, plugins);
    return { ...paths, codec: command.codec(job, kernel, plugins) };
  }

  get forBytes(): Way {
    return (this.exactWay ??= this.wayOf(true));
  }

  /** Gives the warnings of the last value. The callback may use the kernel, so call this once the result is safe. */
  tellWarnings(index?: number): void {
    for (const warning of this.untold.splice(0).map(errorOf))
      this.onWarning?.(index === undefined ? warning : locatedAt({ index }, warning));
  }

  private newFeeder({ codec }: Way, job: InputJob): Feeder {
    this.untold.length = 0;
    const feeder = new Feeder(codec, this.kernel, job, this.onWarning && new WarningLog(undefined, this.untold));
    feeder.resume(START);
    return feeder;
  }

  /** Gives a string for a string, and new bytes of their kind for bytes. */
  run(value: string): string;
  run(value: Uint8Array): Uint8Array<ArrayBuffer>;
  run(value: string | Uint8Array): string | Uint8Array<ArrayBuffer>;
  run(value: unknown): string | Uint8Array {
    // A value that failed may have left warnings, which a fast path would pass on as its own.
    if (this.untold.length > 0) this.untold.length = 0;
    if (typeof value === 'string') return this.forText.short?.(value) ?? withinLimits(() => this.codeString(value));
    if (!isBytes(value)) throw wrongArgument('the value', 'a string or a Uint8Array', value);
    const short = (this.job.inputEncoding ?? UTF8) === UTF8 ? this.forBytes.shortBytes?.(value) : undefined;
    const Class = bufferClassOf(value);
    if (short) return Class?.from(short) ?? copyOf(short);
    const result = this.runBytes(value, this.forBytes);
    return (Class && nodeBufferOver(result, Class)) ?? result;
  }

  runBytes(value: Uint8Array, way: Way): Uint8Array<ArrayBuffer> {
    if (value.length > LONG_VALUE_BYTES && ['encode', 'decode'].includes(this.job.command) && !this.job.steps)
      return withinLimits(() => this.runLongBytes(value, way));
    const result = new ByteList();
    withinLimits(() => this.codeBytes(value, way, (output) => result.append(output)));
    const { bytes } = result;
    return bytes.length > 0 && bytes.length === bytes.buffer.byteLength
      ? (bytes as Uint8Array<ArrayBuffer>)
      : bytes.slice();
  }

  /** Coding twice, first for the length alone, takes less time and memory than a result that grows. */
  private runLongBytes(value: Uint8Array, way: Way): Uint8Array<ArrayBuffer> {
    let [length, at] = [0, 0];
    this.codeBytes(value, way, (output) => (length += output.length));
    const result = new Uint8Array(length);
    this.codeBytes(value, way, (output) => result.set(output, (at += output.length) - output.length));
    return result;
  }

  /** A command that writes rows takes an empty value for a blank line, and its last line end is left out. */
  private codeString(given: string): string {
    const { job, kernel } = this;
    const text = given || (job.output || this.selects ? blankValue(job) : '');
    if (job.strict && !text.isWellFormed()) throw loneSurrogate(text);
    // A string is text even under `raw`.
    const feeder = this.newFeeder(this.forText, job.raw ? { ...job, raw: false } : job);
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
    const output = result.finish();
    this.noteDropped(feeder, output.length);
    return job.output ? output.slice(0, -1) : given && output;
  }

  /** Gives the result to `take`, a part at a time. Each part lasts until `take` returns. */
  codeBytes(bytes: Uint8Array, way: Way, take: (output: Uint8Array) => void): void {
    if (bytes.length === 0 && (this.job.output || this.selects)) return take(toUtf8(this.run('')));
    if (!this.job.output) return this.feed(bytes, way, take);
    const rows = new ByteList();
    this.feed(bytes, way, (output) => rows.append(output));
    take(rows.bytes.subarray(0, -1));
  }

  /** An edit may leave nothing of a value that has passed. */
  private noteDropped({ place }: Feeder, length: number): void {
    const { output, ends } = this.job;
    this.hasDropped = this.selects && length === 0 && (!!output || ends !== NO_ENDS || !!place.state.isDropping);
  }

  private feed(bytes: Uint8Array, way: Way, give: (output: Uint8Array) => void): void {
    let length = 0;
    function take(output: Uint8Array): void {
      length += output.length;
      give(output);
    }
    const { job } = this;
    const { inputEncoding = UTF8 } = job;
    const feeder = this.newFeeder(way, job);
    if (inputEncoding !== UTF8) {
      const converter = new ToUtf8(inputEncoding, job, this.plugins, (fault) => feeder.raise(fault));
      for (const text of converter.write(bytes, true)) for (const output of feeder.write(text, false)) take(output);
    }
    for (const output of feeder.write(inputEncoding === UTF8 ? bytes : NO_DATA, true)) take(output);
    feeder.finish();
    this.noteDropped(feeder, length);
  }
}
