// Codes values, strings or bytes, on the shared kernel.

import type { JobKind } from '../codec/job-kind.js';
import type { Plugins } from '../codec/plugins.js';
import { expectString, UrlmillError, withinLimits, wrongArgument } from '../errors/errors.js';
import { blankValue, type InputJob, UTF8 } from '../job/job.js';
import { OptionReader } from '../job/option-reader.js';
import type { Options } from '../job/options.js';
import { ByteList, copyOf, expectBytes, isBytes, NO_DATA, toUtf8 } from '../kernel/bytes.js';
import { sharedKernel } from '../kernel/kernel.js';
import { Feeder } from '../stream/feeder.js';
import { ToUtf8 } from '../stream/to-utf8.js';
import { codeBatches } from './batches.js';
import { codeColumn, expectOffsets } from './column.js';
import { codeLong } from './long-strings.js';
import { remembering } from './recent.js';
import type { Column, ValueCoder } from './value-coder.js';

function overlap(a: Uint8Array, b: Uint8Array): boolean {
  return a.buffer === b.buffer && a.byteOffset < b.byteOffset + b.length && b.byteOffset < a.byteOffset + a.length;
}

export function valueJob<Job extends InputJob>(kind: JobKind<Job>, options: unknown, plugins: Plugins): Job {
  return kind.read(new OptionReader(options, kind.options), 'value', plugins);
}

export function valueCoder(kind: JobKind, options: unknown, plugins: Plugins): ValueCoder {
  const job = valueJob(kind, options, plugins);
  const kernel = sharedKernel(plugins.module());
  const codec = kind.codec(job, kernel, plugins);
  const { short, batch } = kind.valueWays(job, codec, kernel, plugins);
  const { inputEncoding = UTF8 } = job;
  // A job that writes rows gives them without the last line end, and takes an empty value for a blank line.
  const { endsLines } = codec;
  function theLongWay(text: string): string {
    const result = withinLimits(() => codeLong(text || (endsLines ? blankValue(job) : ''), codec, kernel, job.strict));
    return endsLines ? result.slice(0, -1) : result;
  }
  const codeString = (text: string): string => short?.(text) ?? theLongWay(text);

  function feed(bytes: Uint8Array, take: (output: Uint8Array) => void): void {
    const feeder = new Feeder(codec, kernel, job);
    if (inputEncoding !== UTF8) {
      const converter = new ToUtf8(inputEncoding, job, plugins, (fault) => feeder.raise(fault));
      for (const text of converter.write(bytes, true)) for (const output of feeder.write(text, false)) take(output);
    }
    for (const output of feeder.write(inputEncoding === UTF8 ? bytes : NO_DATA, true)) take(output);
    feeder.finish();
  }

  function runBytes(bytes: Uint8Array, take: (output: Uint8Array) => void): void {
    if (!endsLines) return feed(bytes, take);
    const rows = new ByteList();
    feed(bytes, (output) => rows.append(output));
    take(bytes.length > 0 ? rows.bytes.subarray(0, -1) : toUtf8(theLongWay('')));
  }

  function codeBytes(value: Uint8Array): Uint8Array<ArrayBuffer> {
    const result = new ByteList();
    withinLimits(() => runBytes(value, (output) => result.append(output)));
    const { bytes } = result;
    return bytes.length > 0 && bytes.length === bytes.buffer.byteLength
      ? (bytes as Uint8Array<ArrayBuffer>)
      : bytes.slice();
  }

  function run(value: unknown): string | Uint8Array {
    if (typeof value === 'string') return codeString(value);
    if (!isBytes(value)) throw wrongArgument('the value', 'a string or a Uint8Array', value);
    return codeBytes(value);
  }

  function column(data: Uint8Array, offsets: Int32Array): Column {
    expectBytes('data', data);
    expectOffsets(offsets, data);
    return withinLimits(() =>
      codeColumn(inputEncoding === UTF8 ? batch : undefined, kernel.module, data, offsets, codeBytes),
    );
  }

  function many(strings: unknown): string[] {
    if (!Array.isArray(strings)) throw wrongArgument('strings', 'an array of strings', strings);
    for (let i = 0; i < strings.length; i++)
      if (typeof strings[i] !== 'string') expectString(`strings[${i}]`, strings[i]);
    const texts = strings as string[];
    return batch
      ? codeBatches(batch, job.strict, kernel.module, texts, codeString)
      : texts.map((text) => codeString(text));
  }

  function into(source: Uint8Array, target: Uint8Array): number {
    expectBytes('source', source);
    expectBytes('target', target);
    let length = 0;
    runBytes(overlap(source, target) ? copyOf(source) : source, (output) => {
      if (length + output.length <= target.length) target.set(output, length);
      length += output.length;
    });
    if (length <= target.length) return length;
    throw new UrlmillError(
      'target-too-small',
      `target is too small: it must hold ${length} bytes, not ${target.length}`,
    );
  }

  return { run: run as ValueCoder['run'], many, into, column };
}

export function recentCoders(kind: JobKind, plugins: Plugins): (options: Options | undefined) => ValueCoder {
  const coderFor = remembering((options: Options) => valueCoder(kind, options, plugins));
  let plain: ValueCoder | undefined;
  return (options) => (options === undefined ? (plain ??= valueCoder(kind, undefined, plugins)) : coderFor(options));
}
