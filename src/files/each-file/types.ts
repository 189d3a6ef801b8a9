import type { UrlmillError } from '../../errors/errors.js';

export type FileStatus = 'changed' | 'unchanged' | 'skipped' | 'failed';

/** What became of one file. */
export interface FileResult {
  input: string;
  /** The file that has the result. There is none for a file that was skipped, or has failed. */
  output: string | undefined;
  status: FileStatus;
  /** Why it was skipped, or has failed. */
  error: UrlmillError | undefined;
}
