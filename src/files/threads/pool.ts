// The workers of one job. It has them from one input and one output to the next, and gives them a task for each.

import { closeSync, openSync } from 'node:fs';
import { UrlmillError } from '../../errors/errors.js';
import { visible } from '../../errors/quote.js';
import { fileStatus, statusOf } from '../system/status.js';
import { Claim } from './claim.js';
import { freeAddressSpace, usableCores } from './cores.js';
import { EXITED, type Lease, leases, runOn, startFirstWorker, workerFile } from './piscina.js';
import { SECOND_THREAD_BYTES } from './sizes.js';
import type { Message, Setup, Tasks } from './tasks.js';
import { ThreadContext } from './thread-context.js';

/** What V8, the C library and the kernels reserve for a worker. V8 ends the whole process if it cannot have its part. */
const WORKER_ADDRESS_BYTES = 1024 * 1024 * 1024;

export class Worker {
  private readonly lease: Lease = { waiting: new AbortController() };
  /** It has failed or been given back, and gets no more tasks. */
  private isLost = false;
  private settingUp: Promise<unknown> | undefined;

  constructor(private readonly setup: Setup) {
    leases.add(this.lease);
  }

  /** Resolves to nothing if the worker has not taken the task, so that the job can do without it. */
  async run<Name extends keyof Tasks>(
    name: Name,
    task: Tasks[Name]['task'],
    claim: Claim,
  ): Promise<Tasks[Name]['result'] | undefined> {
    const { lease, setup } = this;
    try {
      // One that has been idle for long has ended, and another takes its place.
      while (!this.isLost && (lease.workerId === undefined || this.settingUp)) {
        await (this.settingUp ??= runOn(lease, { setup }));
        this.settingUp = undefined;
      }
      if (this.isLost) return undefined;
      return (await runOn(lease, { name, task, claim: claim.word } as Message)) as Tasks[Name]['result'] | undefined;
    } catch (thrown) {
      const error: unknown = lease.waiting.signal.reason ?? thrown;
      const [cause = ''] = (error instanceof Error ? error.message : String(error)).split('\n');
      const wasLost = this.isLost;
      this.isLost = true;
      leases.delete(lease);
      // One that exits was ended by code that is not ours, which the user should hear of.
      if (!claim.isTaken && (wasLost || !cause.includes(EXITED))) return undefined;
      throw new UrlmillError('worker-failed', `a worker thread failed: ${visible(cause)}`);
    } finally {
      claim.end();
    }
  }

  /** A worker that is still starting goes on with that, and is warm for the next job. */
  giveBack(): void {
    this.isLost = true;
    leases.delete(this.lease);
    if (this.settingUp && this.lease.workerId === undefined) this.lease.waiting.abort();
  }
}

/** A worker takes longer to start than a job does to get ready. So where a file is sure to need one, it starts first. */
export function prepareFor(path: string): void {
  try {
    const isLarge = (fileStatus(path)?.size ?? 0) >= SECOND_THREAD_BYTES;
    if (isLarge && usableCores() > 1 && freeAddressSpace() === Infinity) startFirstWorker();
  } catch {
    // The job finds out for itself what is wrong with the file, or that it has to do without workers.
  }
}

export class Pool {
  readonly workers: Worker[] = [];
  /** The main thread and the workers that were asked for, whether or not they could start. */
  threads = 1;
  /** A file that is opened just as inputs are. The standard descriptors are shared even where no others are. */
  private probe: number | undefined;
  /** The workers that fit the address space, with as much as one takes left for the main thread. */
  private room: number | undefined;

  constructor(private readonly thread: ThreadContext) {}

  /** Borrows workers until there are so many threads, and gives the new ones. Where other jobs have many, it does without. */
  growTo(threads: number): Worker[] {
    const before = this.workers.length;
    const { job, kernel, tally } = this.thread;
    try {
      for (; this.threads < threads; this.threads++) {
        this.room ??= Math.floor(freeAddressSpace() / WORKER_ADDRESS_BYTES) - 1;
        if (this.workers.length >= this.room || leases.size - this.workers.length >= 2 * usableCores()) break;
        const fd = (this.probe ??= openSync(workerFile(), 'r'));
        this.workers.push(new Worker({ job, module: kernel.module, tally, probe: { fd, id: statusOf(fd).id } }));
      }
    } catch {
      // The worker's file cannot be found, as in a bundle. The job goes on alone.
    }
    this.threads = Math.max(this.threads, threads);
    return this.workers.slice(before);
  }

  /** Call it once all claims are over. */
  close(): void {
    for (const worker of this.workers.splice(0)) worker.giveBack();
    if (this.probe !== undefined) closeSync(this.probe);
    this.probe = undefined;
  }
}
