// What the system knows of a file.

import { fs } from './built-ins.js';
import { systemPath } from './paths.js';

export interface Status {
  /** The same for all names and descriptors of one file. */
  id: string;
  kind: 'file' | 'directory' | 'fifo' | 'other';
  size: number;
  /** It is another after any change to the file. */
  version: string;
  /** How many names it has. */
  links: number;
  mode: number;
  uid: number;
  gid: number;
}

/** Of a path or a descriptor. */
export function statusOf(file: string | number): Status {
  // A file's number on Windows has 64 bits. As doubles, those of neighbours would be equal.
  const stats =
    typeof file === 'number' ? fs.fstatSync(file, { bigint: true }) : fs.statSync(systemPath(file), { bigint: true });
  return {
    id: `${stats.dev}:${stats.ino}`,
    kind: stats.isFile() ? 'file' : stats.isDirectory() ? 'directory' : stats.isFIFO() ? 'fifo' : 'other',
    size: Number(stats.size),
    version: `${stats.size}:${stats.mtimeNs}:${stats.ctimeNs}`,
    links: Number(stats.nlink),
    mode: Number(stats.mode),
    uid: Number(stats.uid),
    gid: Number(stats.gid),
  };
}

/** Nothing if there is no such file. */
export function statusIfThere(path: string): Status | undefined {
  return fs.statSync(systemPath(path), { throwIfNoEntry: false }) && statusOf(path);
}

/** Nothing unless it is of that kind. If it is wanted, opening it will say what is wrong. */
export function fileStatus(file: string | number, kind: Status['kind'] = 'file'): Status | undefined {
  try {
    const status = statusOf(file);
    return status.kind === kind ? status : undefined;
  } catch {
    return undefined;
  }
}
