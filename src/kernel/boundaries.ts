// Where lines, characters and escapes end.

import { Byte, NO_ENDS, NUL_ENDS, TEXT_ENDS } from '../../assembly/contract.js';
import { nodeBufferOver } from './bytes.js';

/** What ends a line: nothing, CR and LF, or NUL. */
export type Ends = typeof NO_ENDS | typeof TEXT_ENDS | typeof NUL_ENDS;

/** The characters of each, which pass through a job. */
export const END_CHARACTERS: Record<Ends, string> = { [NO_ENDS]: '', [TEXT_ENDS]: '\r\n', [NUL_ENDS]: '\0' };

export function isLineEnd(byte: number | undefined, ends: Ends = TEXT_ENDS): boolean {
  return ends === TEXT_ENDS ? byte === Byte.LF || byte === Byte.CR : ends === NUL_ENDS && byte === 0;
}

/** How far to look for a line end byte by byte, before it pays to search for each kind apart. */
const NEAR = 512;

/** The index after the last line end; 0 if there is none. */
export function afterLastLineEnd(text: Uint8Array, ends: Ends = TEXT_ENDS): number {
  const far = Math.max(0, text.length - NEAR);
  for (let end = text.length; end > far; end--) if (isLineEnd(text[end - 1], ends)) return end;
  const rest = text.subarray(0, far);
  const searched = nodeBufferOver(rest) ?? rest;
  return Math.max(-1, ...Array.from(END_CHARACTERS[ends], (end) => searched.lastIndexOf(end.charCodeAt(0)))) + 1;
}

/** The index of the first line end at or past `from`, or the text's length. */
export function lineEnd(text: Uint8Array, from: number, ends: Ends = TEXT_ENDS): number {
  let end = from;
  while (end < text.length && !isLineEnd(text[end], ends)) end++;
  return end;
}

/** The index after the line end at `end`. CRLF is one. */
export function afterLineEnd(text: Uint8Array, end: number): number {
  return Math.min(text.length, end + (text[end] === Byte.CR && text[end + 1] === Byte.LF ? 2 : 1));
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
  if (text.at(-1) === Byte.PERCENT) return text.subarray(0, -1);
  return text.at(-2) === Byte.PERCENT && hexValue(text.at(-1)) >= 0 ? text.subarray(0, -2) : text;
}

export const ESCAPE_LENGTH = 3;

export function escapeOf(byte: number): string {
  return `%${byte.toString(16).toUpperCase().padStart(2, '0')}`;
}

/** For a few escapes, with nothing between them. */
export function bytesOfEscapes(escapes: string): Uint8Array {
  return Uint8Array.from(escapes.slice(1).split('%'), (digits) => parseInt(digits, 16));
}

/** For a text that more may follow: a last CR may be half of a line end. */
export function withoutLastReturn(text: Uint8Array): Uint8Array {
  return text.at(-1) === Byte.CR ? text.subarray(0, -1) : text;
}
