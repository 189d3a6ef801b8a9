// Reads and writes file descriptors. Pipes are non-blocking where possible and are polled: a thread
// that is blocked in a system call cannot be stopped, and the process cannot end while it waits.

import { fs } from './built-ins.js';
import { now, type Waiter } from './waiter.js';
import { cannot, codeOf, ioError } from './errors.js';

export interface Descriptor {
  fd: number;
  /** For messages. */
  name: string;
}

/** Reads from `position`, or else from the descriptor's own offset. 0 is the end. */
export async function readSome(
  { fd, name }: Descriptor,
  target: Uint8Array,
  waiter: Waiter,
  position: number | null = null,
): Promise<number> {
  for (let since: number | undefined; ;) {
    try {
      return fs.readSync(fd, target, 0, target.length, position);
    } catch (error) {
      // Windows reports the end of a pipe as an error.
      if (codeOf(error) === 'EOF') return 0;
      if (codeOf(error) !== 'EAGAIN') throw ioError(error, 'read', name);
    }
    await waiter.backOff((since ??= now()));
  }
}

/** Fills the target from a regular file that is known to have those bytes. */
export function readAll({ fd, name }: Descriptor, target: Uint8Array, position: number): void {
  for (let done = 0, length; done < target.length; done += length) {
    try {
      length = fs.readSync(fd, target, done, target.length - done, position + done);
    } catch (error) {
      throw ioError(error, 'read', name);
    }
    if (length === 0) throw cannot('read', name, 'EIO', 'it has become shorter');
  }
}

/** `writeSome` writes the start of the bytes, and gives its length. */
export async function writeAll(
  { fd, name }: Descriptor,
  bytes: Uint8Array,
  waiter: Waiter,
  writeSome: (fd: number, bytes: Uint8Array) => number | Promise<number> = fs.writeSync,
): Promise<void> {
  for (let done = 0, since: number | undefined; done < bytes.length;) {
    try {
      done += await writeSome(fd, bytes.subarray(done));
      since = undefined;
      if (done < bytes.length) waiter.check();
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw ioError(error, 'write', name);
      await waiter.backOff((since ??= now()));
    }
  }
}
