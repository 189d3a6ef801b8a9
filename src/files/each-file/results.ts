// Gathers the reports of a job's files, which come in any order, and tells them in the order of the files.
import { PROGRESS_MS } from '../monitor.js';
import type { Totals } from '../progress.js';
import type { EachFileRequest } from '../request.js';
import { errorFor } from '../system/errors.js';
import { now } from '../system/waiter.js';
import type { PlannedFile } from './planned-file.js';
import type { FileReport } from './task.js';
import type { FileResult } from './types.js';

export class Results {
  readonly told: FileResult[] = [];
  readonly totals: Totals = { bytesRead: 0, bytesWritten: 0 };
  /** Those in which a file has been replaced. */
  readonly folders = new Set<string>();
  readonly unseen: FileReport['unseen'][] = [];
  private readonly untold = new Map<number, FileReport>();
  private readonly totalBytes: number;
  /** A file that is skipped counts as read, so that the bar ends full. */
  private doneBytes = 0;
  private progressAt = -Infinity;

  constructor(
    private readonly files: PlannedFile[],
    private readonly request: EachFileRequest,
  ) {
    this.totalBytes = files.reduce((sum, { status }) => sum + (status?.size ?? 0), 0);
  }

  add(index: number, report: FileReport): void {
    this.untold.set(index, report);
    this.unseen.push(report.unseen);
    this.totals.bytesRead += report.bytesRead;
    this.totals.bytesWritten += report.bytesWritten;
    this.doneBytes += this.files[index]?.status?.size ?? 0;
    if (report.folder !== undefined) this.folders.add(report.folder);
    while (this.untold.has(this.told.length)) this.tellNext();
    if (now() - this.progressAt >= PROGRESS_MS) this.tellProgress();
  }

  private tellNext(): void {
    const index = this.told.length;
    const { status, warnings, failure, stats } = this.untold.get(index) as FileReport;
    const { input, output } = this.files[index] as PlannedFile;
    const error = failure && errorFor(failure);
    this.untold.delete(index);
    this.told.push({ input, output: error ? undefined : output, status, error });
    if (stats) this.request.onInput?.(stats);
    for (const warning of warnings) this.request.onWarning?.(errorFor(warning));
    if (error) (status === 'skipped' ? this.request.onWarning : this.request.onFailure)?.(error);
  }

  /** `current` is how far the file in hand has come. */
  tellProgress(current: Totals = { bytesRead: 0, bytesWritten: 0 }): void {
    this.progressAt = now();
    this.request.onProgress?.({
      bytesRead: this.doneBytes + current.bytesRead,
      bytesWritten: this.totals.bytesWritten + current.bytesWritten,
      totalBytes: this.totalBytes || undefined,
    });
  }
}
