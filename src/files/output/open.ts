// Opens the output: a replacement for a regular file, and anything else as it is.

import { sep } from 'node:path';
import { platform } from '../platform/platform.js';
import { fs, promisify } from '../system/built-ins.js';
import type { Descriptor } from '../system/descriptor.js';
import { cannot, codeOf, ioError } from '../system/errors.js';
import { type Status, statusIfThere, statusOf } from '../system/status.js';
import { now, type Waiter } from '../system/waiter.js';
import { openReplacement, type Replacement } from './replacement.js';

/** It may keep the bytes. The job goes on once it has settled. */
export type ByteSink = (bytes: Uint8Array) => Promise<void> | void;

export interface Output extends Descriptor {
  /** The file that is written to as the job goes, if it is a regular one and not a temporary one. */
  direct?: Status | undefined;
  /** The file that `commit` replaces. */
  replaces?: Status | undefined;
  /** Where the descriptor must not be written to plainly: the way to do it, on the main thread. */
  writeSome?: ((fd: number, bytes: Uint8Array) => Promise<number>) | undefined;
  /** The same, in place of any descriptor. */
  sink?: ByteSink;
  commit?: Replacement['commit'];
  /** Without `commit` before it, undoes what can be undone. */
  close(): void;
}

const { O_WRONLY, O_NONBLOCK } = fs.constants;

/** The descriptor that a path stands for. Opening it anew would lose its offset and its append mode. */
function descriptorNamed(path: string): number | undefined {
  const number = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  if (number !== undefined) return Number(number);
  return path === '/dev/stdout' ? 1 : path === '/dev/stderr' ? 2 : undefined;
}

/** On one of libuv's threads, where a write that blocks holds up nothing else. */
async function writeAside(fd: number, bytes: Uint8Array): Promise<number> {
  return (await promisify(fs.write)(fd, bytes)).bytesWritten;
}

function consoleWriter(fd: number): Output['writeSome'] {
  const stream = platform.console(fd);
  if (!stream) return undefined;
  return (_, bytes) =>
    new Promise((resolve, reject) => stream.write(bytes, (error) => (error ? reject(error) : resolve(bytes.length))));
}

/** `mayBlock` is for the commands' standard output: a signal ends the process even in a write. */
function inherited(fd: number, name: string, mayBlock: boolean): Output {
  const status = statusOf(fd);
  const output = { fd, name, close: () => undefined };
  if (status.kind === 'file') return { ...output, direct: status };
  const own = mayBlock ? undefined : platform.reopenPipe(fd, O_WRONLY);
  if (own !== undefined) return { fd: own, name, close: () => fs.closeSync(own) };
  return { ...output, writeSome: consoleWriter(fd) ?? (mayBlock ? undefined : writeAside) };
}

async function openDirect(name: string, path: string, isFifo: boolean, waiter: Waiter): Promise<Output> {
  const since = now();
  for (;;) {
    try {
      const fd = fs.openSync(path, O_WRONLY | O_NONBLOCK);
      return { fd, name, close: () => fs.closeSync(fd) };
    } catch (error) {
      // A FIFO that has no reader yet.
      if (codeOf(error) !== 'ENXIO' || !isFifo) throw error;
    }
    await waiter.backOff(since);
  }
}

/** Whether writing to the path makes a temporary file, which a signal must not leave behind. */
export function isReplaced(path: string | number | ByteSink): boolean {
  if (typeof path !== 'string' || descriptorNamed(path) !== undefined || platform.deviceNamed(path)) return false;
  try {
    return fs.statSync(path).isFile();
  } catch {
    return true;
  }
}

/** A number is the descriptor of standard output. */
export async function openOutput(target: string | number | ByteSink, waiter: Waiter): Promise<Output> {
  if (typeof target === 'function') return { fd: -1, name: '', sink: target, close: () => undefined };
  const name = typeof target === 'string' ? target : 'standard output';
  try {
    const fd = typeof target === 'number' ? target : descriptorNamed(target);
    if (fd !== undefined) return inherited(fd, name, fd === target);
    if (name.endsWith('/') || name.endsWith(sep))
      throw cannot(
        'write',
        name,
        'EISDIR',
        `a name that ends in ${name.slice(-1)} is a directory's; add a file's name`,
      );
    const device = platform.deviceNamed(name);
    if (device) return await openDirect(name, device, false, waiter);
    const old = statusIfThere(name);
    if (old && old.kind !== 'file') return await openDirect(name, name, old.kind === 'fifo', waiter);
    return { name, replaces: old, ...openReplacement(name, old, waiter) };
  } catch (error) {
    throw ioError(error, 'write', name);
  }
}
