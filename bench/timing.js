import { Bench } from 'tinybench';

/**
 * Times tasks in alternation, so that a change in the machine's speed meets all alike.
 * Gives each task's seconds a call, one figure a round.
 */
export async function alternate(tasks, rounds, benchOptions) {
  const seconds = tasks.map(() => []);
  for (let round = 0; round < rounds; round++) {
    const bench = new Bench({ throws: true, ...benchOptions });
    tasks.forEach(({ run, before }, i) =>
      bench.add(`${i}`, run, { async: false, ...(before && { beforeEach: before }) }),
    );
    (await bench.run()).forEach(({ result }, i) => seconds[i].push(result.latency.p50 / 1000));
  }
  return seconds;
}

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** `spread` is the slowest round less the fastest, as a part of the median. */
export function figuresOf(seconds, bytes) {
  const middle = median(seconds);
  return {
    bytes,
    seconds: middle,
    spread: (Math.max(...seconds) - Math.min(...seconds)) / middle,
    rate: bytes / middle / 1e6,
  };
}
