// Opens the output: a replacement for a regular file, and anything else as it is.

import type { Stats } from 'node:fs';
import { type Descriptor, reopenPipe } from '../system/descriptor.js';
import { fs, promisify } from '../system/built-ins.js';
import { now, type Waiter } from '../system/waiter.js';
import { openReplacement } from './replacement.js';
import { windowsConsole } from '../system/standard-streams.js';
import { codeOf, ioError } from '../system/errors.js';

export interface Output extends Descriptor {
  /** The file that is written to as the job goes, if it is a regular one and not a temporary one. */
  direct?: Stats | undefined;
  /** The file that `commit` replaces. */
  replaces?: Stats | undefined;
  /** Where the descriptor must not be written to plainly: the way to do it, on the main thread. */
  writeSome?: ((fd: number, bytes: Uint8Array) => Promise<number>) | undefined;
  /** `durable` first waits until the data is on the disk. */
  commit?(durable: boolean): Promise<void>;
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
  const stream = windowsConsole(fd);
  if (!stream) return undefined;
  return (_, bytes) =>
    new Promise((resolve, reject) => stream.write(bytes, (error) => (error ? reject(error) : resolve(bytes.length))));
}

/** `mayBlock` is for the commands' standard output: a signal ends the process even in a write. */
function inherited(fd: number, name: string, mayBlock: boolean): Output {
  const stats = fs.fstatSync(fd);
  const output = { fd, name, close: () => undefined };
  if (stats.isFile()) return { ...output, direct: stats };
  const own = mayBlock ? undefined : reopenPipe(fd, O_WRONLY);
  if (own !== undefined) return { fd: own, name, close: () => fs.closeSync(own) };
  return { ...output, writeSome: consoleWriter(fd) ?? (mayBlock ? undefined : writeAside) };
}

async function openDirect(path: string, stats: Stats, waiter: Waiter): Promise<Output> {
  const since = now();
  for (;;) {
    try {
      const fd = fs.openSync(path, O_WRONLY | O_NONBLOCK);
      return { fd, name: path, close: () => fs.closeSync(fd) };
    } catch (error) {
      // A FIFO that has no reader yet.
      if (codeOf(error) !== 'ENXIO' || !stats.isFIFO()) throw error;
    }
    await waiter.backOff(since);
  }
}

/** Whether writing to the path makes a temporary file, which a signal must not leave behind. */
export function isReplaced(path: string | number): boolean {
  if (typeof path === 'number' || descriptorNamed(path) !== undefined) return false;
  try {
    return fs.statSync(path).isFile();
  } catch {
    return true;
  }
}

/** A number is the descriptor of standard output. */
export async function openOutput(target: string | number, waiter: Waiter): Promise<Output> {
  const name = typeof target === 'string' ? target : 'standard output';
  try {
    const fd = typeof target === 'number' ? target : descriptorNamed(target);
    if (fd !== undefined) return inherited(fd, name, fd === target);
    const stats = fs.statSync(name, { throwIfNoEntry: false });
    if (stats && !stats.isFile()) return await openDirect(name, stats, waiter);
    return { name, replaces: stats, ...openReplacement(name, stats) };
  } catch (error) {
    throw ioError(error, 'write', name);
  }
}
