// What a run is asked to do, and what it tells.

import type { JobKind } from '../codec/job-kind.js';
import type { Plugins } from '../codec/plugins.js';
import { type PackSetting, readCompression } from '../compression/pack.js';
import type { UrlmillError } from '../errors/errors.js';
import type { Source } from '../io/input.js';
import type { InputJob } from '../job/job.js';
import type { OptionReader } from '../job/option-reader.js';
import type { Progress, Totals } from './progress.js';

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
  /** Default standard output. */
  output: string | undefined;
  compression?: PackSetting | undefined;
  /** Whether the output starts with a byte-order mark. By default only a table that is replaced keeps its own. */
  bom?: boolean | undefined;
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
export const FILE_OPTIONS = ['bom', 'jobs', 'level'] as const;

/** Checks all options, and touches no file. */
export function readRequest(
  kind: JobKind,
  reader: OptionReader<string>,
  plugins: Plugins,
  sources: Source[],
  output: string | undefined,
): Request {
  const job = kind.read(reader, sources.some((source) => 'text' in source) ? 'value' : 'text', plugins);
  return {
    job,
    plugins,
    sources,
    output,
    compression: readCompression(reader, output, job.raw),
    bom: reader.boolean('bom'),
    jobs: reader.count('jobs', MOST_JOBS),
  };
}
