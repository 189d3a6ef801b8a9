// Finds the word that a mistyped one was probably meant to be.

import leven from 'leven';

const LONGEST_WORD = 64;

/** A word that is near it, or failing that, one that starts it or that it starts. */
export function nearest(given: string, known: readonly string[]): string | undefined {
  const word = given.toLowerCase().slice(0, LONGEST_WORD);
  const near = known
    .map((other) => ({ other, steps: leven(word, other) }))
    .filter(({ steps }) => steps <= (word.length < 4 ? 1 : 2) && steps < word.length)
    .sort((a, b) => a.steps - b.steps);
  return near[0]?.other ?? known.find((other) => word.length > 2 && (other.startsWith(word) || word.startsWith(other)));
}

/** What follows the mistake in a message. */
export function didYouMean(word: string | undefined): string {
  return word === undefined ? '' : ` (did you mean ${word}?)`;
}
