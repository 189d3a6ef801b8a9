// The names of temporary files, and their removal.
import { dirname, join } from 'node:path';
import { fs } from '../system/built-ins.js';
import { codeOf } from '../system/errors.js';
import { systemPath } from '../system/paths.js';

/** What must be done if the program calls `process.exit`. */
const cleanUps = new Set<() => void>();

function cleanUpAll(): void {
  for (const cleanUp of cleanUps) cleanUp();
}

/** Has `cleanUp` run if the process exits before the function that this returns has been called. */
export function untilExit(cleanUp: () => void): () => boolean {
  if (cleanUps.add(cleanUp).size === 1) process.on('exit', cleanUpAll);
  return () => {
    const wasDue = cleanUps.delete(cleanUp);
    if (wasDue && cleanUps.size === 0) process.off('exit', cleanUpAll);
    return wasDue;
  };
}

export function temporaryName(): string {
  return `.urlmill-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
}

export function isTemporaryName(name: string): boolean {
  return /^\.urlmill-\d+-\w*\.tmp$/.test(name);
}

export function removeIfThere(path: string): void {
  try {
    fs.unlinkSync(systemPath(path));
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
  }
}

export class Temporary {
  readonly path: string;
  /** From now on nothing removes it. False if that was so already. */
  readonly keep: () => boolean;

  /** `make` makes the file, in the folder of `neighbour`. */
  constructor(neighbour: string, make: (path: string | Buffer) => void, name = temporaryName()) {
    this.path = join(dirname(neighbour), name);
    make(systemPath(this.path));
    this.keep = untilExit(() => removeIfThere(this.path));
  }

  remove(): void {
    if (this.keep()) removeIfThere(this.path);
  }
}
