// How much to try at a time, where a batch ends at the first value that has to go alone.

const MOST_ALONE = 32;
const LEAST_VALUES = 16;

export class Pace {
  /** The most values of the next batch. */
  values: number;
  private alone = 1;

  constructor(private readonly mostValues: number) {
    this.values = mostValues;
  }

  /**
   * Takes note of a batch, and gives how many values go alone after it. Where many are faulty, each would else begin a
   * batch in vain.
   */
  after(coded: number, tried: number): number {
    const isWhole = coded > 0 && coded === tried;
    this.values = Math.min(this.mostValues, isWhole ? 2 * this.values : Math.max(LEAST_VALUES, 2 * coded));
    this.alone = coded >= LEAST_VALUES ? 1 : Math.min(MOST_ALONE, 2 * this.alone);
    return isWhole ? 0 : this.alone;
  }
}
