// The inputs of a run, in order. Compressed files are opened ahead, so that they are unpacked side by side.

import { MOST_UNPACKING } from '../threads/sizes.js';
import type { Input } from './input.js';
import { isPlainPath, type Source } from './source.js';

/** Enough that no thread stands idle while the oldest is finished. Each holds a descriptor and up to 13 MiB. */
export function inputsAtOnce(threads: number): number {
  return Math.min(MOST_UNPACKING, threads + 2);
}

export class InputQueue {
  /** The current one, then those that were opened ahead. */
  private readonly open: Input[] = [];
  private index = -1;

  /** `sizes` has the size of each source that is a regular file. */
  constructor(
    private readonly sources: Source[],
    private readonly sizes: (number | undefined)[],
    private readonly begin: (source: Source) => Input,
  ) {}

  /** Closes the current input, and gives the next. */
  async next(): Promise<Input | undefined> {
    await this.open.shift()?.close();
    const source = this.sources[++this.index];
    if (source && this.open.length === 0) this.open.push(this.begin(source));
    return this.open[0];
  }

  /** Opens only files that have a path, since another program would notice if its pipe were read early. */
  openAhead(most: number): void {
    while (this.open.length < most) {
      const index = this.index + this.open.length;
      const source = this.sources[index];
      if (!source || !isPlainPath(source) || this.sizes[index] === undefined) return;
      this.open.push(this.begin(source));
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.open.splice(0).map((input) => input.close()));
  }
}
