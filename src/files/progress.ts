/** The bytes that a job has moved. Compressed data counts as it is on the disk. */
export interface Totals {
  bytesRead: number;
  bytesWritten: number;
}

/** How far a job has come. */
export interface Progress extends Totals {
  /** The input's size, where it is known: not for a pipe. */
  totalBytes: number | undefined;
}
