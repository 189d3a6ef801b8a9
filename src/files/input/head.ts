// Reads the start of a regular file, apart from the run that reads all of it.
import type { InputJob } from '../../options/input.js';
import { type Saved, sniff } from '../../streams/sniff.js';
import { fs } from '../system/built-ins.js';
import { systemPath } from '../system/paths.js';

/** Enough for every judge of how a file was saved. */
const HEAD_BYTES = 16 * 1024;

/** `file` is a path or a descriptor, whose offset stays as it is. */
export function headOf(file: string | number, most: number): Uint8Array {
  const fd =
    typeof file === 'number' ? file : fs.openSync(systemPath(file), fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  try {
    const bytes = Buffer.allocUnsafe(most);
    return bytes.subarray(0, fs.readSync(fd, bytes, 0, most, 0));
  } finally {
    if (fd !== file) fs.closeSync(fd);
  }
}

/** Throws for a file that is refused. */
export function judgeHead(path: string, job: InputJob, judge = sniff): Saved {
  return judge(headOf(path, HEAD_BYTES), true, job) as Saved;
}

/** How a file was saved. Nothing if it cannot be read, or is refused: the run then says why. */
export function savedAs(path: string, job: InputJob, judge = sniff): Saved | undefined {
  try {
    return judgeHead(path, job, judge);
  } catch {
    return undefined;
  }
}
