// Takes one file to an output of its own, on whichever thread has been given it.
import { UrlmillError } from '../../errors/errors.js';
import { UTF8 } from '../../options/charsets.js';
import { type Saved, sniff } from '../../streams/sniff.js';
import { packSetting } from '../compression/pack.js';
import { HEAD_BYTES, headOf } from '../input/head.js';
import { expectsText, skipWarning, sniffText } from '../input/not-text.js';
import type { Access } from '../output/access.js';
import { openReplacement, type Replacement } from '../output/replacement.js';
import type { InputStats, JobRequest } from '../request.js';
import { isChanged, runInputs, type RunOutcome, type RunRequest, warnOfEncoding } from '../run.js';
import { type Descriptor, writeAll } from '../system/descriptor.js';
import { aboutFile, cannot, errorFor, failureOf, inInput, ioError } from '../system/errors.js';
import { type Status, statusIfThere, statusOf } from '../system/status.js';
import { STOPPED, yieldingWaiter } from '../system/waiter.js';
import type { Pool } from '../threads/pool.js';
import type { ThreadContext } from '../threads/thread-context.js';
import { accessOfCopy, type CopyPlan, makeFolders } from './copy-access.js';
import { codeShortFile } from './short-file.js';
import type { FileReport, FileTask } from './task.js';

export type FileSetting = Pick<JobRequest, 'bom' | 'level'> &
  Pick<RunRequest, 'jobs' | 'signal' | 'onProgress' | 'tuning'>;

/** It fits the inbox of any thread. */
const SHORT_BYTES = 60 * 1024;

/** An output in another folder is a new file, which is open to no more people than its input, or the file before it. */
function prepareCopy({ output, hasAcl }: FileTask, input: Status, plan: CopyPlan): Access {
  const old = statusIfThere(output);
  if (old && old.kind !== 'file')
    throw cannot('write', output, 'EEXIST', 'it is there already, and is no regular file');
  if (!old) makeFolders(plan);
  return accessOfCopy({ ...input, mode: input.mode & (old?.mode ?? ~0) }, hasAcl, plan);
}

class FileWork {
  private readonly report: FileReport = { status: 'failed', warnings: [], bytesRead: 0, bytesWritten: 0 };
  private replacement: Replacement | undefined;
  private readonly waiter = yieldingWaiter(() => this.setting.signal?.throwIfAborted());
  private readonly onWarning = (warning: UrlmillError): void => void this.report.warnings.push(failureOf(warning));

  constructor(
    private readonly task: FileTask,
    private readonly setting: FileSetting,
    private readonly thread: ThreadContext,
  ) {}

  /** The head lasts until the thread's next work. */
  private lookAtInput(): { status: Status; head: Uint8Array; saved: Saved } {
    const { input } = this.task;
    const { job, kernel } = this.thread;
    try {
      const status = statusOf(input);
      // With a byte to spare, which shows that the file is whole.
      const room = kernel.inbox.subarray(0, status.size < SHORT_BYTES ? status.size + 1 : HEAD_BYTES);
      const head = headOf(input, room);
      return { status, head, saved: (expectsText(job) ? sniffText : sniff)(head, true, job) as Saved };
    } catch (error) {
      throw inInput(input, ioError(error, 'read', input));
    }
  }

  private openOutput(input: Status): Replacement {
    const { task, report } = this;
    const syncFolder = (folder: string): Promise<void> => Promise.resolve(void (report.folder = folder));
    try {
      const access = task.copyPlan && prepareCopy(task, input, task.copyPlan);
      return openReplacement(task.output, access ? undefined : input, this.waiter, { ...task, access, syncFolder });
    } catch (error) {
      throw ioError(error, 'write', task.output);
    }
  }

  /** Writes the temporary file. */
  async write(pool: Pool | undefined): Promise<RunOutcome> {
    const { task, setting, thread, onWarning } = this;
    const { job } = thread;
    await this.waiter.pause();
    const { status, head, saved } = this.lookAtInput();
    const { bom } = setting;
    const onInput = (stats: InputStats): void => void (this.report.stats = stats);
    const open = (): Descriptor & Replacement => ({
      name: task.output,
      ...(this.replacement ??= this.openOutput(status)),
    });
    if (head.length === status.size && saved.encoding === UTF8 && !saved.compression) {
      const write = (bytes: Uint8Array): Promise<void> => writeAll(open(), bytes, this.waiter);
      const writesUnchanged = !job.inPlace || setting.bom !== undefined;
      return codeShortFile(
        { name: task.input, bytes: head, saved, bom, onWarning, onInput, write, writesUnchanged },
        thread,
      );
    }
    const packing = saved.compression && packSetting(saved.compression, setting.level, job);
    const request: RunRequest = {
      ...setting,
      sources: [{ path: task.input }],
      output: open(),
      packing,
      onInput,
      needsText: () => true,
      onWarning,
    };
    return runInputs(request, thread, pool);
  }

  private async commit(outcome: RunOutcome): Promise<void> {
    const { report, onWarning } = this;
    const { inPlace = false } = this.thread.job;
    const hasChanged = isChanged(outcome, this.setting.bom);
    report.bytesRead = outcome.bytesRead;
    report.unseen = outcome.last?.unseen;
    if (hasChanged && this.task.refusal) throw errorFor(this.task.refusal);
    if (hasChanged || !inPlace) {
      await this.replacement?.commit(inPlace, onWarning);
      report.bytesWritten = outcome.bytesWritten;
      warnOfEncoding(outcome, this.task.input, onWarning);
    }
    report.status = hasChanged ? 'changed' : 'unchanged';
  }

  /** Gives the temporary file its name, or removes it. Only a stop, or a fault of the program, is thrown. */
  async finish(written: Promise<RunOutcome>): Promise<FileReport> {
    const { task, report } = this;
    try {
      await this.commit(await written);
    } catch (error) {
      if (!(error instanceof UrlmillError) || error.code === 'worker-failed') throw error;
      const skipped = skipWarning(task.input, error, this.thread.job);
      // Such an error, as of a level that the file's compression lacks, does not say which file it is about.
      const failure = error.file === undefined ? aboutFile(task.input, error.code, error.message) : error;
      Object.assign(report, { status: skipped ? 'skipped' : 'failed', failure: failureOf(skipped ?? failure) });
    } finally {
      this.replacement?.close();
    }
    return report;
  }
}

/** For each thread, the end of the last file that it was given. */
const queues = new WeakMap<ThreadContext, Promise<unknown>>();

/**
 * A thread codes one file at a time, and goes on to the next while the disk takes the one before. This settles once nothing
 * is left of the work. After a stop, the files that were not done have no report.
 */
export async function codeFiles(
  tasks: FileTask[],
  setting: FileSetting,
  thread: ThreadContext,
  pool?: Pool,
): Promise<(FileReport | undefined)[]> {
  const reports = tasks.map((task) => {
    const work = new FileWork(task, setting, thread);
    const written = (queues.get(thread) ?? Promise.resolve()).then(() => work.write(pool));
    queues.set(
      thread,
      written.catch(() => undefined),
    );
    return work.finish(written);
  });
  return (await Promise.allSettled(reports)).map((result) => {
    if (result.status === 'fulfilled') return result.value;
    if (result.reason === STOPPED) return undefined;
    throw result.reason;
  });
}
