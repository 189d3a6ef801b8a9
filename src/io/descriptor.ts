// Reads and writes file descriptors. Pipes are non-blocking where possible and are polled: a thread
// that is blocked in a system call cannot be stopped, and the process cannot end while it waits.

import { readSync, writeSync } from 'node:fs';
import { now, type Pacer } from './pacer.js';
import { codeOf, ioError } from './system-errors.js';

export interface Descriptor {
  fd: number;
  /** For messages. */
  name: string;
}

/** A busy neighbour fills or drains a pipe sooner than a sleeping thread wakes. */
const SPIN_MS = 0.1;

let neverChanges: Int32Array | undefined;

/** One step of waiting for a pipe: sleeps in proportion to the wait so far. */
function backOff(since: number, pacer: Pacer): Promise<void> {
  return pacer.wait(since, (longest) => {
    const waited = now() - since;
    neverChanges ??= new Int32Array(new SharedArrayBuffer(4));
    if (waited > SPIN_MS) Atomics.wait(neverChanges, 0, 0, Math.min(longest, waited / 4));
  });
}

/** Reads from the descriptor's own offset. 0 is the end. */
export async function readSome({ fd, name }: Descriptor, target: Uint8Array, pacer: Pacer): Promise<number> {
  for (let since: number | undefined; ;) {
    try {
      return readSync(fd, target, 0, target.length, null);
    } catch (error) {
      // Windows reports the end of a pipe as an error.
      if (codeOf(error) === 'EOF') return 0;
      if (codeOf(error) !== 'EAGAIN') throw ioError(error, 'read', name);
    }
    await backOff((since ??= now()), pacer);
  }
}

export async function writeAll({ fd, name }: Descriptor, bytes: Uint8Array, pacer: Pacer): Promise<void> {
  for (let done = 0, since: number | undefined; done < bytes.length;) {
    try {
      done += writeSync(fd, bytes, done, bytes.length - done);
      since = undefined;
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw ioError(error, 'write', name);
      await backOff((since ??= now()), pacer);
    }
  }
}
