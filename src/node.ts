/**
 * Files and Node.js streams, on the same engine as the commands.
 * @module
 */

import { isUtf8 } from 'node:buffer';
import type { Transform } from 'node:stream';
import { fileURLToPath } from 'node:url';
import type { Progress, Totals } from './bulk/progress.js';
import { MOST_JOBS } from './bulk/request.js';
import { runJob } from './bulk/run.js';
import { CodingTransform } from './bulk/transform.js';
import { charsets } from './charset/tables.js';
import { readPacking } from './compression/pack.js';
import { wrongArgument } from './errors/errors.js';
import type { Direction } from './job/job.js';
import { OptionReader } from './job/option-reader.js';
import type { StreamOptions } from './job/options.js';
import { CODING_OPTIONS, readCodingJob } from './job/read-coding.js';
import { fullModule } from './kernel/full-module.js';
import { recordsPlugin } from './records/record-codec.js';
import { ChunkStream } from './stream/chunks.js';

export type { Progress, Totals };

/** The options of `encodeFile` and `decodeFile`. */
export interface FileOptions extends StreamOptions {
  /** The most threads, the calling one included. Default the cores available. The output never depends on it. */
  jobs?: number | undefined;
  /** The level for an output named `.gz` (1 to 9, default 6) or `.zst` (1 to 22, default 3). */
  level?: number | undefined;
  /** Stops the job. The promise rejects with the signal's reason, and the output file stays as it was. */
  signal?: AbortSignal | undefined;
  /** Called about 20 times a second, and once at the end. */
  onProgress?: ((progress: Progress) => void) | undefined;
}

const plugins = { charsets, isUtf8, module: fullModule, records: recordsPlugin };

function pathOf(name: string, file: unknown): string {
  if (file instanceof URL && file.protocol === 'file:') return fileURLToPath(file);
  if (typeof file === 'string' && file !== '' && !file.includes('\0')) return file;
  throw wrongArgument(name, 'a path or a file: URL', file);
}

async function codeFile(
  kind: Direction,
  input: unknown,
  output: unknown,
  options: FileOptions | undefined,
): Promise<Totals> {
  const reader = new OptionReader(options, [
    ...CODING_OPTIONS,
    'bom',
    'jobs',
    'level',
    'signal',
    'onProgress',
    'onWarning',
  ]);
  const signal = options?.signal;
  if (signal !== undefined && !(signal instanceof AbortSignal)) reader.reject('signal', 'an AbortSignal');
  const job = readCodingJob(kind, reader, 'text', plugins);
  const paths = { input: pathOf('input', input), output: pathOf('output', output) };
  const { bytesRead, bytesWritten } = await runJob({
    job,
    plugins,
    sources: [{ path: paths.input }],
    output: paths.output,
    packing: readPacking(reader, paths.output, job.raw),
    jobs: reader.count('jobs', MOST_JOBS),
    bom: reader.boolean('bom'),
    signal,
    onProgress: reader.callback('onProgress'),
    onWarning: reader.callback('onWarning'),
  });
  return { bytesRead, bytesWritten };
}

/**
 * Encodes a file line by line, as `urlmill encode` does. The output is replaced only on success,
 * and may be the input.
 * @example await encodeFile('urls.txt', 'encoded.txt.gz', { set: 'component' })
 */
export function encodeFile(input: string | URL, output: string | URL, options?: FileOptions): Promise<Totals> {
  return codeFile('encode', input, output, options);
}

/** Decodes a file, as `urlmill decode` does. The output is replaced only on success, and may be the input. */
export function decodeFile(input: string | URL, output: string | URL, options?: FileOptions): Promise<Totals> {
  return codeFile('decode', input, output, options);
}

/** A Transform that encodes a text file's bytes line by line, as the command does, compressed ones included. */
export function encodeTransform(options?: StreamOptions): Transform {
  return new CodingTransform(new ChunkStream('encode', options, plugins));
}

/** A Transform that decodes a text file's bytes, as the command does, compressed ones included. */
export function decodeTransform(options?: StreamOptions): Transform {
  return new CodingTransform(new ChunkStream('decode', options, plugins));
}
