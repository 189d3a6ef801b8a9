// Names and patterns of `query` that were probably meant otherwise, and would match nothing.

import { quote } from '../../errors/quote.js';
import type { FlagValues } from '../../options/flags.js';
import { looksLikeRegExp, notARegExp } from '../../urls/rules.js';

export const LIST_FLAGS = ['mask', 'name', 'except'];
const PATTERN_FLAGS = ['remove-matching', 'keep-matching', ...LIST_FLAGS];
const NAMING_FLAGS = ['unwrap', 'remove', ...PATTERN_FLAGS, 'replace', 'add'];

/** As it would be typed in any shell. */
const typed = (text: string): string => (/^[\w.=-]+$/.test(text) ? text : quote(text));

function doubtOf(flag: string, given: string): string | undefined {
  const [, inside] = /^'(.*)'$/s.exec(given) ?? [];
  if (inside !== undefined)
    return `--${flag} takes the single quotes in ${quote(given)} as part of the name; cmd.exe needs double quotes: --${flag} ${quote(inside)}`;
  if (PATTERN_FLAGS.includes(flag) && (looksLikeRegExp(given) || /^\/.+\/[a-z]*$/.test(given)))
    return notARegExp(`--${flag}`, given);
  const [, name = '', value = ''] = ['replace', 'add'].includes(flag)
    ? (/^([^=]*)(.*)$/s.exec(given) ?? [])
    : [given, given];
  if (!LIST_FLAGS.includes(flag) && name.includes(',')) {
    const apart = name
      .split(',')
      .filter((item) => item.trim())
      .map((item) => `--${flag} ${typed(item.trim() + value)}`);
    return `--${flag} takes ${quote(name)} as one name; for several, write ${apart.join(' ')}`;
  }
  if (flag === 'remove' && name.includes('*'))
    return `--remove takes ${quote(name)} as an exact name; a pattern needs --remove-matching`;
  return undefined;
}

/** A warning for each, which says what to write. */
export function doubtfulNames(flags: FlagValues): string[] {
  return NAMING_FLAGS.flatMap((flag) =>
    ((flags[flag] ?? []) as string[]).flatMap((given) => doubtOf(flag, given) ?? []),
  );
}
