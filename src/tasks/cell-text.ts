// Cells as the URL commands take them.

import { BLANK } from '../../assembly/contract.js';
import { REPLACEMENT } from '../kernel/bytes.js';
import type { CellKernel } from '../kernel/cell-kernel.js';
import type { Kernel } from '../kernel/kernel.js';
import { forEachCell } from '../records/task.js';
import { readWithStrays } from './stray-bytes.js';

/** The value, in which bytes that are not UTF-8 are carried as stray-bytes.ts says. */
export function cellText(cells: CellKernel, cell: number, kernel: Kernel): string {
  const text = cells.text(cell);
  return text.includes(REPLACEMENT) ? readWithStrays(cells.value(cell), kernel) : text;
}

/** What goes before the cell's value to give it the default scheme, if it starts with a host. */
export function schemeFor(cells: CellKernel, cell: number, text: string, scheme: string | undefined): string {
  if (scheme === undefined || !cells.lacksScheme(cell)) return '';
  return text.startsWith('//') ? `${scheme}:` : `${scheme}://`;
}

/** Calls `visit` for each cell that has text, and any of the flags. */
export function forEachFilled(cells: CellKernel, flags: number, visit: (cell: number) => void): void {
  forEachCell(cells, flags, (cell) => {
    if (!(cells.flags(cell) & BLANK)) visit(cell);
  });
}
