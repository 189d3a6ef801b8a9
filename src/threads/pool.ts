// The piscina pool of one run. Nothing is loaded or started until an input is large enough to need it.

import { createRequire } from 'node:module';
import type { Piscina } from 'piscina';
import { UrlmillError } from '../errors/errors.js';
import { visible } from '../errors/quote.js';
import type { WorkerTask } from './worker.js';

export class Pool {
  /** Set when a worker has died. */
  failure: UrlmillError | undefined;
  private starting: Promise<Piscina<WorkerTask, undefined> | undefined> | undefined;
  private closed = false;

  constructor(readonly workers: number) {}

  private readonly fail = (error: unknown): undefined => {
    const [cause = ''] = (error instanceof Error ? error.message : String(error)).split('\n');
    if (!this.closed) this.failure ??= new UrlmillError('worker-failed', `a worker thread failed: ${visible(cause)}`);
  };

  private async start(): Promise<Piscina<WorkerTask, undefined>> {
    const { Piscina } = await import('piscina');
    const piscina = new Piscina<WorkerTask, undefined>({
      filename: createRequire(import.meta.url).resolve('#worker'),
      minThreads: this.workers,
      maxThreads: this.workers,
      // The program's own flags, such as --input-type, may not suit a worker.
      execArgv: [],
      recordTiming: false,
    });
    return piscina.on('error', this.fail);
  }

  /** Sets every worker to the task. Resolves when they have all left it; a failure is left in `failure`. */
  async help(task: WorkerTask): Promise<void> {
    const piscina = await (this.starting ??= this.start().catch(this.fail));
    if (!piscina || this.closed) return;
    await Promise.all(Array.from({ length: this.workers }, () => piscina.run(task).catch(this.fail)));
  }

  /** Once this resolves, no worker touches a descriptor. */
  async close(): Promise<void> {
    this.closed = true;
    await (await this.starting)?.destroy();
  }
}
