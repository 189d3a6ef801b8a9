// Runs a text through a stream or a file through the shards, and gives all that a user could observe.

import { readFileSync } from 'node:fs';
import { runJob } from '../../src/bulk/run.ts';
import { charsets } from '../../src/charset/tables.ts';
import { ChunkStream } from '../../src/stream/chunks.ts';
import { OptionReader } from '../../src/job/option-reader.ts';
import { fullModule } from '../../src/kernel/full-module.ts';
import { wholeEngine } from '../../src/stream/whole-engine.ts';
import { JOBS } from '../../src/tasks/job-table.ts';
import { binaryOf } from './reference.js';

const plugins = wholeEngine({ charsets, module: fullModule });
const summary = ({ code, offset, line, message }) => ({ code, offset, line, count: /\d+(?= such)/.exec(message)?.[0] });

export function streamOutcome(kind, chunks, options, otherPlugins) {
  const warnings = [];
  const stream = new ChunkStream(
    JOBS[kind],
    { ...options, onWarning: (warning) => warnings.push(summary(warning)) },
    { ...plugins, ...otherPlugins },
  );
  let output = '';
  try {
    for (const chunk of chunks) for (const bytes of stream.write(chunk, false)) output += binaryOf(bytes);
    for (const bytes of stream.write(new Uint8Array(), true)) output += binaryOf(bytes);
  } catch (error) {
    if (error.offset === undefined) throw error;
    return { error: summary(error) };
  }
  return { output, warnings };
}

export function jobOf(kind, options) {
  return JOBS[kind].read(new OptionReader(options, JOBS[kind].options), 'text', plugins);
}

export const pooled = (shardBytes, workersOnly = true) => ({
  jobs: 3,
  tuning: { shardBytes, workersOnly, allThreads: true },
});

export async function runOnFile(job, input, settings) {
  const output = `${input}.out`;
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  await runJob({ job, plugins, sources: [{ path: input }], output, onWarning, ...settings });
  return { output: readFileSync(output), warnings };
}

export async function fileOutcome(job, input, settings) {
  try {
    const { output, warnings } = await runOnFile(job, input, settings);
    return { output: binaryOf(output), warnings: warnings.map(summary) };
  } catch (error) {
    if (error.offset === undefined) throw error;
    return { error: summary(error) };
  }
}
