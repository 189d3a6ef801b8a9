// Sets of characters, as the kernel takes them: a bit for each code point. They come from the platform's own Unicode
// tables, so that the kernel and the JavaScript beside it cannot disagree.

import { POINTS_IN_SET } from '../../assembly/contract.js';

const FIRST_SURROGATE = 0xd800;
const AFTER_SURROGATES = 0xe000;
const POINTS_AT_ONCE = 2048;

/** Every character from U+0080 on that a set can hold, in order. */
export function allCharacters(): string {
  const points = Uint32Array.from({ length: POINTS_AT_ONCE }, (_, i) => i);
  let text = '';
  for (let first = 0; first < POINTS_IN_SET; first += POINTS_AT_ONCE) {
    if (first < FIRST_SURROGATE || first >= AFTER_SURROGATES)
      text += String.fromCodePoint.apply(null, points as unknown as number[]);
    for (let i = 0; i < POINTS_AT_ONCE; i++) points[i] = first + POINTS_AT_ONCE + i;
  }
  return text.slice(0x80);
}

export function addPoint(set: Uint8Array, point: number): void {
  if (point < POINTS_IN_SET) set[point >> 3] = (set[point >> 3] as number) | (1 << (point & 7));
}

/** `members` is global, and matches one character. */
export function pointSet(members: RegExp, characters = allCharacters()): Uint8Array {
  const set = new Uint8Array(POINTS_IN_SET / 8);
  for (const member of characters.match(members) ?? []) addPoint(set, member.codePointAt(0) as number);
  return set;
}
