// Patterns, in which `*` is any text and a backslash makes the next character literal.
import { usageError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';
import { optionName, OptionReader } from './reader.js';

/** Cuts a text at each sign that no backslash stands before. */
function splitAt(sign: string, text: string): string[] {
  const parts = [''];
  for (const [char] of text.matchAll(/\\?./gs)) parts.push(char === sign ? '' : `${parts.pop() ?? ''}${char}`);
  return parts;
}

/** What stands between its stars. */
export function textsOf(pattern: string): string[] {
  return splitAt('*', pattern).map((text) => text.replace(/\\(.)/gs, '$1'));
}

/** On the command line, commas separate patterns. A space after one may or may not have been meant, so both count. */
export function patternsIn(list: string): string[] {
  const patterns = splitAt(',', list);
  if (patterns.length === 1) return patterns;
  return [...new Set(patterns.flatMap((pattern) => [pattern, pattern.replace(/^ +|(?<!\\) +$/g, '') || pattern]))];
}

/** Real names have dots, brackets and dollars, so `filter.*`, `ids[*]` and `$top` are none of these. */
const SIGNS_OF_REGEXP = /^\^|\$$|\||\(\?|\\[bdw]|(?:^|[_/-])\.\*|\.\+|\[\^?(?:\w-\w)+\w*\]/;

/** Refuses a pattern that would not match what it was plainly meant to. Slashes are a sign only around a name. */
export function expectPattern(
  { spelling }: OptionReader<string>,
  option: string,
  pattern: string,
  isName = true,
): void {
  const [name, bare] = [optionName(spelling, option), pattern.replace(/\\[^bdw]/gs, 'a')];
  if (isName && bare.trim() === '')
    throw usageError(`${name} has an empty pattern, which matches no name; is a variable not set?`);
  if (spelling === 'flags' && /^'.*'$/s.test(bare))
    throw usageError(
      `${name} has the single quotes of ${quote(pattern)}, which the shell has left; cmd.exe needs ${quote(pattern.slice(1, -1))}, and ${quote(`\\${pattern}`)} makes them literal`,
    );
  if (!SIGNS_OF_REGEXP.test(bare) && !(isName && /^\/.+\/[a-z]*$/.test(bare))) return;
  const literal = pattern.replace(
    /(\\[^bdw])|[$(+[\\^|]|^\/|\.(?=\*)/gs,
    (sign, escape?: string) => escape ?? `\\${sign}`,
  );
  throw usageError(
    `${name} does not take ${quote(pattern)} as a regular expression; in a pattern, only * is special, and stands for any text, as in "utm_*"; for these very characters, write ${quote(literal)}`,
  );
}

/** In the library each string is one pattern. On the command line it is a list of them. */
export function readPatterns(reader: OptionReader<string>, option: string): string[] | undefined {
  const given = reader.strings(option, 'a pattern, in which * stands for any text, as in "utm_*"');
  const patterns = reader.spelling === 'flags' ? given?.flatMap(patternsIn) : given;
  for (const pattern of patterns ?? []) expectPattern(reader, option, pattern);
  return patterns;
}
