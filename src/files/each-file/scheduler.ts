// Runs a job that writes a file for each input. Small files go whole to the threads, some at a time and side by side. A
// large one is sharded, on the same workers.
import { dirname, join } from 'node:path';
import { loadCommandOf } from '../../commands/load.js';
import type { FileCommand } from '../../engine/command.js';
import { UrlmillError } from '../../errors/errors.js';
import { packSetting } from '../compression/pack.js';
import { expectFields } from '../missing-fields.js';
import { refusalsFor } from '../output/refusals.js';
import { syncFolder } from '../output/replacement.js';
import { removeIfThere, temporaryName, untilExit } from '../output/temporary.js';
import type { Totals } from '../progress.js';
import type { EachFileRequest } from '../request.js';
import { failureOf, ioError } from '../system/errors.js';
import { finalPath, isLink } from '../system/paths.js';
import { admission } from '../system/waiter.js';
import { Claim } from '../threads/claim.js';
import { usableCores } from '../threads/cores.js';
import { Pool, type Worker } from '../threads/pool.js';
import { threadsForFiles, weightOf } from '../threads/sizes.js';
import { ThreadContext } from '../threads/thread-context.js';
import { AclCache, PATHS_AT_ONCE } from './acl-cache.js';
import type { CopyPlanner } from './copy-access.js';
import { codeFiles, type FileSetting } from './one-file.js';
import { planFiles } from './plan.js';
import type { PlannedFile } from './planned-file.js';
import { Results } from './results.js';
import { Stop } from './stop.js';
import type { FileReport, FileTask } from './task.js';
import type { FileResult } from './types.js';

const MIB = 1024 * 1024;
/** A file is sharded if it is larger than this, or is more than one thread's share of all. */
const LARGE_BYTES = 16 * MIB;
const BATCH_BYTES = 4 * MIB;
/** Each file of a batch holds a descriptor until it is on the disk. */
const MOST_OPEN = 96;
/** Each thread has two batches, so that coding overlaps fsync. */
const BATCHES_A_THREAD = 2;

/** Removes what a worker would leave if it were ended at its work. */
function removeTemporaries(tasks: FileTask[]): void {
  for (const { output, temporaryName } of tasks) {
    try {
      removeIfThere(join(dirname(finalPath(output)), temporaryName));
    } catch {
      // Its folder has not been made.
    }
  }
}

class FileScheduler {
  readonly results: Results;
  private readonly thread: ThreadContext;
  private readonly pool: Pool;
  private readonly acls = new AclCache();
  /** The files before this one have been asked for their ACLs. */
  private aclsUpTo = 0;
  private readonly stop = new Stop();
  private readonly refusalOf: ReturnType<typeof refusalsFor> | undefined;
  private readonly weights: number[];
  private readonly totalWeight: number;
  /** The first file that no thread has been given. */
  private next = 0;

  constructor(
    command: FileCommand,
    private readonly request: EachFileRequest,
    private readonly files: PlannedFile[],
    private readonly copies: CopyPlanner | undefined,
  ) {
    this.results = new Results(files, request);
    this.thread = new ThreadContext(command, request.job, request.plugins, request.jobs ?? usableCores());
    this.pool = new Pool(this.thread);
    this.refusalOf = request.job.inPlace ? refusalsFor(request.job) : undefined;
    this.weights = files.map(({ input, status }) => weightOf(input, status?.size ?? 0));
    this.totalWeight = this.weights.reduce((sum, weight) => sum + weight, 0);
  }

  private isLarge(index: number): boolean {
    const isLionsShare = (this.weights[index] ?? 0) > Math.max(BATCH_BYTES, this.totalWeight / this.thread.mostThreads);
    return isLionsShare || (this.files[index]?.status?.size ?? 0) > LARGE_BYTES;
  }

  private get hasSmall(): boolean {
    return this.next < this.files.length && !this.isLarge(this.next) && !this.stop.aborted;
  }

  /** For a file that is replaced, its folder's counts too, since the new file would inherit that. Indexes must come in order. */
  private hasAcl(index: number): boolean | undefined {
    const { acls, files, copies } = this;
    if (index >= this.aclsUpTo) {
      const next = files.slice(index, (this.aclsUpTo = index + PATHS_AT_ONCE)).filter(({ status }) => status);
      acls.load(next.flatMap(({ input }) => (copies ? input : [input, dirname(input)])));
    }
    const { input } = files[index] as PlannedFile;
    return copies || (acls.hasAcl(dirname(input)) === false && !isLink(input)) ? acls.hasAcl(input) : undefined;
  }

