// The names of temporary files, and their removal.

import { dirname, join } from 'node:path';
import { fs } from '../system/built-ins.js';

/** Those that must not outlive a call to `process.exit`. */
const unfinished = new Set<string>();

function removeUnfinished(): void {
  for (const path of unfinished) fs.rmSync(path, { force: true });
}

export class Temporary {
  readonly path: string;

  /** `make` makes the file, in the folder of `neighbour`. */
  constructor(neighbour: string, make: (path: string) => void) {
    this.path = join(dirname(neighbour), `.urlmill-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
    make(this.path);
    if (unfinished.add(this.path).size === 1) process.on('exit', removeUnfinished);
  }

  /** From now on nothing removes it. */
  keep(): void {
    if (unfinished.delete(this.path) && unfinished.size === 0) process.off('exit', removeUnfinished);
  }

  remove(): void {
    if (unfinished.has(this.path)) fs.rmSync(this.path, { force: true });
    this.keep();
  }
}
