// The library's coders: a command with its options, ready for many values.

import type { Plugins } from '../coding/codec.js';
import type { Command } from '../commands/command.js';
import { ValueRunner } from '../commands/value.js';
import { expectString, UrlmillError, withinLimits, wrongArgument } from '../errors/errors.js';
import { copyOf, expectBytes } from '../kernel/bytes.js';
import { UTF8 } from '../options/charsets.js';
import { codeBatches } from './batches.js';
import { codeColumn, expectOffsets } from './column.js';
import type { Column, ValueCoder } from './types.js';

function overlap(a: Uint8Array, b: Uint8Array): boolean {
  return a.buffer === b.buffer && a.byteOffset < b.byteOffset + b.length && b.byteOffset < a.byteOffset + a.length;
}

export function valueCoder(command: Command, options: unknown, plugins: Plugins): ValueCoder {
  const runner = new ValueRunner(command, options, plugins);
  const { strict, inputEncoding = UTF8 } = runner.job;
  const { module } = runner.kernel;
  const { batch } = runner.fastPaths;
  const run = runner.run.bind(runner);

  function column(data: Uint8Array, offsets: Int32Array): Column {
    expectBytes('data', data);
    expectOffsets(offsets, data);
    return withinLimits(() => codeColumn(inputEncoding === UTF8 ? batch : undefined, module, data, offsets, run));
  }

  function many(strings: unknown): string[] {
    if (!Array.isArray(strings)) throw wrongArgument('strings', 'an array of strings', strings);
    for (let i = 0; i < strings.length; i++)
      if (typeof strings[i] !== 'string') expectString(`strings[${i}]`, strings[i]);
    const texts = strings as string[];
    return batch ? codeBatches(batch, strict, module, texts, run) : texts.map((text) => run(text));
  }

  function into(source: Uint8Array, target: Uint8Array): number {
    expectBytes('source', source);
    expectBytes('target', target);
    let length = 0;
    runner.codeBytes(overlap(source, target) ? copyOf(source) : source, (output) => {
      if (length + output.length <= target.length) target.set(output, length);
      length += output.length;
    });
    if (length <= target.length) return length;
    throw new UrlmillError(
      'target-too-small',
      `target is too small: it must hold ${length} bytes, not ${target.length}`,
    );
  }

  return { run, many, into, column };
}
