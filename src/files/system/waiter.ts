// Lets a thread work and wait with synchronous calls, which are the fast ones, and still serve its
// event loop: signals, timers, and the rest of a program that calls the library.

/** The longest that the event loop goes unserved. */
const SLICE_MS = 4;
/** A wait that has lasted this long is left to timers. */
const IDLE_AFTER_MS = 40;
const IDLE_POLL_MS = 10;
/** A busy neighbour fills or drains a pipe sooner than a sleeping thread wakes. */
const SPIN_MS = 0.1;
/** Checks before a thread sleeps: a neighbour's turn is usually over sooner than a sleeper wakes. */
const SPINS = 1000;

export function now(): number {
  // Cheaper to load than `performance`.
  return process.uptime() * 1000;
}

// All runs on a thread share its event loop, so they share the slice too: one goes on in each round.
let served = now();
const queue: (() => void)[] = [];
let lastAdmitted = Promise.resolve();
let neverChanges: Int32Array | undefined;

function releaseOne(): void {
  served = now();
  queue.shift()?.();
  if (queue.length > 0) setImmediate(releaseOne);
}

function nextRound(): Promise<void> {
  return new Promise((resolve) => {
    if (queue.push(resolve) === 1) setImmediate(releaseOne);
  });
}

/** New runs queue one at a time, so that a crowd of them does not open all its files and buffers at once. */
export function admission(): Promise<void> {
  return (lastAdmitted = lastAdmitted.then(nextRound));
}

function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

function spinWhileEqual(words: Int32Array, index: number, value: number): void {
  for (let spins = 0; spins < SPINS && Atomics.load(words, index) === value; spins++);
}

/** For work that the main thread does beside the shards, and that has to leave them the event loop. */
export function yieldingWaiter(check: () => void, isPassive = false): Waiter {
  return new Waiter(check, () => false, isPassive);
}

/** Does one step of other work, such as unpacking, and says whether there was any. */
export type IdleWork = () => boolean;

export class Waiter {
  /** The time spent in waiting so far. */
  waitedMs = 0;

  /**
   * `check` runs at each pause, and stops the work by throwing.
   * `mayBlock` is false while what the thread waits for may itself need the event loop.
   * With `isPassive`, a wait does not keep the process alive, since a stream that nobody ends must not.
   */
  constructor(
    readonly check: () => void,
    private readonly mayBlock: () => boolean = () => true,
    private readonly isPassive = false,
  ) {}

  /** A pause, which is over at once unless the event loop is due. */
  pause(): Promise<void> | undefined {
    this.check();
    return now() - served < SLICE_MS ? undefined : this.serve();
  }

  /** Lets the event loop go round, however short a time ago it last did. */
  async serve(): Promise<void> {
    await nextRound();
    this.check();
  }

  /** One step of a wait for something that gives no notice, such as a pipe. It sleeps in proportion to the wait so far. */
  async backOff(since: number): Promise<void> {
    const start = now();
    const waited = start - since;
    if (waited >= IDLE_AFTER_MS) await sleep(IDLE_POLL_MS);
    else if (!this.mayBlock()) await (waited > SPIN_MS ? sleep(1) : nextRound());
    else if (waited > SPIN_MS) {
      neverChanges ??= new Int32Array(new SharedArrayBuffer(4));
      Atomics.wait(neverChanges, 0, 0, Math.min(SLICE_MS, waited / 4));
    }
    this.waitedMs += now() - start;
    await this.pause();
  }

  /** Waits for work that runs on the event loop, and keeps calling `check` meanwhile. */
  async during<Result>(work: Promise<Result>): Promise<Result> {
    const since = now();
    let timer: NodeJS.Timeout | undefined;
    const stopped = new Promise<never>((_, reject) => {
      timer = setInterval(() => void Promise.resolve().then(this.check).catch(reject), IDLE_POLL_MS);
      if (this.isPassive) timer.unref();
    });
    try {
      return await Promise.race([work, stopped]);
    } finally {
      clearInterval(timer);
      this.waitedMs += now() - since;
    }
  }

  /** Waits until a word of shared memory has another value. It sleeps only when `meanwhile` has nothing to do. */
  async whileEqual(words: Int32Array, index: number, value: number, meanwhile?: IdleWork): Promise<void> {
    for (let since: number | undefined; Atomics.load(words, index) === value; await this.pause()) {
      if (meanwhile?.()) {
        since = undefined;
        continue;
      }
      const start = now();
      if (since === undefined && this.mayBlock()) spinWhileEqual(words, index, value);
      since ??= start;
      if (this.mayBlock() && start - since < IDLE_AFTER_MS) Atomics.wait(words, index, value, SLICE_MS);
      else await notice(words, index, value, this.isPassive);
      this.waitedMs += now() - start;
    }
  }
}

/** Ends when the word is notified, or after a while. */
async function notice(words: Int32Array, index: number, value: number, isPassive: boolean): Promise<void> {
  // The wait alone would not keep the event loop alive.
  const timer = setTimeout(() => Atomics.notify(words, index), IDLE_AFTER_MS);
  if (isPassive) timer.unref();
  await Atomics.waitAsync(words, index, value).value;
  clearTimeout(timer);
}

/** What work ends with that was told to stop. Whoever told it knows why. */
export const STOPPED = /* @__PURE__ */ new Error('stopped');

/** The work's result, or the signal's reason if that comes first. The work is then left to itself. */
export function unlessStopped<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(signal.reason as Error);
    if (signal.aborted) stop();
    signal.addEventListener('abort', stop);
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', stop));
  });
}
