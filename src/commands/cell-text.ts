// Cells as the URL commands take them.

import { Byte, CellFlag } from '../../assembly/contract.js';
import { forEachCell } from '../formats/step.js';
import { escapeOf } from '../kernel/boundaries.js';
import { REPLACEMENT } from '../kernel/bytes.js';
import type { CellKernel } from '../kernel/cell-kernel.js';
import type { Kernel } from '../kernel/kernel.js';

/** The value, in which bytes that are not UTF-8 become lone surrogates, from U+DC80 on. */
export function cellText(cells: CellKernel, cell: number, kernel: Kernel): string {
  const text = cells.text(cell);
  return text.includes(REPLACEMENT) ? readWithStrays(cells.value(cell), kernel) : text;
}

/** Whether the value is a request's target that starts with two slashes. It is a path, and has no host. */
export function isDoubledPath(cells: CellKernel, cell: number): boolean {
  if (!(cells.flags(cell) & CellFlag.TARGET)) return false;
  const [first, second] = cells.value(cell);
  return first === Byte.SLASH && second === Byte.SLASH;
}

/** What goes before the cell's value for the platform's parser: the default scheme, if it starts with a host. */
export function leadFor(cells: CellKernel, cell: number, text: string, scheme: string | undefined): string {
  // The parser drops this segment, and so takes what follows for a path.
  if (isDoubledPath(cells, cell)) return '/.';
  if (scheme === undefined || !cells.lacksScheme(cell)) return '';
  return text.startsWith('//') ? `${scheme}:` : `${scheme}://`;
}

/** Calls `visit` for each cell that has text, and any of the flags. */
export function forEachFilled(cells: CellKernel, flags: number, visit: (cell: number) => void): void {
  forEachCell(cells, flags, (cell) => {
    if (!(cells.flags(cell) & CellFlag.BLANK)) visit(cell);
  });
}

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
