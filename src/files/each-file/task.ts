// What passes between threads about a file that gets an output of its own.
import type { InputStats } from '../request.js';
import type { Layout } from '../../engine/codec.js';
import type { OneOfMany } from '../output/replacement.js';
import type { Totals } from '../progress.js';
import type { Failure } from '../system/errors.js';
import type { CopyPlan } from './copy-access.js';
import type { FileStatus } from './types.js';

/** One file's work, as plain data. */
export interface FileTask extends Pick<OneOfMany, 'temporaryName' | 'hasAcl'> {
  input: string;
  output: string;
  /** Why it may not be replaced, if it should change. */
  refusal: Failure | undefined;
  /** For an output in another folder. */
  copyPlan: CopyPlan | undefined;
}

/** What came of it, likewise. */
export interface FileReport extends Totals {
  status: FileStatus;
  warnings: Failure[];
  /** Why it has failed, or was skipped. */
  failure?: Failure;
  /** The chosen fields that none of its records has. */
  unseen?: Layout['unseen'];
  /** How it was read. */
  stats?: InputStats;
  /** The folder that has to be synced for it. */
  folder?: string;
}
