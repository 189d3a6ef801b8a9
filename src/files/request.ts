// What a run is asked to do, and what it tells.

import type { Plugins } from '../engine/codec.js';
import type { Command } from '../engine/command.js';
import type { UrlmillError } from '../errors/errors.js';
import type { InputJob } from '../options/input.js';
import type { OptionReader } from '../options/reader.js';
import type { Compression } from '../streams/sniff.js';
import { compressionNamed } from './compression/pack.js';
import type { Source } from './input/source.js';
import type { Progress, Totals } from './progress.js';
import { readSlice, type Slice } from './slices/shares.js';

const MOST_JOBS = 256;

/** Settings for tests, which need many shards and busy workers from little input. */
export interface Tuning {
  shardBytes?: number;
  /** All the threads of `jobs` start at once. */
  allThreads?: boolean;
  /** The main thread leaves all shards to the workers. */
  workersOnly?: boolean;
}

export interface Request {
  job: InputJob;
  plugins: Plugins;
  sources: Source[];
  /** A path, or the descriptor of standard output. */
  output: string | number;
  /** As the output's name asks. Where that does not tell, an input that is replaced keeps its own. */
  compression?: Compression | undefined;
  /** It is checked once the compression is known. */
  level?: unknown;
  /** Whether the output starts with a byte-order mark. By default only a table that is replaced keeps its own. */
  bom?: boolean | undefined;
  slice?: Slice | undefined;
  /** The most threads, the calling one included. */
  jobs?: number | undefined;
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
  onWarning?: ((warning: UrlmillError) => void) | undefined;
  tuning?: Tuning;
}

export interface Outcome extends Totals {
  /** For a job that lists them. */
  findings?: number;
}

/** Those that `readRequest` reads beside the command's own. */
export const FILE_OPTIONS = ['bom', 'jobs', 'level', 'slice'] as const;

/** Checks all options, and touches no file. */
export function readRequest(
  command: Command,
  reader: OptionReader<string>,
  plugins: Plugins,
  sources: Source[],
  output: Request['output'],
): Request {
  const job = command.read(reader, sources.some((source) => 'text' in source) ? 'value' : 'text', plugins);
  return {
    job,
    plugins,
    sources,
    output,
    compression: compressionNamed(String(output), job.raw),
    level: reader.get('level'),
    bom: reader.boolean('bom'),
    slice: readSlice(reader),
    jobs: reader.count('jobs', MOST_JOBS),
  };
}
