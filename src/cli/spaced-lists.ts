// PowerShell passes a list that is not in quotes on with spaces for its commas.
import { usageError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';
import { isItem } from '../items/items.js';
import type { FlagValues } from '../options/flags.js';

const PATTERN_FLAGS = ['remove', 'keep-matching', 'only', 'name', 'except', 'where', 'not', 'if', 'unless'];
const RAW_SPACES = /(?<!\\) +/g;

/** Puts the commas back where no name can have the space. In a list of patterns any name can, so there it refuses to guess. */
export function restoreCommas(flags: FlagValues): void {
  const listsOf = (flag: string): string[] => (flags[flag] ?? []) as string[];
  for (const flag of PATTERN_FLAGS) {
    const list = listsOf(flag).find((text) => text.search(RAW_SPACES) >= 0);
    if (list === undefined) continue;
    const [several, one] = [
      list.replace(/,?(?<!\\) +/g, ','),
      list.replace(RAW_SPACES, (spaces) => '\\ '.repeat(spaces.length)),
    ];
    throw usageError(
      `--${flag} has a space in ${quote(list)}, which may have been a comma; for several patterns write ${quote(several)}, and for one ${quote(one)}`,
    );
  }
  for (const flag of ['items', 'by']) {
    const list = flags[flag];
    if (typeof list === 'string' && !list.includes(','))
      flags[flag] = list.replace(/ (\S+)/g, (spaced, word: string) =>
        isItem(word) || !list.includes(':') ? `,${word}` : spaced,
      );
  }
  for (const flag of ['part', 'drop', 'field'])
    listsOf(flag).forEach((list, i, lists) => {
      if (flag === 'field' ? /^[\d ]+$/.test(list) : !list.includes(','))
        lists[i] = list.trim().replace(RAW_SPACES, ',');
    });
}
