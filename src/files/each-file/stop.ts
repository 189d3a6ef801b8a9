// Tells all threads of a job to give up the files that they are at.
import { STOPPED } from '../system/waiter.js';

export class Stop {
  /** Another thread makes its own from `word`. */
  constructor(readonly word: Int32Array = new Int32Array(new SharedArrayBuffer(4))) {}

  get aborted(): boolean {
    return Atomics.load(this.word, 0) === 1;
  }

  abort(): void {
    Atomics.store(this.word, 0, 1);
  }

  throwIfAborted(): void {
    if (this.aborted) throw STOPPED;
  }
}
