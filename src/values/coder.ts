// The library's coders: a command with its options, ready for many values.

import type { Plugins } from '../engine/codec.js';
import type { Command, FastPaths } from '../engine/command.js';
import { ValueRunner } from '../engine/value.js';
import { locatedAt, UrlmillError, usageError, withinLimits, wrongArgument } from '../errors/errors.js';
import { copyOf, expectBytes } from '../kernel/bytes.js';
import { UTF8 } from '../options/charsets.js';
import { codeBatches, type Values } from './batches.js';
import { codeColumn } from './column.js';
import type { Column, ValueCoder } from './types.js';

function overlap(a: Uint8Array, b: Uint8Array): boolean {
  return a.buffer === b.buffer && a.byteOffset < b.byteOffset + b.length && b.byteOffset < a.byteOffset + a.length;
}

export function valueCoder(command: Command, options: unknown, plugins: Plugins): ValueCoder {
  if (command.needsRecords)
    throw usageError('filter, count and unique work on the records of a stream or a file, and have no coder; use get');
  const runner = new ValueRunner(command, options, plugins, ['onWarning']);
  const { strict, raw, inputEncoding = UTF8 } = runner.job;
  const { batch } = runner.forText;

  function runAndWarn(value: string | Uint8Array): string | Uint8Array {
    const result = runner.run(value);
    runner.tellWarnings();
    return result;
  }
  const run = runner.onWarning ? runAndWarn : runner.run.bind(runner);

  /** Runs one of many values. */
  function runAt<Result>(index: number, work: () => Result): Result {
    try {
      const result = work();
      runner.tellWarnings(index);
      return result;
    } catch (error) {
      throw locatedAt({ index }, error);
    }
  }

  function column(data: unknown, offsets: unknown): Column<unknown> {
    expectBytes('data', data);
    // A column is text, unless the job is raw.
    const way = raw ? runner.forBytes : runner.forText;
    const { batch, shortBytes }: FastPaths = inputEncoding === UTF8 ? way : {};
    const codeOne = (index: number, value: Uint8Array): Uint8Array =>
      shortBytes?.(value) ?? runAt(index, () => runner.runBytes(value, way));
    return withinLimits(() => codeColumn(batch, data, offsets, codeOne));
  }

  function many(strings: unknown): Values {
    if (!Array.isArray(strings)) throw wrongArgument('strings', 'an array of strings', strings);
    const texts = strings as Values;
    for (let index = 0; index < texts.length; index++) {
      if (typeof (texts[index] ?? '') !== 'string')
        throw locatedAt({ index }, wrongArgument(`strings[${index}]`, 'a string', texts[index]));
    }
    const codeOne = (index: number, text = texts[index]): Values[number] =>
      typeof text === 'string' ? runAt(index, () => runner.run(text)) : text;
    return batch ? codeBatches(batch, strict, texts, codeOne) : Array.from(texts, (_, index) => codeOne(index));
  }

  function into(source: Uint8Array, target: Uint8Array): number {
    expectBytes('source', source);
    expectBytes('target', target);
    let length = 0;
    runner.codeBytes(overlap(source, target) ? copyOf(source) : source, runner.forBytes, (output) => {
      if (length + output.length <= target.length) target.set(output, length);
      length += output.length;
    });
    runner.tellWarnings();
    if (length <= target.length) return length;
    throw new UrlmillError(
      'target-too-small',
      `target is too small: it must hold ${length} bytes, not ${target.length}`,
    );
  }

  return { run, many, into, column } as ValueCoder;
}
