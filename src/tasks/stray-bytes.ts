// Carries bytes that are not UTF-8 through a string unharmed: each becomes a lone surrogate,
// U+DC00 plus the byte, which no valid text has.

import { escapeOf } from '../kernel/boundaries.js';
import type { Kernel } from '../kernel/kernel.js';

const STRAY_BASE = 0xdc00;
const STRAY = /[\udc80-\udcff]/gu;

export function readWithStrays(bytes: Uint8Array, window: Kernel): string {
  const kernel = window.fitting(bytes.length);
  let rest = kernel.stage(bytes);
  let text = '';
  while (rest.length > 0) {
    const valid = kernel.validUtf8Length(rest);
    text += kernel.readText(rest.subarray(0, valid));
    if (valid < rest.length) text += String.fromCharCode(STRAY_BASE + (rest[valid] ?? 0));
    rest = rest.subarray(valid + 1);
  }
  return text;
}

/** For a parser that takes strings: the bytes as escapes. */
export function escapeStrays(text: string): string {
  if (text.isWellFormed()) return text;
  return text.replace(STRAY, (stray) => escapeOf(stray.charCodeAt(0) - STRAY_BASE));
}
