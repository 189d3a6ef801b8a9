// The inputs of a run, in order. Compressed files are opened ahead, so that they are unpacked side by side.

import { isPlainPath, type Source } from '../io/input.js';
import { MOST_UNPACKING } from '../threads/staffing.js';
import type { Intake } from './intake.js';

/** Enough that no thread stands idle while the oldest is finished. Each holds a descriptor and up to 13 MiB. */
export function inputsAtOnce(threads: number): number {
  return Math.min(MOST_UNPACKING, threads + 2);
}

export class Intakes {
  /** The current one, then those that were opened ahead. */
  private readonly open: Intake[] = [];
  private index = -1;

  /** `sizes` has that of each source that is a regular file. */
  constructor(
    private readonly sources: Source[],
    private readonly sizes: (number | undefined)[],
    private readonly begin: (source: Source) => Intake,
  ) {}

  /** Closes the current input, and gives the next. */
  async next(): Promise<Intake | undefined> {
    await this.open.shift()?.close();
    const source = this.sources[++this.index];
    if (source && this.open.length === 0) this.open.push(this.begin(source));
    return this.open[0];
  }

  /** Only files with a path: opening or reading anything else early would be seen. */
  openAhead(most: number): void {
    while (this.open.length < most) {
      const index = this.index + this.open.length;
      const source = this.sources[index];
      if (!source || !isPlainPath(source) || this.sizes[index] === undefined) return;
      this.open.push(this.begin(source));
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.open.splice(0).map((intake) => intake.close()));
  }
}
