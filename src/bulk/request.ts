// What a run is asked to do, and what it tells.

import type { Plugins } from '../codec/plugins.js';
import type { PackSetting } from '../compression/pack.js';
import type { UrlmillError } from '../errors/errors.js';
import type { Source } from '../io/input.js';
import type { BulkJob } from '../threads/bulk-job.js';
import type { Progress, Totals } from './progress.js';

export const MOST_JOBS = 256;

/** Settings for tests, which need many shards and busy workers from little input. */
export interface Tuning {
  shardBytes?: number;
  /** All the threads of `jobs` start at once. */
  allThreads?: boolean;
  /** The main thread leaves all shards to the workers. */
  workersOnly?: boolean;
}

export interface Request {
  job: BulkJob;
  plugins: Plugins;
  sources: Source[];
  /** Default standard output. */
  output: string | undefined;
  packing?: PackSetting | undefined;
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
