// The workers of one job, on piscina. They last from one input and one output to the next, and get a task for each.
// Nothing is loaded or started until the input calls for it.
import { closeSync, openSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Piscina } from 'piscina';
import { UrlmillError } from '../../errors/errors.js';
import { visible } from '../../errors/quote.js';
import { whileShielded } from '../system/standard-streams.js';
import { statusOf } from '../system/status.js';
import type { Claim } from './claim.js';
import { freeAddressSpace } from './cores.js';
import type { ThreadContext } from './thread-context.js';
import type { Message, Setup, Tasks } from './tasks.js';

type Thread = Piscina<Message, unknown>;

/** A worker gets its tasks at once, whatever it is doing, and so never waits for the main thread's event loop. */
const ANY_NUMBER = 2 ** 30;

/** What V8, the C library and the kernels reserve for a worker. V8 ends the whole process if it cannot have its part. */
const WORKER_ADDRESS_BYTES = 1024 * 1024 * 1024;

/** Each worker is a piscina of its own, since the size of one is fixed, and a task is for one thread. */
function startThread(require: NodeJS.Require): Thread {
  const thread: Thread = new (require('piscina') as typeof Piscina)({
    filename: require.resolve('#worker'),
    // So it starts at once, within the shield.
    minThreads: 1,
    maxThreads: 1,
    concurrentTasksPerWorker: ANY_NUMBER,
    // The program's own flags, such as --input-type, may not suit a worker.
    execArgv: [],
    recordTiming: false,
    // Over many small files, V8 would let this grow to some hundred MiB.
    resourceLimits: { maxYoungGenerationSizeMb: 24 },
    // A worker that ends its task just as it is terminated could otherwise block for ever, waiting for the next.
    atomics: 'disabled',
  });
  return thread.on('error', () => undefined);
}

export class Worker {
  /** It has failed, and gets no more tasks. */
  private isLost = false;

  /** `setup` goes with its first task. */
  constructor(
    private readonly thread: Thread,
    private setup: Setup | undefined,
  ) {}

  /** Resolves to nothing if the worker has not taken the task, so that the job can do without it. */
  async run<Name extends keyof Tasks>(
    name: Name,
    task: Tasks[Name]['task'],
    claim: Claim,
  ): Promise<Tasks[Name]['result'] | undefined> {
    if (this.isLost) return undefined;
    const message = { name, task, claim: claim.word, setup: this.setup } as Message;
    this.setup = undefined;
    try {
      return (await this.thread.run(message)) as Tasks[Name]['result'] | undefined;
    } catch (error) {
      const [cause = ''] = (error instanceof Error ? error.message : String(error)).split('\n');
      this.isLost = true;
      // One that exits was ended by code that is not ours, which the user should hear of.
      if (!claim.isTaken && !cause.includes('exited with code')) return undefined;
      throw new UrlmillError('worker-failed', `a worker thread failed: ${visible(cause)}`);
    } finally {
      claim.end();
    }
  }

  close(): Promise<void> {
    return this.thread.destroy();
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

  /** Starts workers until there are so many threads, and gives the new ones. */
  growTo(threads: number): Worker[] {
    const before = this.workers.length;
    const { job, kernel, tally } = this.thread;
    try {
      for (; this.threads < threads; this.threads++) {
        this.room ??= Math.floor(freeAddressSpace() / WORKER_ADDRESS_BYTES) - 1;
        if (this.workers.length >= this.room) break;
        const require = createRequire(import.meta.url);
        const fd = (this.probe ??= openSync(require.resolve('#worker'), 'r'));
        const setup = { job, module: kernel.module, tally, probe: { fd, id: statusOf(fd).id } };
        this.workers.push(
          new Worker(
            whileShielded(() => startThread(require)),
            setup,
          ),
        );
      }
    } catch {
      // Threads are forbidden, or there is no room for more. The job goes on with those that it has.
    }
    this.threads = Math.max(this.threads, threads);
    return this.workers.slice(before);
  }

  /** Once this resolves, no worker touches a descriptor. */
  async close(): Promise<void> {
    await Promise.all(this.workers.splice(0).map((worker) => worker.close()));
    if (this.probe !== undefined) closeSync(this.probe);
    this.probe = undefined;
  }
}
