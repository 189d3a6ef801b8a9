import { Bench, type BenchOptions } from 'tinybench';
import type { Figures } from './contest.js';

export interface Task {
  run: () => unknown;
  before?: () => void;
  /** `run` gives a promise. */
  isAsync?: boolean;
}

/**
 * Times tasks in alternation, so that a change in the machine's speed meets all alike.
 * Gives each task's seconds a call, one figure a round.
 */
export async function alternate(tasks: Task[], rounds: number, options: BenchOptions): Promise<number[][]> {
  const seconds = tasks.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    const bench = new Bench({ throws: true, ...options });
    tasks.forEach(({ run, before, isAsync = false }, i) =>
      bench.add(`${i}`, run, { async: isAsync, ...(before && { beforeEach: before }) }),
    );
    (await bench.run()).forEach(({ result }, i) =>
      seconds[i]?.push('latency' in result ? result.latency.p50 / 1000 : NaN),
    );
  }
  return seconds;
}

export function median(numbers: number[]): number {
  const sorted = numbers.toSorted((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2;
}

export function figuresOf(seconds: number[], bytes: number): Figures {
  const middle = median(seconds);
  return {
    bytes,
    seconds: middle,
    spread: (Math.max(...seconds) - Math.min(...seconds)) / middle,
    rate: bytes / middle / 1e6,
  };
}
