// Lets a thread work and wait with synchronous calls, which are the fast ones, and still serve its
// event loop: signals, timers, and the rest of a program that calls the library.

/** The longest that the event loop goes unserved. */
const SLICE_MS = 4;
/** A wait that has lasted this long is left to timers. */
const IDLE_AFTER_MS = 40;
const IDLE_POLL_MS = 10;

export function now(): number {
  // Cheaper to load than `performance`.
  return process.uptime() * 1000;
}

export class Pacer {
  private served = now();

  /** `attend` runs at each pause, and stops the work by throwing. */
  constructor(readonly attend: () => void) {}

  /** A pause, which is over at once unless the event loop is due. */
  breathe(): Promise<void> | undefined {
    this.attend();
    return now() - this.served < SLICE_MS ? undefined : this.serve();
  }

  /** Lets the event loop go round, however short a time ago it last did. */
  async serve(): Promise<void> {
    await new Promise((resolve) => setImmediate(resolve));
    this.served = now();
    this.attend();
  }

  /** One step of a wait that began at `since`. `block` may block the thread for up to the time given. */
  async wait(since: number, block: (ms: number) => void): Promise<void> {
    if (now() - since < IDLE_AFTER_MS) block(SLICE_MS);
    else await new Promise((resolve) => setTimeout(resolve, IDLE_POLL_MS));
    await this.breathe();
  }
}
