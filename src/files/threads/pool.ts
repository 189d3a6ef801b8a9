// The workers of one run, on piscina. Nothing is loaded or started until the input calls for it.

import { closeSync, openSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Piscina } from 'piscina';
import { UrlmillError } from '../../errors/errors.js';
import { visible } from '../../errors/quote.js';
import { whileShielded } from '../system/standard-streams.js';
import { statusOf } from '../system/status.js';
import type { WorkerTask } from './worker.js';

type Workers = Piscina<WorkerTask, undefined>;

function startWorkers(count: number, require: NodeJS.Require): Workers {
  const workers: Workers = new (require('piscina') as typeof Piscina)({
    filename: require.resolve('#worker'),
    // So all start at once, within the shield. One that fails gets no successor with a task.
    minThreads: count,
    maxThreads: count,
    // The program's own flags, such as --input-type, may not suit a worker.
    execArgv: [],
    recordTiming: false,
    // A worker that ends its task just as it is terminated could otherwise block for ever, waiting for the next.
    atomics: 'disabled',
  });
  return workers.on('error', () => undefined);
}

export class Pool {
  /** The workers that were asked for, whether or not they could start. */
  workers = 0;
  /** A piscina's size is fixed at its start, so each call for more workers has its own. */
  private readonly groups: Workers[] = [];
  private closed = false;

  /** A file that is opened just as inputs are. The standard descriptors are shared even where no others are. */
  private probe: number | undefined;

  constructor(
    private readonly task: () => Omit<WorkerTask, 'probe' | 'joined'>,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  add(count: number): void {
    this.workers += count;
    try {
      const require = createRequire(import.meta.url);
      const fd = (this.probe ??= openSync(require.resolve('#worker'), 'r'));
      const { id } = statusOf(fd);
      const workers = whileShielded(() => startWorkers(count, require));
      this.groups.push(workers);
      for (let i = 0; i < count; i++) {
        const joined = new Int32Array(new SharedArrayBuffer(4));
        const task = { ...this.task(), probe: { fd, id }, joined };
        workers.run(task).catch((error: unknown) => this.lose(error, Atomics.load(joined, 0) === 1));
      }
    } catch {
      // Threads are forbidden, or there is no room for more. The run goes on with those that it has.
    }
  }

  private lose(error: unknown, joined: boolean): void {
    const [cause = ''] = (error instanceof Error ? error.message : String(error)).split('\n');
    // One that exits was ended by code that is not ours, which the user should hear of.
    if (this.closed || !(joined || cause.includes('exited with code'))) return;
    this.onFailure(new UrlmillError('worker-failed', `a worker thread failed: ${visible(cause)}`));
  }

  /** Once this resolves, no worker touches a descriptor. */
  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(this.groups.splice(0).map((workers) => workers.destroy()));
    if (this.probe !== undefined) closeSync(this.probe);
  }
}
