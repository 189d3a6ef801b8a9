// The workers that help with the shards of a run. Each gets a task for each input that is worth sharing.
import type { IdleWork, Waiter } from '../system/waiter.js';
import { Claim } from './claim.js';
import type { Pool, Worker } from './pool.js';
import type { ShardTask } from './tasks.js';

export class ShardWorkers {
  private task: ShardTask | undefined;
  private readonly claims: Claim[] = [];

  /** Without a pool, the calling thread works alone. */
  constructor(
    private readonly pool: Pool | undefined,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  get threads(): number {
    return this.pool?.threads ?? 1;
  }

  private call(workers: Worker[] = []): void {
    const { task } = this;
    if (!task) return;
    for (const worker of workers) {
      const claim = new Claim();
      this.claims.push(claim);
      worker.run('shards', task, claim).catch(this.onFailure);
    }
  }

  /** Has all workers join in, those that start later too. */
  begin(task: ShardTask): void {
    this.task = task;
    this.call(this.pool?.workers);
  }

  growTo(threads: number): void {
    this.call(this.pool?.growTo(threads));
  }

  /** Once this resolves, no worker touches the input or the output. */
  async dismiss(waiter: Waiter, meanwhile?: IdleWork): Promise<void> {
    this.task = undefined;
    for (let claim; (claim = this.claims.at(-1)); this.claims.pop()) await claim.withdraw(waiter, meanwhile);
  }
}
