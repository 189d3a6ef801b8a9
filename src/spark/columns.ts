// Codes Arrow columns for urlmill_spark.py, which sends them to standard input and reads each result before the next.
//
//   | count of values | bytes of data | count + 1 offsets | data |      each number is 32 bits, little-endian

import { readSync, writeSync } from 'node:fs';
import { EXIT, type Invocation } from '../cli/terminal.js';
import { commandNamed } from '../commands/table.js';
import { loadPlugins } from '../files/threads/load-plugins.js';
import { fullModule } from '../kernel/full-module.js';
import { valueCoder } from '../values/coder.js';

/** Fills the array, unless the input ends first. */
function fill(target: ArrayBufferView, fd: number): boolean {
  const bytes = new Uint8Array(target.buffer);
  for (let done = 0, length; done < bytes.length; done += length)
    if ((length = readSync(fd, bytes, done, bytes.length - done, null)) === 0) return false;
  return true;
}

function send(part: Int32Array | Uint8Array, fd: number): void {
  for (let done = 0; done < part.byteLength;) done += writeSync(fd, part, done, part.byteLength - done);
}

export async function codeColumns({ args, stdin, stdout }: Invocation): Promise<number> {
  const [, name, json = '{}'] = args;
  const options = JSON.parse(json) as object;
  const coder = valueCoder(commandNamed(name), options, await loadPlugins(options, fullModule));
  for (const sizes = new Int32Array(2); fill(sizes, stdin);) {
    const [count = 0, dataBytes = 0] = sizes;
    const [offsets, data] = [new Int32Array(count + 1), new Uint8Array(dataBytes)];
    if (!fill(offsets, stdin) || !fill(data, stdin)) throw new Error('the column was cut short');
    const result = coder.column(data, offsets);
    for (const part of [Int32Array.of(count, result.data.length), result.offsets, result.data]) send(part, stdout);
  }
  return EXIT.success;
}
