// What the kernel asks about characters: see assembly/coding/characters.ts.

import { ENCLOSES, ENDS_URL, INVISIBLE, MAY_COMPOSE } from '../../assembly/coding/contract.js';

/** Marks, Hangul vowels and finals, and Kirat Rai vowel signs: all that NFC can join to what precedes it. */
export const JOINER = '[\\p{M}\\u1160-\\u11ff\\u{16d67}\\u{16d68}]';

/** As text, since a literal's properties are looked up whenever its file is loaded. */
const CLASSES: Record<number, string> = {
  // XML forbids the last two.
  [ENDS_URL]: '[\\p{Z}\\p{Cc}\\p{P}\\ufffe\\uffff]',
  [INVISIBLE]: '[\\p{Z}\\p{Cc}\\p{Cf}\\p{Co}]',
  [MAY_COMPOSE]: JOINER,
  [ENCLOSES]: '[\\p{Ps}\\p{Pe}\\p{Pi}\\p{Pf}]',
};
const patterns: RegExp[] = [];

export function hasAny(property: number, first: number, last: number): boolean {
  let text = '';
  while (first <= last) text += String.fromCodePoint(first++);
  patterns[property] ??= new RegExp(CLASSES[property] as string, 'u');
  return patterns[property].test(text) || (property === MAY_COMPOSE && text.normalize() !== text);
}
