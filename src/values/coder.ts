// The library's coders: a command with its options, ready for many values.

import type { Plugins } from '../engine/codec.js';
import type { Command, FastPaths } from '../engine/command.js';
import { ValueRunner } from '../engine/value.js';
import { locatedAt, UrlmillError, usageError, withinLimits, wrongArgument } from '../errors/errors.js';
import { copyOf, expectBytes, isBytes } from '../kernel/bytes.js';
import { UTF8 } from '../options/charsets.js';
import { codeBatches, type Values } from './batches.js';
import { codeAsColumn } from './byte-values.js';
import { codeColumn } from './column.js';
import type { Column, ValueCoder } from './types.js';

function overlap(a: Uint8Array, b: Uint8Array): boolean {
  return a.buffer === b.buffer && a.byteOffset < b.byteOffset + b.length && b.byteOffset < a.byteOffset + a.length;
}

type Value = string | Uint8Array | null | undefined;

/** More would not fit the offsets of one column. */
const MOST_COLUMN_BYTES = 2 ** 27;

export function valueCoder(command: Command, options: unknown, plugins: Plugins): ValueCoder {
  if (command.needsRecords)
    throw usageError('count and unique work on the records of a stream or a file, and have no coder; use get');
  const runner = new ValueRunner(command, options, plugins, ['onWarning']);
  const { strict, raw, inputEncoding = UTF8 } = runner.job;
  const { batch } = runner.forText;

  const isPlain = inputEncoding === UTF8;

  /** Its warnings are left to be told. */
  function codeOne(value: string | Uint8Array): Value {
    const result = runner.run(value);
    return runner.hasDropped ? null : result;
  }

  function run(value: string | Uint8Array): Value {
    const result = codeOne(value);
    if (runner.onWarning) runner.tellWarnings();
    return result;
  }

  function expectNoFilter(method: string): void {
    if (runner.selects) throw usageError(`${method} cannot leave a value out, as filter does; use run or many`);
  }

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

  function columnOf(data: unknown, offsets: unknown, isExact: boolean): Column<unknown> {
    expectNoFilter('column');
    expectBytes('data', data);
    const way = isExact ? runner.forBytes : runner.forText;
    const { batch, shortBytes }: FastPaths = isPlain ? way : {};
    const codeAlone = (index: number, value: Uint8Array): Uint8Array =>
      shortBytes?.(value) ?? runAt(index, () => runner.runBytes(value, way));
    return withinLimits(() => codeColumn(batch, data, offsets, codeAlone));
  }

  // A column is text, unless the job is raw.
  const column = (data: unknown, offsets: unknown): Column<unknown> => columnOf(data, offsets, raw);

  function many(given: unknown): readonly Value[] {
    if (!Array.isArray(given)) throw wrongArgument('values', 'an array of strings or Uint8Arrays', given);
    const values = given as Value[];
    let [strings, bytes] = [0, 0];
    for (let index = 0; index < values.length; index++) {
      const value: unknown = values[index];
      if (typeof value === 'string') strings++;
      else if (isBytes(value)) bytes += value.length + 1;
      else if (value !== null && value !== undefined)
        throw locatedAt({ index }, wrongArgument(`values[${index}]`, 'a string or a Uint8Array', value));
    }
    const codeAt = (index: number, value = values[index]): Value =>
      value === null || value === undefined ? value : runAt(index, () => codeOne(value));
    if (batch && bytes === 0) return codeBatches(batch, strict, values as Values, codeAt as (index: number) => string);
    if (batch && strings === 0 && bytes <= MOST_COLUMN_BYTES)
      return codeAsColumn(values as Uint8Array[], (data, offsets) => columnOf(data, offsets, true));
    return Array.from(values, (_, index) => codeAt(index));
  }

  function into(source: Uint8Array, target: Uint8Array): number {
    expectNoFilter('into');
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
