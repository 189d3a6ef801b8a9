// Finds the word that a mistyped one was probably meant to be.

/** How many letters must be added, dropped, changed or swapped with their neighbour. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  const at = (i: number, j: number): number => rows[i]?.[j] ?? Infinity;
  for (let i = 1; i <= a.length; i++) {
    const row = (rows[i] = [i]);
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? at(i - 2, j - 2) + 1 : Infinity;
      row.push(Math.min(at(i - 1, j) + 1, at(i, j - 1) + 1, at(i - 1, j - 1) + Number(a[i - 1] !== b[j - 1]), swapped));
    }
  }
  return at(a.length, b.length);
}

const LONGEST_WORD = 64;

/** A word that is near it, or failing that, one that starts it or that it starts. */
export function nearest(given: string, known: readonly string[]): string | undefined {
  const word = given.toLowerCase().slice(0, LONGEST_WORD);
  const near = known
    .map((other) => ({ other, steps: distance(word, other) }))
    .filter(({ steps }) => steps <= (word.length < 6 ? 1 : 2) && steps < word.length)
    .sort((a, b) => a.steps - b.steps);
  return near[0]?.other ?? known.find((other) => word.length > 2 && (other.startsWith(word) || word.startsWith(other)));
}

/** What follows the mistake in a message. */
export function didYouMean(word: string | undefined): string {
  return word === undefined ? '' : ` (did you mean ${word}?)`;
}
