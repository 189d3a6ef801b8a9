// Where lines, characters and escapes end.

import { CR, LF, PERCENT } from '../../assembly/contract.js';
import { nodeBufferOver } from './bytes.js';

export function isLineEnd(byte: number | undefined): boolean {
  return byte === LF || byte === CR;
}

/** How far to look for a line end byte by byte, before it pays to search for CR and LF apart. */
const NEAR = 512;

/** The index after the last line end at or past `from`; 0 if there is none. */
export function afterLastLineEnd(text: Uint8Array, from = 0): number {
  const far = Math.max(from, text.length - NEAR);
  for (let end = text.length; end > far; end--) if (isLineEnd(text[end - 1])) return end;
  const rest = text.subarray(from, far);
  const searched = nodeBufferOver(rest) ?? rest;
  const index = Math.max(searched.lastIndexOf(LF), searched.lastIndexOf(CR));
  return index < 0 ? 0 : from + index + 1;
}

/** The index of the first line end at or past `from`, or the text's length. */
export function lineEnd(text: Uint8Array, from: number): number {
  let end = from;
  while (end < text.length && !isLineEnd(text[end])) end++;
  return end;
}

/** The index after the line end at `end`. CRLF is one. */
export function afterLineEnd(text: Uint8Array, end: number): number {
  return Math.min(text.length, end + (text[end] === CR && text[end + 1] === LF ? 2 : 1));
}

export function isContinuation(byte: number | undefined): boolean {
  return byte !== undefined && (byte & 0xc0) === 0x80;
}

/** In bytes, in UTF-8 and in every legacy charset. */
export const LONGEST_CHARACTER = 4;
export const LONGEST_PARTIAL_CHARACTER = LONGEST_CHARACTER - 1;

/** The text without the start of a UTF-8 character that may be at its end. */
export function wholeCharacters(text: Uint8Array): Uint8Array {
  for (let size = 1; size <= Math.min(LONGEST_PARTIAL_CHARACTER, text.length); size++) {
    const byte = text[text.length - size] ?? 0;
    if (isContinuation(byte)) continue;
    // A first byte has as many leading ones as its character has bytes.
    return Math.clz32(~byte << 24) > size ? text.subarray(0, text.length - size) : text;
  }
  return text;
}

/** -1 for a byte that is no hex digit. */
export function hexValue(byte: number | undefined = 0): number {
  if (byte >= 0x30 && byte <= 0x39) return byte - 0x30;
  const fromA = (byte | 0x20) - 0x61;
  return fromA >= 0 && fromA < 6 ? fromA + 10 : -1;
}

/** The text without the `%` or `%X` that may be at its end. */
export function wholeEscapes(text: Uint8Array): Uint8Array {
  if (text.at(-1) === PERCENT) return text.subarray(0, -1);
  return text.at(-2) === PERCENT && hexValue(text.at(-1)) >= 0 ? text.subarray(0, -2) : text;
}
