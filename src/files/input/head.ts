// Reads the start of a regular file, apart from the run that reads all of it.
import type { InputJob } from '../../options/input.js';
import { type Saved, sniff } from '../../streams/sniff.js';
import { fs } from '../system/built-ins.js';
import { systemPath } from '../system/paths.js';

/** Enough for every judge of how a file was saved. */
export const HEAD_BYTES = 16 * 1024;

/** Fills the start of `target`. */
export function headOf(file: string, target: Uint8Array): Uint8Array {
  const fd = fs.openSync(systemPath(file), fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  try {
    return target.subarray(0, fs.readSync(fd, target, 0, target.length, 0));
  } finally {
    fs.closeSync(fd);
  }
}

/** How a file was saved. Nothing if it cannot be read, or is refused: the run then says why. */
export function savedAs(path: string, job: InputJob, judge = sniff): Saved | undefined {
  try {
    return judge(headOf(path, new Uint8Array(HEAD_BYTES)), true, job);
  } catch {
    return undefined;
  }
}