  /** The task for the next file, with its index. There is none for one that could not even be looked at. */
  private take(): [number, FileTask][] {
    const index = this.next++;
    const file = this.files[index] as PlannedFile;
    const { input, output, error } = file;
    if (!error) {
      const access = { hasAcl: this.hasAcl(index), copyPlan: this.copies?.planFor(file) };
      const refusal = file.status && this.refusalOf?.(input, file.status);
      return [
        [index, { input, output, temporaryName: temporaryName(), ...access, refusal: refusal && failureOf(refusal) }],
      ];
    }
    if (!(error instanceof UrlmillError)) throw error as Error;
    this.results.add(index, {
      status: 'failed',
      failure: failureOf(error),
      warnings: [],
      bytesRead: 0,
      bytesWritten: 0,
    });
    return [];
  }

  private takeBatch(): [number, FileTask][] {
    const most = MOST_OPEN / BATCHES_A_THREAD / this.pool.threads;
    const batch: [number, FileTask][] = [];
    for (let bytes = 0; this.hasSmall && batch.length < most && bytes < BATCH_BYTES; batch.push(...this.take()))
      bytes += this.files[this.next]?.status?.size ?? 0;
    return batch;
  }

  private async settle(
    batch: [number, FileTask][],
    code: (tasks: FileTask[]) => ReturnType<typeof codeFiles>,
  ): Promise<void> {
    const reports = await code(batch.map(([, task]) => task));
    for (const [i, [index]] of batch.entries()) if (reports[i]) this.results.add(index, reports[i]);
  }

  private get setting(): FileSetting {
    const { bom, level } = this.request;
    return { bom, level, signal: this.stop };
  }

  /** Nothing if the worker cannot help. */
  private async onWorker(worker: Worker, tasks: FileTask[]): Promise<(FileReport | undefined)[] | undefined> {
    const { bom, level } = this.request;
    const done = untilExit(() => removeTemporaries(tasks));
    try {
      return await worker.run('files', { tasks, bom, level, stop: this.stop.word }, new Claim());
    } catch (error) {
      removeTemporaries(tasks);
      throw error;
    } finally {
      done();
    }
  }

  /** Gives one batch after another to a worker, or to this thread. */
  private async deal(worker: Worker | undefined): Promise<void> {
    try {
      while (this.hasSmall)
        await this.settle(
          this.takeBatch(),
          async (tasks) =>
            (worker && (await this.onWorker(worker, tasks))) ?? codeFiles(tasks, this.setting, this.thread),
        );
    } catch (error) {
      this.stop.abort();
      throw error;
    }
  }

  /** Does the files up to the next large one. */
  private async codeSmall(): Promise<void> {
    const { tuning } = this.request;
    let weight = 0;
    for (let index = this.next; index < this.files.length && !this.isLarge(index); index++)
      weight += this.weights[index] as number;
    this.pool.growTo(
      Math.min(this.thread.mostThreads, tuning?.allThreads ? Infinity : threadsForFiles(this.thread.workload, weight)),
    );
    const threads = [...(tuning?.workersOnly ? [] : [undefined]), ...this.pool.workers];
    const lanes = Array.from({ length: BATCHES_A_THREAD }, () => threads.map((worker) => this.deal(worker)));
    for (const result of await Promise.allSettled(lanes.flat())) if (result.status === 'rejected') throw result.reason;
  }

  private codeLarge(): Promise<void> {
    const { jobs, tuning, onProgress } = this.request;
    const setting = {
      ...this.setting,
      jobs,
      ...(tuning && { tuning }),
      onProgress: onProgress && ((current: Totals) => this.results.tellProgress(current)),
    };
    return this.settle(this.take(), (tasks) => codeFiles(tasks, setting, this.thread, this.pool));
  }

  async run(): Promise<void> {
    const { signal } = this.request;
    const abort = (): void => this.stop.abort();
    signal?.addEventListener('abort', abort);
    try {
      while (this.next < this.files.length && !this.stop.aborted)
        await (this.hasSmall ? this.codeSmall() : this.codeLarge());
    } finally {
      signal?.removeEventListener('abort', abort);
      this.pool.close();
      for (const folder of this.results.folders)
        await syncFolder(folder).catch((error: unknown) => Promise.reject(ioError(error, 'write', folder) as Error));
    }
    this.thread.leave();
    signal?.throwIfAborted();
    this.results.tellProgress();
  }
}

export interface EachFileOutcome extends Totals {
  files: FileResult[];
}

export async function runEach(request: EachFileRequest): Promise<EachFileOutcome> {
  const { job, level, signal } = request;
  await admission();
  signal?.throwIfAborted();
  // Check the level early against zstd, which has the widest range.
  packSetting('zstd', level, job);
  const { files, copies } = planFiles(request);
  const own = { ...request, job: { ...job, hasOtherInputs: files.length > 1 || !!request.slice } };
  const scheduler = new FileScheduler(await loadCommandOf(job), own, files, copies);
  await scheduler.run();
  if (!request.slice) expectFields(scheduler.results.unseen);
  return { ...scheduler.results.totals, files: scheduler.results.told };
}
