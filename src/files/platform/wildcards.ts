// Expands `*` and `?` in a path, which the shells of Windows leave to each program. No file there has either in its name.

import { parse, sep } from 'node:path';
import { fs } from '../system/built-ins.js';
import { codeOf, ioError } from '../system/errors.js';

const WILDCARD = /[*?]/;

/**
 * After a mismatch only the latest `*` takes more, so the time is at most the product of the lengths. The packages
 * for this make a regular expression, which takes half a minute over a pattern with eight stars.
 */
export function fitsWildcards(wildcards: string, text: string, ignoresCase: boolean): boolean {
  const lettersOf = (word: string): string[] => Array.from(ignoresCase ? word.toLowerCase() : word);
  const [pattern, name] = [lettersOf(wildcards), lettersOf(text)];
  let [p, n, star, taken] = [0, 0, -1, 0];
  while (n < name.length) {
    if (pattern[p] === '*') [star, taken] = [p++, n];
    else if (pattern[p] === '?' || pattern[p] === name[n]) [p, n] = [p + 1, n + 1];
    else if (star >= 0) [p, n] = [star + 1, ++taken];
    else return false;
  }
  return pattern.slice(p).every((char) => char === '*');
}

/** A folder that cannot be listed is an error, since its files would be passed over. */
function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder || '.');
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return [];
    throw ioError(error, 'read', folder || '.');
  }
}

/** The same order on every machine, which slices rely on. */
function byName(a: string, b: string): number {
  return a.toLowerCase() < b.toLowerCase() ? -1 : 1;
}

/** `start` is empty, a root, or ends in a separator. */
function pathsFrom(start: string, [step, ...rest]: string[]): string[] {
  if (step === undefined) return fs.existsSync(start) ? [start] : [];
  const names = WILDCARD.test(step) ? namesIn(start).filter((name) => fitsWildcards(step, name, true)) : [step];
  return names.sort(byName).flatMap((name) => pathsFrom(start + name + (rest.length > 0 ? sep : ''), rest));
}

/** An argument that matches nothing stays as it is, and so is reported as a missing file. */
export function expandWildcards(argument: string): string[] {
  // The root of a long path has a question mark of its own.
  const { root } = parse(argument);
  const below = argument.slice(root.length);
  const paths = WILDCARD.test(below) ? pathsFrom(root, below.split(/[\\/]/)) : [];
  return paths.length > 0 ? paths : [argument];
}
