// Runs a text through a stream or a file through the shards, and gives all that a user could observe.

import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { runJob } from '../../src/files/one-output.ts';
import { charsets } from '../../src/coding/charsets/tables.ts';
import { ChunkStream, STREAM_OPTIONS } from '../../src/streams/chunk-stream.ts';
import { OptionReader } from '../../src/options/reader.ts';
import { fullModule } from '../../src/kernel/full-module.ts';
import { withRecordFormats } from '../../src/commands/encode-decode/records.ts';
import { commandNamed } from '../../src/commands/table.ts';
import { runFiles } from '../../src/node.ts';
import { scratch } from './process.js';
import { binaryOf } from './reference.js';

export const plugins = withRecordFormats({ charsets, module: fullModule });
const summary = ({ code, offset, line, message }) => ({ code, offset, line, count: /\d+(?= such)/.exec(message)?.[0] });

/** What was written before an error. How much of the faulty line is in it depends on where the input was cut. */
class EarlyOutput {
  constructor(text, { line = Infinity }) {
    this.text = text;
    // The faulty line may decode to line ends of its own.
    this.lines = Math.min(text.match(/\r\n?|\n/g)?.length ?? 0, line - 1);
  }
}

// All whole lines before the fault must be in both.
expect.addEqualityTesters([
  (a, b) =>
    a instanceof EarlyOutput && b instanceof EarlyOutput
      ? (a.text.startsWith(b.text) || b.text.startsWith(a.text)) && a.lines === b.lines
      : undefined,
]);

export function streamOutcome(kind, chunks, options, otherPlugins) {
  const warnings = [];
  const all = { ...options, onWarning: (warning) => warnings.push(summary(warning)) };
  const command = commandNamed(kind);
  const reader = new OptionReader(all, [...command.options, ...STREAM_OPTIONS]);
  const stream = new ChunkStream(command, reader, { ...plugins, ...otherPlugins });
  let output = '';
  try {
    for (const chunk of chunks) for (const bytes of stream.write(chunk, false)) output += binaryOf(bytes);
    for (const bytes of stream.write(new Uint8Array(), true)) output += binaryOf(bytes);
  } catch (error) {
    if (error.offset === undefined) throw error;
    return { before: new EarlyOutput(output, error), error: summary(error) };
  }
  return { output, warnings };
}

export function jobOf(kind, options) {
  const command = commandNamed(kind);
  return command.read(new OptionReader(options, command.options), 'text', plugins);
}

export const pooled = (shardBytes, workersOnly = true) => ({
  jobs: 3,
  tuning: { shardBytes, workersOnly, allThreads: true },
});

export async function runOnFile(job, input, settings) {
  const output = openSync(`${input}.out`, 'w');
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  await runJob({ job, plugins, sources: [{ path: input }], output, onWarning, ...settings }).finally(() =>
    closeSync(output),
  );
  return { output: readFileSync(`${input}.out`), warnings };
}

export async function fileOutcome(job, input, settings) {
  try {
    const { output, warnings } = await runOnFile(job, input, settings);
    return { output: binaryOf(output), warnings: warnings.map(summary) };
  } catch (error) {
    if (error.offset === undefined) throw error;
    return { before: new EarlyOutput(readFileSync(`${input}.out`, 'latin1'), error), error: summary(error) };
  }
}

/** Masks a document in small shards on workers and on one thread, and in 61 slices. */
export async function expectMaskedInParts(document, expected, [pooledBytes, aloneBytes]) {
  const input = join(scratch({ in: document }), 'in');
  const output = binaryOf(Buffer.from(expected));
  for (const settings of [pooled(pooledBytes), { jobs: 1, tuning: { shardBytes: aloneBytes } }])
    expect(await fileOutcome(jobOf('mask', {}), input, settings)).toEqual({ output, warnings: [] });
  let joined = '';
  for (let k = 1; k <= 61; k++) {
    await runFiles('mask', input, `${input}.${k}`, { slice: [k, 61] });
    joined += readFileSync(`${input}.${k}`, 'latin1');
  }
  expect(joined).toBe(output);
}
