// Says whether a worker has taken up a task. One that is still starting is not waited for: its task is withdrawn.
import type { IdleWork, Waiter } from '../system/waiter.js';

const OFFERED = 0;
const TAKEN = 1;
const OVER = 2;

export class Claim {
  /** The other thread makes its claim from `word`. */
  constructor(readonly word: Int32Array = new Int32Array(new SharedArrayBuffer(4))) {}

  /** For the worker. False if the task has been withdrawn. */
  take(): boolean {
    return Atomics.compareExchange(this.word, 0, OFFERED, TAKEN) === OFFERED;
  }

  get isTaken(): boolean {
    return Atomics.load(this.word, 0) === TAKEN;
  }

  end(): void {
    Atomics.store(this.word, 0, OVER);
    Atomics.notify(this.word, 0);
  }

  /** Once this resolves, the worker does nothing more for the task. */
  async withdraw(waiter: Waiter, meanwhile?: IdleWork): Promise<void> {
    if (Atomics.compareExchange(this.word, 0, OFFERED, OVER) === TAKEN)
      await waiter.whileEqual(this.word, 0, TAKEN, meanwhile);
  }
}
