// What a contest is, and what comes of it.

export interface Figures {
  bytes: number;
  /** The median. */
  seconds: number;
  /** The slowest round less the fastest, as a part of the median. */
  spread: number;
  /** In MB/s. */
  rate: number;
}

export interface Row extends Figures {
  name: string;
  /** The time that it takes for one line. */
  startSeconds?: number;
  cpuSeconds?: number;
  peakBytes?: number;
  /** Of a compressed output. */
  outputBytes?: number;
}

export interface Results {
  /** The first is what the ratios refer to. */
  rows: Row[];
  /** The entrants that were not timed, because their output is wrong. */
  wrong: string[];
}

/** Two entrants whose ratio of speeds goes into the summary. */
export type Comparison = [name: string, other: string];

export interface Contest {
  title: string;
  comparisons?: Comparison[];
  run(): Promise<Results>;
}

export type Contests = Record<string, Contest>;
export type Direction = 'encode' | 'decode';
