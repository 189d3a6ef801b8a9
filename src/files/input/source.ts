// Where an input comes from, and how its file is opened.

import type { Chunks } from '../compression/chunk-queue.js';
import { platform } from '../platform/platform.js';
import type { BorrowedInput } from '../platform/types.js';
import { fs } from '../system/built-ins.js';
import type { Descriptor } from '../system/descriptor.js';
import { ioError } from '../system/errors.js';
import { systemPath } from '../system/paths.js';
import { fileStatus, type Status, statusOf } from '../system/status.js';
import { now, type Waiter } from '../system/waiter.js';

/** Some bytes of a file. */
export interface Share {
  from: number;
  to: number;
}

export interface FileSource {
  path: string;
  /** It was found in a folder, and so is skipped unless it is text. */
  isFound?: boolean;
  /** For a slice of a run that has only some of the file. */
  share?: Share;
  /** For a slice: whether it has the file's end, and another input of the whole run follows. */
  isFollowed?: boolean;
  /** For a slice: the whole run's first input, if that comes before it. */
  first?: FileSource | undefined;
}

/** The bytes of a Buffer, whose size is known, or of a stream. */
export interface ChunkSource {
  chunks: Chunks;
  size?: number;
}

/** A file, the descriptor of standard input, one value, or bytes from the library. */
export type Source = FileSource | { stdin: number } | { text: string } | ChunkSource;

export interface OpenFile extends Descriptor, BorrowedInput {
  status: Status;
}

const STANDARD_INPUT = 'standard input';
const { O_RDONLY, O_RDWR, O_NONBLOCK } = fs.constants;

/** Empty for bytes from the library, whose caller knows what they are. */
export function nameOf(source: Source): string {
  if ('path' in source) return source.path;
  return 'chunks' in source ? '' : 'text' in source ? 'the text' : STANDARD_INPUT;
}

/** Gives it only for a regular file. A pipe has no size, and cannot be replaced. */
export function sourceStatus(source: Source): Status | undefined {
  return 'path' in source ? fileStatus(source.path) : 'stdin' in source ? fileStatus(source.stdin) : undefined;
}

/** The bytes that are to be read of a regular file. */
export function sizeOf(source: Source): number | undefined {
  if ('chunks' in source) return source.size;
  return 'path' in source && source.share ? source.share.to - source.share.from : sourceStatus(source)?.size;
}

function openStandardInput(fd: number): OpenFile {
  const status = statusOf(fd);
  const neverWaits = status.kind === 'file' || status.kind === 'directory';
  return { name: STANDARD_INPUT, status, ...(neverWaits ? { fd, close: () => undefined } : platform.borrowInput(fd)) };
}

/** Only a blocking open waits for a FIFO's writer; a non-blocking one would read as empty. */
async function openFifo(path: string, waiter: Waiter): Promise<number> {
  const opening = fs.promises.open(path, O_RDONLY);
  const state = { settled: false };
  void opening.then(undefined, () => undefined).then(() => (state.settled = true));
  try {
    for (const since = now(); !state.settled;) await waiter.backOff(since);
    await opening;
    return fs.openSync(path, O_RDONLY | O_NONBLOCK);
  } finally {
    // Given up: be the writer for a moment, or the open would hold a thread, and the process, for ever.
    const writer = state.settled ? undefined : fs.openSync(path, O_RDWR | O_NONBLOCK);
    await (await opening).close();
    if (writer !== undefined) fs.closeSync(writer);
  }
}

export async function openFile(source: FileSource | { stdin: number }, waiter: Waiter): Promise<OpenFile> {
  try {
    if ('stdin' in source) return openStandardInput(source.stdin);
    const { path } = source;
    if (path === '/dev/stdin') return openStandardInput(0);
    const device = platform.deviceNamed(path);
    const isFifo = !device && statusOf(path).kind === 'fifo';
    const fd = isFifo ? await openFifo(path, waiter) : fs.openSync(device ?? systemPath(path), O_RDONLY | O_NONBLOCK);
    return { fd, name: path, status: statusOf(fd), close: () => fs.closeSync(fd) };
  } catch (error) {
    throw ioError(error, 'read', nameOf(source));
  }
}

/** A descriptor of its own on a file that is open, for another program to read from the start. */
export interface SecondReading {
  fd: number;
  /** How far the program has read. Only Linux tells. */
  offset(): number | undefined;
  close(): void;
}

/** Nothing if the name now stands for another file. */
export function openAgain({ name, status }: OpenFile): SecondReading | undefined {
  const fd = fs.openSync(systemPath(name), O_RDONLY | O_NONBLOCK);
  const close = (): void => fs.closeSync(fd);
  const offset = (): number | undefined => {
    const [, position] = /^pos:\s*(\d+)/.exec(readIfThere(`/proc/self/fdinfo/${fd}`)) ?? [];
    return position === undefined ? undefined : Number(position);
  };
  if (statusOf(fd).id === status.id) return { fd, offset, close };
  close();
  return undefined;
}

/** For the system's own small files. Empty where there is no such file, or we may not read it. */
export function readIfThere(path: string): string {
  try {
    return fs.readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** A path that gives the same bytes each time that it is opened, if it is a regular file. */
export function isPlainPath(source: Source): boolean {
  return 'path' in source && !/^\/(?:dev\/(?:stdin|fd\/)|proc\/)/.test(source.path);
}

export const isStream = (source: Source): boolean => 'chunks' in source && source.size === undefined;
