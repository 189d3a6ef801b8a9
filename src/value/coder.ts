// Codes values, strings or bytes, on the shared kernel.

import type { Plugins } from '../codec/plugins.js';
import { codesShortValues } from '../codec/value-pass.js';
import { expectString, UrlmillError, withinLimits, wrongArgument } from '../errors/errors.js';
import { type CodingJob, UTF8 } from '../job/job.js';
import { ByteList, copyOf, expectBytes, isBytes, NO_DATA } from '../kernel/bytes.js';
import { sharedKernel } from '../kernel/kernel.js';
import { createCodec } from '../stream/create-codec.js';
import { Feeder } from '../stream/feeder.js';
import { ToUtf8 } from '../stream/to-utf8.js';
import { codeBatches } from './batches.js';
import { codeColumn, expectOffsets } from './column.js';
import { codeLong } from './long-strings.js';
import { shortWayFor } from './short-strings.js';
import type { Column, ValueCoder } from './value-coder.js';

function overlap(a: Uint8Array, b: Uint8Array): boolean {
  return a.buffer === b.buffer && a.byteOffset < b.byteOffset + b.length && b.byteOffset < a.byteOffset + a.length;
}

export function createValueCoder(job: CodingJob, plugins: Plugins): ValueCoder {
  const kernel = sharedKernel(plugins.module?.());
  const codec = createCodec(job, kernel, plugins);
  const codeShort = shortWayFor(job, kernel);
  const theLongWay = (text: string): string => withinLimits(() => codeLong(text, codec, kernel, job.strict));
  const codeString = (text: string): string => codeShort(text) ?? theLongWay(text);

  function runBytes(bytes: Uint8Array, take: (output: Uint8Array) => void): void {
    const feeder = new Feeder(codec, kernel, job);
    const { inputEncoding = UTF8 } = job;
    if (inputEncoding !== UTF8) {
      const converter = new ToUtf8(inputEncoding, job, plugins, (fault) => feeder.raise(fault));
      for (const text of converter.write(bytes, true)) for (const output of feeder.write(text, false)) take(output);
    }
    for (const output of feeder.write(inputEncoding === UTF8 ? bytes : NO_DATA, true)) take(output);
    feeder.finish();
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
    return withinLimits(() => codeColumn(job, kernel.module, data, offsets, codeBytes));
  }

  function many(strings: unknown): string[] {
    if (!Array.isArray(strings)) throw wrongArgument('strings', 'an array of strings', strings);
    for (let i = 0; i < strings.length; i++)
      if (typeof strings[i] !== 'string') expectString(`strings[${i}]`, strings[i]);
    const texts = strings as string[];
    return codesShortValues(job)
      ? codeBatches(job, kernel.module, texts, codeString)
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
