import type { Status } from '../system/status.js';

export interface PlannedFile {
  input: string;
  output: string;
  /** It is missing where `error` says why the file cannot be read. */
  status?: Pick<Status, 'id' | 'size' | 'links'>;
  error?: unknown;
}
